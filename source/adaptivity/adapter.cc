#include <wform/adaptivity/adapter.h>
#include <wform/adaptivity/load_balance.h>
#include <wform/adaptivity/transfer.h>
#include <wform/physics/description.h>

namespace wform
{
namespace
{
/// Half a forward Euler step. Cells that cannot take it stay as they are.
void take_trial_step(const Discretization &discretization)
{
  constexpr Register trial = 1;
  Scheme &scheme = discretization.scheme();
  StepReport ignored;
  scheme.set_register_count(2);
  const double rate =
      discretization.communicator().max(scheme.prepare(current, 0, ignored).inverse_step);
  if (rate > 0 && std::isfinite(rate)) {
    scheme.advance(Stage::euler_step(current, 0.5 / rate).into(trial), ignored);
    scheme.swap_registers(current, trial);
  }
}

/// A metric that lives on the cells also changes beside those that are coarsened. Rescales the old
/// values of a cell to its new volumes, and returns the number of repairs.
std::size_t keep_w(Scheme &scheme, const unsigned int cell, const CellRecord &old)
{
  CellRecords now = scheme.make_records();
  scheme.get_cell(cell, now[0]);
  std::size_t n_repairs = 0;
  for (std::size_t i = 0; i < now.n_points; ++i)
    if (const double ratio = old.volumes()[i] / now[0].volumes()[i]; ratio != 1) {
      State<double> w = ratio * old.values()[i];
      n_repairs += !is_admissible(w) && repair_rounding(w) ? 1 : 0;
      old.values().set(i, w);
    }
  return n_repairs;
}
} // namespace

std::size_t adapt_solution(Discretization &discretization, const std::vector<Mark> &marks,
                           const std::vector<unsigned int> &weights)
{
  std::vector<Family> families;
  {
    CellRecords all = discretization.scheme().make_records(marks.size());
    for (unsigned int cell = 0; cell < marks.size(); ++cell)
      discretization.scheme().get_cell(cell, all[cell]);
    families = discretization.change_mesh(marks, all.data, all.length(), weights);
  }
  discretization.build_scheme();

  Scheme &scheme = discretization.scheme();
  const Element element(discretization.mesh().dimension(), scheme.degree());
  std::size_t n_repairs = 0;
  CellRecords from = scheme.make_records(0);
  for (Family &family : families) {
    from.data = std::move(family.data);
    if (from.size() == family.cells.size()) {
      if (discretization.cargo != nullptr)
        n_repairs += keep_w(scheme, family.cells[0], from[0]);
      scheme.set_cell(family.cells[0], from[0]);
      continue;
    }

    CellRecords to = scheme.make_records(family.cells.size());
    for (std::size_t k = 0; k < to.size(); ++k)
      scheme.get_cell(family.cells[k], to[k]);
    n_repairs += transfer(element, discretization.physics().equation.bounds, from, to) ? 1 : 0;
    for (std::size_t k = 0; k < to.size(); ++k)
      scheme.set_cell(family.cells[k], to[k]);
  }
  return n_repairs;
}

Adapter::Adapter(const AdaptivitySettings &settings, Discretization &discretization,
                 const double step_ratio)
    : discretization(discretization), indicator(settings.indicator.create({})),
      step_interval(settings.step_interval.positive()), rules{settings.levels(), 0, 0,
                                                              settings.maximum_cells(),
                                                              indicator->buffers_present_levels()}
{
  const Mesh &mesh = discretization.mesh();
  if (rules.levels > 0 && mesh.most_levels() == 0)
    settings.levels.reject(
        "must be 0: finite volumes and finite differences cannot adapt, and the other schemes only "
        "on a mesh of lines, quadrilaterals or hexahedra alone");

  double highest = 0;
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    highest = std::max<double>(highest, mesh.static_level(cell));
  const auto room =
      mesh.most_levels() - static_cast<unsigned int>(mesh.communicator().max(highest));
  if (rules.levels > room)
    settings.levels.reject("must be at most " + std::to_string(room) + " on this mesh");

  // In a step, no wave crosses more faces than the CFL number, all directions taken together.
  const double cfl = std::min(1., Element(1, discretization.scheme().degree()).cfl_limit);
  const double travel = step_interval * cfl * step_ratio;
  rules.least_buffer = std::ceil(travel);

  // A wider margin costs cells, and a narrower one new meshes. On thin shells, two cells are the
  // fastest.
  rules.full_buffer = rules.least_buffer + std::max(2., travel);
}

Marking Adapter::mark(const std::vector<int> &wanted)
{
  Marking marking = mark_cells(discretization.mesh(), wanted, rules);
  capped = capped || marking.capped;
  return marking;
}

void Adapter::adapt_to_initial_data(const std::function<void()> &initialize)
{
  initialize();

  // Finer cells may show features that coarser ones have missed, so it can take more passes than
  // there are levels.
  for (unsigned int pass = 0; pass < 3 * rules.levels; ++pass) {
    // What a boundary does to the data, as a wall or an inlet, shows only once they move.
    std::vector<int> wanted = indicator->wanted_levels(discretization, 0);
    take_trial_step(discretization);
    const std::vector<int> after = indicator->wanted_levels(discretization, 0);
    std::transform(wanted.begin(), wanted.end(), after.begin(), wanted.begin(),
                   [](int a, int b) { return std::max(a, b); });

    Marking marking = mark(wanted);
    if (marking.refines) {
      std::replace(marking.marks.begin(), marking.marks.end(), Mark::coarsen, Mark::keep);
      discretization.change_mesh(marking.marks);
      discretization.build_scheme();
    }
    initialize();
    if (!marking.refines)
      return;
  }
}

std::size_t Adapter::after_step(const std::size_t step, const std::size_t stride, const double time)
{
  if (rules.levels == 0 || step % step_interval != 0)
    return 0;

  // A new mesh costs as much as many steps. So what is not urgent waits for what is, or for this
  // many looks.
  constexpr unsigned int patience = 12;
  const Marking marking = mark(indicator->wanted_levels(discretization, time));
  const bool tidies = step / step_interval % patience == 0 && (marking.refines || marking.coarsens);
  if (!marking.urgent && !tidies)
    return 0;
  lost_steps = 0;
  return adapt_solution(discretization, marking.marks,
                        partition_weights(discretization, std::ilogb(stride), marking.marks));
}

void Adapter::balance(const std::size_t step, const std::size_t stride)
{
  // A look costs a few percent of a step, and a new partition about ten steps, as the metric is
  // evaluated anew.
  constexpr std::size_t interval = 16;
  constexpr double cost = 10;
  if (!discretization.mesh().takes_weights() || step % interval >= stride)
    return;

  const unsigned int depth = std::ilogb(stride);
  lost_steps += std::max(stride, interval) * imbalance(discretization, depth);
  if (lost_steps < cost)
    return;
  lost_steps = 0;
  const std::vector<Mark> marks(discretization.mesh().n_owned_cells(), Mark::keep);
  adapt_solution(discretization, marks, partition_weights(discretization, depth, marks));
}
} // namespace wform
