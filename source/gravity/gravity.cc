#include <wform/base/text.h>
#include <wform/gravity/gravity.h>
#include <wform/gravity/horizon.h>
#include <wform/gravity/self_gravity.h>
#include <wform/mesh/zone_mesh.h>
#include <wform/problems/self_gravitating_problem.h>

#include <chrono>

namespace wform
{
namespace
{
/// The time between two solves, at most, in units of the dynamical time and of the time in which
/// the metric changes. The mean error of the extrapolation is 5 / 12 of the square of these.
constexpr double dynamical_share = 0.1;
constexpr double change_share = 0.05;

unsigned int element_degree(const GravitySettings &settings, const Discretization &discretization)
{
  if (settings.degree() > MetricField::highest_degree)
    settings.degree.reject("must be at most " + std::to_string(MetricField::highest_degree) +
                           ", but is " + settings.degree.text());
  const unsigned int of_fluid = discretization.scheme().degree();
  const bool one_more = discretization.mesh().dimension() == 1 || of_fluid < 2;
  return settings.degree() > 0 ? settings.degree() : of_fluid + (one_more ? 1 : 0);
}

XcfcSolver::Accuracy accuracy_of(const GravitySettings &settings)
{
  if (!(settings.tolerance.positive() < 1))
    settings.tolerance.reject("must be below 1, but is " + settings.tolerance.text());
  return {settings.tolerance(), settings.most_iterations.positive()};
}

class Coupling final : public Gravity, public CellCargo
{
public:
  Coupling(const GravitySettings &settings, const BoundarySettings &boundary,
           SelfGravity &spacetime, Discretization &discretization, TimeStepper &stepper)
      : spacetime(spacetime), discretization(discretization), stepper(stepper),
        domain(discretization.mesh(), boundary, discretization.physics()),
        degree(element_degree(settings, discretization)), accuracy(accuracy_of(settings)),
        longest_interval(settings.step_interval.positive()),
        field(std::make_unique<MetricField>(discretization.mesh(), degree))
  {
    discretization.cargo = this;
  }

  ~Coupling() override
  {
    discretization.cargo = nullptr;
    spacetime.show(nullptr);
  }

  void initialize() override
  {
    if (take_initial_psi()) {
      set_initial_data();
      solve(0);
    } else
      iterate_initial_data();

    // A stationary metric cannot be read again, and need not match W to the last digit.
    if (spacetime.is_stationary())
      set_initial_data();
    else
      stepper.reread_metric();
    memory.seconds = memory.solves = memory.iterations = 0;
    spacetime.take_seconds();
  }

  std::size_t steps_until_due() const override
  {
    if (spacetime.is_stationary())
      return std::numeric_limits<std::size_t>::max();
    const auto interval = static_cast<std::size_t>(memory.interval);
    return interval - stepper.progress().steps % interval;
  }

  void after_step() override
  {
    // After a step that was cut short for an output, the rates would be mostly the solver's noise.
    const Progress &progress = stepper.progress();
    if (spacetime.is_stationary() ||
        progress.steps % static_cast<std::size_t>(memory.interval) != 0 ||
        progress.time - field->time < stepper.next_step() / 4)
      return;

    double rate = 0;
    try {
      timed([&] {
        rate = solve(progress.time) / dynamical_share;
        rate = std::max(rate, field->rate_of_change() / change_share);
      });
    } catch (const RunError &error) {
      throw RunError("at t = " + to_text(progress.time, 9) + ", after " +
                     std::to_string(progress.steps) + " steps: self gravity: " + error.what());
    }

    // Halving keeps the solves on the ends of cycles of local steps.
    unsigned int interval = longest_interval;
    while (interval > 1 &&
           (interval * stepper.next_step() * rate > 1 || interval > 2 * memory.interval + 1))
      interval /= 2;
    memory.interval = interval;
    stepper.reread_metric();
  }

  Numbers history_columns() const override
  {
    const double time = stepper.progress().time;
    return {{"adm_mass", memory.adm_mass},
            {"min_lapse", field->least_lapse(time)},
            {"horizon_mass", horizon_mass(*field, domain, time, memory.adm_mass)}};
  }

  Numbers summary_entries() override
  {
    Numbers result;
    for (const auto &[name, number] : counters())
      result.emplace_back(name, *number);
    return result;
  }

  void for_each_number(const std::function<void(const std::string &, double &)> &visit) override
  {
    visit("gravity_time", field->time);
    visit("gravity_interval", memory.interval);
    visit("adm_mass", memory.adm_mass);
    for (const auto &[name, number] : counters())
      visit(name, *number);
  }

  std::size_t width() const override { return field->cell_width(); }
  const double *of_cell(const unsigned int cell) const override { return field->of_cell(cell); }

  void receive(const std::vector<Family> &families) override
  {
    timed([&] {
      const double time = field->time;
      spacetime.show(nullptr);
      solver.reset();
      field = std::make_unique<MetricField>(discretization.mesh(), degree);
      field->time = time;
      field->inherit(families);
      spacetime.show(field.get());
    });
  }

