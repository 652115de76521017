#include <wform/schemes/element.h>
#include <wform/schemes/recovered_cells.h>
#include <wform/schemes/scalar_bounds.h>
#include <wform/time/split_terms.h>

namespace wform
{
namespace
{
/// About so many points fill the SIMD lanes and the batches of a formula, and stay in the cache.
constexpr std::size_t points_at_a_time = 128;

/// The range of the logarithm of the lapse in each cell, from points that keep clear of any axis.
std::vector<double> falls_across_cells(const Discretization &discretization, const double time)
{
  const Mesh &mesh = discretization.mesh();
  const Spacetime &spacetime = discretization.physics().spacetime;
  const unsigned int degree =
      Element(mesh.dimension(), discretization.scheme().degree()).mapping_degree;
  std::vector<double> falls(mesh.n_owned_cells());
  for (unsigned int cell = 0; cell < falls.size() && !spacetime.is_trivial(); ++cell) {
    Bounds lapse;
    for (const Frame &frame : make_frames(
             spacetime, time, positions_of(mesh.map(cell, degree).sample_cell({0.25, 0.75}))))
      lapse.include(frame.lapse);
    falls[cell] = 2 * std::log(lapse.highest / lapse.lowest);
  }
  return falls;
}
} // namespace

void SplitGains::add(const SplitGains &other)
{
  for (const auto &[name, member] : named_gains)
    this->*member += other.*member;
}

SplitTerms::SplitTerms(Discretization &discretization)
    : discretization(discretization), equation(discretization.physics().equation)
{
  if (const Source *const source = equation.source())
    solver.emplace(equation, *source, discretization.physics().gas);
}

template <class Work>
void SplitTerms::change_cells(const Work &work)
{
  Scheme &scheme = discretization.scheme();
  const std::size_t n_cells = discretization.mesh().n_owned_cells();
  const std::size_t most = std::max<std::size_t>(points_at_a_time / scheme.points_per_cell(), 1);
  CellRecords records = scheme.make_records(most);
  for (std::size_t first = 0; first < n_cells; first += most) {
    records.data.resize(std::min(most, n_cells - first) * records.length());
    for (std::size_t k = 0; k < records.size(); ++k)
      scheme.get_cell(first + k, records[k]);
    work(records, first * records.n_points);
    for (std::size_t k = 0; k < records.size(); ++k)
      scheme.set_cell(first + k, records[k]);
  }
}

void SplitTerms::locate_points()
{
  if (std::exchange(generation, discretization.generation()) == discretization.generation())
    return;
  const std::size_t n_points = discretization.scheme().points_per_cell();
  positions.resize(discretization.mesh().n_owned_cells() * n_points);
  discretization.scheme().visit_points([&](const unsigned int cell, const CellValues &values) {
    std::copy_n(values.positions.begin(), n_points, &positions[cell * n_points]);
  });
  const Spacetime &spacetime = discretization.physics().spacetime;
  if (spacetime.is_stationary())
    frames = make_frames(spacetime, 0, spacetime.is_trivial() ? std::vector<Point>(1) : positions);
}

void SplitTerms::read_killing_frames()
{
  const Spacetime &spacetime = discretization.physics().spacetime;
  const bool is_known = std::exchange(generation_of_killing_frames, discretization.generation()) ==
                        discretization.generation();
  if (spacetime.is_trivial() || (is_known && spacetime.is_stationary()))
    return;
  const std::size_t n_points = discretization.scheme().points_per_cell();
  killing_frames.resize(discretization.mesh().n_owned_cells() * n_points);
  discretization.scheme().visit_batches(current, [&](const ChargedBatch &batch) {
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      for (std::size_t i = 0; batch.owned[lane] > 0 && i < n_points; ++i)
        killing_frames[batch.cells[lane] * n_points + i] = get_lane(batch.points.frames[i], lane);
    return false;
  });
}

Charges<double> SplitTerms::charges_at(const std::size_t point, const State<double> &amount) const
{
  return killing_frames.empty() ? Charges<double>::zero()
                                : charges_of(amount, killing_frames[point]);
}

void SplitTerms::apply_source(const double time, const double duration, const double metric_time,
                              Interventions &counts)
{
  locate_points();
  read_killing_frames();
  const Spacetime &spacetime = discretization.physics().spacetime;
  const ColdEntropy *const entropy = equation.cold_entropy();
  std::vector<SourceSolver::Site> sites;
  std::vector<State<double>> before;
  std::vector<double> scalars;
  change_cells([&](CellRecords &records, const std::size_t first) {
    const std::size_t n = records.size() * records.n_points;
    const auto values = [&](const std::size_t j) {
      return records[j / records.n_points].values().from(j % records.n_points);
    };
    if (!spacetime.is_stationary())
      frames = make_frames(spacetime, metric_time, {&positions[first], &positions[first] + n});
    sites.resize(n);
    before.resize(n);
    scalars.resize(n * equation.n_scalars());
    for (std::size_t j = 0; j < n; ++j) {
      double *const own = scalars.data() + j * equation.n_scalars();
      for (unsigned int k = 0; k < equation.n_scalars(); ++k)
        own[k] = *values(j).scalar(k);
      const std::size_t frame = spacetime.is_trivial()      ? 0
                                : spacetime.is_stationary() ? first + j
                                                            : j;
      sites[j] = {positions[first + j], &frames[frame], own, values(j)[0]};
      if (entropy != nullptr)
        sites[j].state = entropy->true_state(sites[j].state, own[equation.n_scalars() - 1]);
      before[j] = sites[j].state;
    }

    const SourceSolver::Outcome outcome = solver->advance(sites, time, duration);
    counts.rounding_repairs += outcome.rounding_repairs;
    counts.cooling_stops += outcome.cooling_stops;
    seen = {std::max(seen.fastest_rate, outcome.fastest_rate), seen.speeds_up || outcome.speeds_up,
            seen.has_arrived && outcome.has_arrived};

    for (std::size_t j = 0; j < n; ++j) {
      State<double> w = sites[j].state;
      if (w.values == before[j].values)
        continue;

      const double volume = records[j / records.n_points].volumes()[j % records.n_points];
      const State<double> gain = volume * (w - before[j]);
      gained.source += gain.energy();
      const Charges<double> charges = charges_at(first + j, gain);
      gained.source_at_infinity += charges.energy_at_infinity();
      gained.source_angular_momentum += charges.angular_momentum();
      if (entropy != nullptr)
        note_entropy_gain(first + j,
                          volume * entropy->follow(before[j], values(j)[0], w,
                                                   *values(j).scalar(equation.n_scalars() - 1)));
      values(j).set(0, w);
    }
  });
}

void SplitTerms::note_entropy_gain(const std::size_t point, const double energy)
{
  gained.entropy += energy;
  gained.entropy_at_infinity += charges_at(point, {{0, 0, 0, 0, energy}}).energy_at_infinity();
}

void SplitTerms::try_source(const double time, const double duration, const double metric_time,
                            StepReport &report)
{
  seen.speeds_up = false;
  try {
    apply_source(time, duration, metric_time, report.interventions);
  } catch (const std::runtime_error &error) {
    report.fail({error.what(), 0});
  }
  if (!seen.has_arrived)
    report.fail({"the source changes too often or too wildly to be followed", 0.25});
}

void SplitTerms::apply_entropy(const double time, const double n_steps)
{
  if (std::exchange(generation_of_falls, discretization.generation()) !=
          discretization.generation() ||
      !discretization.physics().spacetime.is_stationary())
    discretization.communicator().together(
        [&] { falls = falls_across_cells(discretization, time); });
  const ColdEntropy &entropy = *equation.cold_entropy();
  read_killing_frames();
  CellValues warm;
  std::vector<double *> entropies;
  change_cells([&](CellRecords &records, const std::size_t first) {
    warm.states.clear();
    entropies.clear();
    for (std::size_t k = 0; k < records.size(); ++k) {
      const CellRecord record = records[k];
      double *const own = record.values().scalar(equation.n_scalars() - 1);
      entropy.relax(
          {records.n_points, record.values(), own, falls[first / records.n_points + k],
           record.shock_control() > 0},
          n_steps,
          [&](const std::size_t i, const double gain) {
            note_entropy_gain(first + k * records.n_points + i, record.volumes()[i] * gain);
          },
          [&](const std::size_t i) {
            warm.states.push_back(record.values()[i]);
            entropies.push_back(own + i);
          });
    }
    const std::vector<Primitive<double>> primitives =
        recover_cell(discretization.physics().gas, warm);
    for (std::size_t j = 0; j < primitives.size(); ++j)
      *entropies[j] = entropy.entropy(primitives[j].density, primitives[j].pressure);
  });
}

void SplitTerms::check_source()
{
  Interventions none;
  if (has_source())
    discretization.communicator().together([&] { apply_source(0, 0, 0, none); });
}

void SplitTerms::begin(const double start, const double end, StepReport &report)
{
  gained = {};
  seen = {};
  if (!has_source())
    return;
  Scheme &scheme = discretization.scheme();
  if (saved.size() != discretization.mesh().n_owned_cells())
    saved = scheme.make_records(discretization.mesh().n_owned_cells());
  for (unsigned int cell = 0; cell < saved.size(); ++cell)
    scheme.get_cell(cell, saved[cell]);
  try_source(start, (end - start) / 2, start, report);
  fit_entropy_bounds(discretization);
}

void SplitTerms::finish(const double start, const double end, const double n_steps,
                        StepReport &report)
{
  if (equation.cold_entropy() != nullptr)
    apply_entropy(end, n_steps);
  if (has_source()) {
    try_source((start + end) / 2, (end - start) / 2, end, report);
    const std::vector<double> largest =
        discretization.communicator().max({seen.fastest_rate, seen.speeds_up ? 1. : 0.});
    seen = {largest[0], largest[1] > 0, seen.has_arrived};
  }
  fit_entropy_bounds(discretization);
}

void SplitTerms::undo()
{
  for (unsigned int cell = 0; cell < saved.size(); ++cell)
    discretization.scheme().set_cell(cell, saved[cell]);
  fit_entropy_bounds(discretization);
}
} // namespace wform
