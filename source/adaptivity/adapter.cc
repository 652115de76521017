#include <wform/adaptivity/adapter.h>
#include <wform/adaptivity/load_balance.h>
#include <wform/adaptivity/transfer.h>
#include <wform/base/memory.h>
#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/schemes/cell_charges.h>

#include <numeric>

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
std::size_t keep_w(const System &system, Scheme &scheme, const unsigned int cell,
                   const CellRecord &old)
{
  CellRecords now = scheme.make_records();
  scheme.get_cell(cell, now[0]);
  std::size_t n_repairs = 0;
  for (std::size_t i = 0; i < now.n_points; ++i)
    if (const double ratio = old.volumes()[i] / now[0].volumes()[i]; ratio != 1) {
      system.rescale(old.rows().from(i), ratio);
      n_repairs += system.repair(old.rows().from(i)) ? 1 : 0;
    }
  return n_repairs;
}

/// Fills the new cells of a family from its old ones, and returns the number of repairs.
std::size_t move_family(const Discretization &discretization, const Element &element,
                        const Family &family, CellRecords &from)
{
  Scheme &scheme = discretization.scheme();
  if (family.n_old == family.n_new) {
    const std::size_t n_repairs =
        discretization.cargo != nullptr
            ? keep_w(discretization.physics().equation.system(), scheme, family.first, from[0])
            : 0;
    scheme.set_cell(family.first, from[0]);
    return n_repairs;
  }

  CellRecords to = scheme.make_records(family.n_new);
  for (std::size_t k = 0; k < to.size(); ++k)
    scheme.get_cell(family.first + k, to[k]);
  const bool is_repaired = transfer(element, discretization.physics().equation, from, to);
  for (std::size_t k = 0; k < to.size(); ++k)
    scheme.set_cell(family.first + k, to[k]);
  return is_repaired ? 1 : 0;
}

/// The transfer keeps the integral of W, but moves it within each family, which changes the
/// charges. The new cells make up for that in proportion to their masses.
void restore_charges(const Discretization &discretization, const std::vector<Family> &families,
                     const std::vector<Charges<double>> &old_charges, Interventions &counts)
{
  std::vector<Charges<double>> wanted = charges_of_cells(discretization);
  CellRecords record = discretization.scheme().make_records();
  std::vector<double> masses;
  for (std::size_t k = 0; k < families.size(); ++k) {
    const Family &family = families[k];
    Charges<double> missing = old_charges[k];
    masses.assign(family.n_new, 1);
    for (unsigned int j = 0; j < family.n_new; ++j) {
      missing = missing - wanted[family.first + j];
      if (family.n_new > 1) {
        discretization.scheme().get_cell(family.first + j, record[0]);
        masses[j] = std::inner_product(record[0].volumes(), record[0].volumes() + record.n_points,
                                       record[0].data, 0.);
      }
    }
    const double mass = std::accumulate(masses.begin(), masses.end(), 0.);
    for (unsigned int j = 0; j < family.n_new; ++j)
      wanted[family.first + j] = masses[j] / mass * missing;
  }
  correct_cells(discretization, wanted, counts);
}
} // namespace

Interventions adapt_solution(Discretization &discretization, const std::vector<Mark> &marks,
                             const std::vector<unsigned int> &weights)
{
  // The charges of each cell travel behind its record.
  const bool has_charges = discretization.conserved().any();
  CellRecords from = discretization.scheme().make_records(0);
  const std::size_t length = from.length();
  const std::size_t width = length + (has_charges ? Charges<double>::size : 0);
  std::vector<Family> families;
  {
    Scheme &old = discretization.scheme();
    std::vector<double> data(marks.size() * width);
    const std::vector<Charges<double>> charges =
        has_charges ? charges_of_cells(discretization) : std::vector<Charges<double>>();
    for (unsigned int cell = 0; cell < marks.size(); ++cell) {
      old.get_cell(cell, from.at(&data[cell * width]));
      if (has_charges)
        std::copy_n(charges[cell].values.begin(), width - length, &data[cell * width + length]);
    }
    families = discretization.change_mesh(marks, data, width, weights);
  }
  discretization.build_scheme();

  Interventions counts;
  const Element element(discretization.mesh().dimension(), discretization.scheme().degree());
  std::vector<Charges<double>> old_charges(families.size(), Charges<double>::zero());
  for (std::size_t k = 0; k < families.size(); ++k) {
    from.data.clear();
    for (unsigned int j = 0; j < families[k].n_old; ++j) {
      const double *const cell = families[k].old_cell(j);
      from.data.insert(from.data.end(), cell, cell + length);
      for (std::size_t c = length; c < width; ++c)
        old_charges[k][c - length] += cell[c];
    }
    counts.rounding_repairs += move_family(discretization, element, families[k], from);
  }
  if (has_charges)
    restore_charges(discretization, families, old_charges, counts);
  return counts;
}