  void restore(const std::vector<double> &data) override
  {
    if (!data.empty())
      std::copy(data.begin(), data.end(), field->of_cell(0));
    spacetime.show(field.get());
  }

private:
  template <class Work>
  void timed(const Work &work)
  {
    const auto start = std::chrono::steady_clock::now();
    memory.seconds += spacetime.take_seconds();
    work();
    memory.seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  std::vector<std::pair<std::string, double *>> counters()
  {
    memory.seconds = discretization.communicator().max(memory.seconds + spacetime.take_seconds());
    return {{"gravity_seconds", &memory.seconds},
            {"gravity_solves", &memory.solves},
            {"gravity_iterations", &memory.iterations}};
  }

  /// Returns the Jeans rate. The scheme must then read the metric again.
  double solve(const double time)
  {
    if (!solver)
      solver.emplace(field->space, domain, discretization.scheme().degree(), accuracy);
    Potentials potentials = field->predict(time);
    const std::size_t iterations = solver->n_iterations();
    const XcfcSolver::Result result = solver->solve(discretization, potentials);
    field->set(time, potentials);
    spacetime.show(field.get());
    memory.adm_mass = result.adm_mass;
    memory.solves += 1;
    memory.iterations += solver->n_iterations() - iterations;
    return result.jeans_rate;
  }

  /// In the metric as it now is.
  void set_initial_data()
  {
    discretization.build_scheme();
    stepper.initialize();
  }

  /// Returns false if neither the user nor the problem knows it.
  bool take_initial_psi()
  {
    const auto *const problem =
        dynamic_cast<const SelfGravitatingProblem *>(&discretization.physics().problem);
    if (!spacetime.initial_psi && problem == nullptr)
      return false;

    const NodalSpace &space = field->space;
    Potentials potentials = field->predict(0);
    space.communicator.together([&] {
      for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        for (unsigned int i = 0; i < space.nodes_per_cell; ++i) {
          const Point x = space.position(cell, i);
          const double psi =
              spacetime.initial_psi ? (*spacetime.initial_psi)(x) : problem->conformal_factor(x);
          if (!(psi > 0 && std::isfinite(psi)))
            throw InputError("Spacetime/self gravity/Conformal factor",
                             "is " + to_text(psi) + " at " + to_text(x) + "; it must be positive");
          potentials.psi_excess[space.nodes_of(cell)[i]] = psi - 1;
        }
    });
    space.complete(potentials.psi_excess.data());
    field->set(0, potentials);
    spacetime.show(field.get());
    return true;
  }

  /// Each solve keeps psi^6 E, while the data give E. From below, psi rises to the weaker of the
  /// two solutions in ever smaller steps. If there is none, the steps start to grow.
  void iterate_initial_data()
  {
    constexpr unsigned int most_rounds = 1000;
    constexpr unsigned int most_growths = 3;
    double last_change = std::numeric_limits<double>::infinity();
    for (unsigned int round = 1, growths = 0;; ++round) {
      set_initial_data();
      const Nodal before = field->predict(0).psi_excess;
      solve(0);
      const Nodal after = field->predict(0).psi_excess;
      std::vector<double> largest(2);
      for (std::size_t i = 0; i < after.size(); ++i)
        largest = {std::max(largest[0], std::abs(after[i] - before[i])),
                   std::max(largest[1], after[i])};
      largest = discretization.communicator().max(largest);
      if (largest[0] <= accuracy.tolerance * largest[1])
        return;

      growths = largest[0] > std::exchange(last_change, largest[0]) ? growths + 1 : 0;
      if (growths == most_growths || round == most_rounds)
        throw InputError("Problem/Model",
                         "no conformally flat metric fits the initial data, as they hold too much "
                         "energy for their size: psi has reached " +
                             to_text(1 + largest[1], 3) + " after " + std::to_string(round) +
                             " rounds, and still grows. Data that are given with Spacetime/self "
                             "gravity/Conformal factor always have one");
    }
  }

  SelfGravity &spacetime;
  Discretization &discretization;
  TimeStepper &stepper;
  GravityDomain domain;
  unsigned int degree;
  XcfcSolver::Accuracy accuracy;
  unsigned int longest_interval;

  std::unique_ptr<MetricField> field;

  /// Made when a mesh first needs it.
  std::optional<XcfcSolver> solver;

  struct
  {
    /// Solves follow the steps that are multiples of this. The first ones find the rates.
    double interval = 1;

    double adm_mass = 0;
    double seconds = 0;
    double solves = 0;
    double iterations = 0;
  } memory;
};
} // namespace

std::unique_ptr<Gravity> Gravity::create(const GravitySettings &settings,
                                         const BoundarySettings &boundary, Spacetime &spacetime,
                                         Discretization &discretization, TimeStepper &stepper)
{
  auto *const own = dynamic_cast<SelfGravity *>(&spacetime);
  if (own == nullptr)
    return nullptr;
  if (dynamic_cast<const ZoneMesh *>(&discretization.mesh()) != nullptr)
    throw InputError("Scheme/Method", "must be 'dg' or 'lax friedrichs' with 'self gravity', whose "
                                      "finite elements need the cells of a triangulation");
  return std::make_unique<Coupling>(settings, boundary, *own, discretization, stepper);
}
} // namespace wform