Adapter::Adapter(const AdaptivitySettings &settings, Discretization &discretization,
                 const double step_ratio)
    : discretization(discretization), indicator(settings.indicator.create({})),
      step_interval(settings.step_interval.positive()), rules{settings.levels(), 0, 0,
                                                              settings.maximum_cells(),
                                                              indicator->buffers_present_levels()},
      has_formula(folded(settings.indicator.entry.text()) == "expression"), levels(settings.levels),
      level_cap(settings.level_cap), usable_bytes(usable_memory(discretization.communicator())),
      first_bytes(discretization.communicator().sum(peak_memory())),
      first_cells(discretization.mesh().n_global_cells())
{
  if (!level_cap.text().empty())
    cap_formula = level_cap.parse<Expression>(level_cap.text());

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

std::vector<int> Adapter::level_caps(const double time) const
{
  // A cell's centre is a corner of its children, so they never all ask to undo its refinement.
  const Mesh &mesh = discretization.mesh();
  std::vector<int> caps(cap_formula ? mesh.n_owned_cells() : 0);
  if (cap_formula)
    mesh.communicator().together([&] {
      for (unsigned int cell = 0; cell < caps.size(); ++cell) {
        std::vector<Point> places = mesh.corners(cell);
        places.push_back(mesh.map(cell, 1).centre());
        for (const Point &x : places) {
          const double cap = (*cap_formula)(x, time);
          if (std::isnan(cap))
            level_cap.reject("is not a number at " + to_text(x) + " and t = " + to_text(time));
          caps[cell] = std::max(caps[cell], static_cast<int>(std::clamp(cap, 0., 100.)));
        }
      }
    });
  return caps;
}

Marking Adapter::mark(const std::vector<int> &wanted, const double time, const bool follows_waves)
{
  Marking marking =
      mark_cells(discretization.mesh(), wanted, level_caps(time),
                 follows_waves ? discretization.scheme().outward_speeds() : std::nullopt, rules);
  capped = capped || marking.capped;

  // What a cell takes is known once the cells that adapting has added outnumber the others.
  const Mesh &mesh = discretization.mesh();
  most_cells = std::max<double>(most_cells, mesh.n_global_cells());
  if (marking.refines && most_cells > 2 * first_cells) {
    const double n_children = power(2, mesh.dimension());
    const auto count = [&](const Mark kind) {
      return static_cast<double>(std::count(marking.marks.begin(), marking.marks.end(), kind));
    };
    const std::vector<double> sums = mesh.communicator().sum(
        {count(Mark::keep) + n_children * count(Mark::refine) + count(Mark::coarsen) / n_children,
         peak_memory()});
    const double bytes_per_cell = (sums[1] - first_bytes) / (most_cells - first_cells);
    if (sums[0] > most_cells)
      require_memory(levels, "the next mesh, of " + to_text(std::round(sums[0])) + " cells,",
                     sums[1] + (sums[0] - most_cells) * bytes_per_cell, usable_bytes);
  }
  return marking;
}

void Adapter::compare_with_static_levels(const std::vector<int> &wanted)
{
  // A formula that asks for more than the static level anywhere on it was written knowingly.
  std::vector<double> found(2);
  for (unsigned int cell = 0; cell < wanted.size(); ++cell)
    if (const auto level = static_cast<int>(discretization.mesh().static_level(cell));
        level > 0 && wanted[cell] > 0)
      found[wanted[cell] > level ? 1 : 0] = 1;
  found = discretization.communicator().max(found);
  is_below_static = found[0] > 0 && found[1] == 0;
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

    if (has_formula && pass == 0)
      compare_with_static_levels(wanted);
    Marking marking = mark(wanted, 0, false);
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

Interventions Adapter::after_step(const std::size_t step, const std::size_t stride,
                                  const double time)
{
  if (rules.levels == 0 || step % step_interval != 0)
    return {};

  // A new mesh costs as much as several steps. So what is not urgent waits for what is, or for this
  // many evaluations.
  constexpr unsigned int patience = 12;
  const Marking marking =
      mark(indicator->wanted_levels(discretization, time), time, !rules.buffers_present_levels);
  const bool tidies = step / step_interval % patience == 0 && (marking.refines || marking.coarsens);
  if (!marking.urgent && !tidies)
    return {};
  return apply(marking.marks, stride);
}

Interventions Adapter::apply(const std::vector<Mark> &marks, const std::size_t stride)
{
  lost_steps = 0;
  return adapt_solution(discretization, marks,
                        partition_weights(discretization, std::ilogb(stride), marks));
}

void Adapter::measure_balance(Progress &progress)
{
  // It costs a few percent of a step.
  constexpr std::size_t interval = 16;
  if (!discretization.mesh().takes_weights() || !progress.has_passed(interval))
    return;

  const Imbalance found = imbalance(discretization, std::ilogb(progress.stride));
  progress.load_balance = found.efficiency;
  lost_steps += std::max(progress.stride, interval) * found.avoidable;
}

void Adapter::balance(const std::size_t stride)
{
  // A new partition costs about ten steps, as the metric is evaluated anew.
  constexpr double cost = 10;
  if (lost_steps < cost || !discretization.mesh().takes_weights())
    return;

  lost_steps = 0;
  if (const unsigned int depth = std::ilogb(stride); can_share_out_groups(discretization, depth))
    share_out_groups(discretization, depth);
  else
    apply(std::vector<Mark>(discretization.mesh().n_owned_cells(), Mark::keep), stride);
}

std::vector<unsigned int> Adapter::put_in_order()
{
  const Mesh &mesh = discretization.mesh();
  if (!mesh.is_assigned())
    return {};

  // The groups are not stored in a checkpoint, so they must not decide this partition.
  const std::vector<double> places = mesh.places_on_curve();
  lost_steps = 0;
  adapt_solution(discretization, std::vector<Mark>(mesh.n_owned_cells(), Mark::keep), {});
  return former_ranks(mesh, places);
}
} // namespace wform
