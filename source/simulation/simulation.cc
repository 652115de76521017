#include <wform/base/assertion.h>
#include <wform/base/memory.h>
#include <wform/base/text.h>
#include <wform/base/version.h>
#include <wform/output/exact_lifetime.h>
#include <wform/output/progress_display.h>
#include <wform/schemes/make_scheme.h>
#include <wform/simulation/simulation.h>
#include <wform/simulation/stop_signals.h>

#include <ostream>

namespace wform
{
namespace
{
unsigned int checked_dimension(const Settings &settings)
{
  if (settings.dimension() < 1 || settings.dimension() > 3)
    settings.dimension.reject("must be 1, 2 or 3, but is " + settings.dimension.text());
  return settings.dimension();
}

double checked_end_time(const Settings &settings)
{
  if (settings.end_time() < 0)
    settings.end_time.reject("must not be negative, but is " + settings.end_time.text());
  return settings.end_time();
}

/// Throws an InputError if the mesh would fit into the memory, but not with the tracers.
std::unique_ptr<Mesh> with_room_for_tracers(std::unique_ptr<Mesh> mesh, const Settings &settings,
                                            const Spacetime &spacetime, const Equation &equation)
{
  if (const std::size_t n = equation.tracers().names().size(); n > 0)
    require_memory(
        settings.equation.tracers.names, "the state with " + std::to_string(n) + " tracers",
        static_cast<double>(mesh->n_global_cells()) *
            least_bytes_per_cell(settings.scheme, mesh->dimension(), spacetime, equation.width()),
        usable_memory(mesh->communicator()));
  return mesh;
}
} // namespace

Simulation::Simulation(const Settings &settings, const Communicator &communicator,
                       const Console &console, const Start start, Spacetime *const outside_metric)
    : settings(settings), console(console), dimension(checked_dimension(settings)),
      end_time(checked_end_time(settings)),
      gas(settings.gas.create({settings.equation.tracers.checked_names()})),
      own_metric(outside_metric == nullptr ? settings.spacetime.create({dimension, gas.get()})
                                           : nullptr),
      spacetime(own_metric ? *own_metric : *outside_metric),
      problem(settings.problem.create({dimension, spacetime, *gas})),
      equation(settings.equation, dimension, spacetime, *gas, *problem),
      solution(
          with_room_for_tracers(
              make_mesh_for(
                  settings.scheme, settings.mesh, dimension, spacetime,
                  [&](const std::string &line) { console.stream << line << '\n'; }, communicator),
              settings, spacetime, equation),
          settings.scheme, settings.boundary, settings.time.step_rule(),
          {spacetime, *gas, *problem, equation},
          choose_integrator(settings.time, settings.scheme.method(), spacetime)->repays_loans()),
      stepper(solution, choose_integrator(settings.time, settings.scheme.method(), spacetime),
              settings.time.step_factor.positive(), settings.time.local_steps()),
      gravity(Gravity::create(settings.gravity, settings.boundary, spacetime, solution, stepper)),
      adapter(settings.adaptivity, solution, stepper.step_ratio()),
      exact_until(exact_lifetime(solution)),
      output(settings.output, solution, end_time, exact_until, gravity.get()),
      watch(settings, solution, console),
      checkpointing(settings.checkpoint, settings.parameters, solution, stepper, adapter, output,
                    watch, gravity.get()),
      resumed(start == Start::resume ||
              (start == Start::resume_if_possible && !checkpointing.store().is_empty()))
{
  if (imported != nullptr) {
    solution.communicator().on_root([&] { imported->protect_from(output.location()); });
    for (const std::string &doubt : imported->doubts())
      console.warn(doubt);
  }
  if (resumed)
    checkpointing.resume(end_time,
                         [this](const std::string &message) { this->console.warn(message); });
  else if (gravity)
    initialize_with_gravity();
  else
    adapter.adapt_to_initial_data([this] { stepper.initialize(); });
  if (imported != nullptr && !resumed && initial_failure.empty())
    imported->require_overlap(solution);
  if (gravity && !resumed)
    for (const std::string &doubt : gravity->doubts_about_start())
      console.warn(doubt);
  if (adapter.has_found_levels_below_static())
    console.warn(
        "Adaptivity/expression/Level counts the refinements of Mesh/Static level too, so it "
        "refines no cell whose static level is already as high; add the static level to it there");
  watch.check_mesh(adapter);
}

void Simulation::initialize_with_gravity()
{
  try {
    adapter.adapt_to_initial_data([this] { gravity->initialize(); });
  } catch (const RunError &error) {
    initial_failure = std::string("in the initial data: self gravity: ") + error.what();
  }
}

void Simulation::describe() const
{
  const unsigned int ranks = solution.communicator().size();
  console.stream << version_text() << '\n'
                 << "Problem '" << settings.problem.entry() << "' in '"
                 << (own_metric ? settings.spacetime.entry() : "the host's metric") << "' with '"
                 << settings.gas.entry() << "', in " << dimension
                 << "D to t = " << to_text(end_time) << '\n'
                 << gas->remarks_for_log() << (imported != nullptr ? imported->description() : "")
                 << settings.scheme.description() << ": " << solution.mesh().n_global_cells()
                 << " cells, " << solution.n_points() << " points, " << ranks
                 << (ranks == 1 ? " rank" : " ranks") << std::endl;
}

void Simulation::validate()
{
  describe();
  if (!initial_failure.empty())
    throw RunError(initial_failure);
  stepper.prepare();
  stepper.make_registers();
  const Communicator &communicator = solution.communicator();
  const double needed = communicator.sum(peak_memory());
  const double usable = usable_memory(communicator);
  console.stream << "The input is valid. The first time step is "
                 << to_text(std::min(stepper.next_step(), end_time)) << ".\n"
                 << "It takes " << memory_text(needed) << " of memory, of the "
                 << memory_text(usable) << " that it may use.\n";
}

void Simulation::advance(const double stop)
{
  Progress &progress = stepper.progress();
  WFORM_ASSERT(progress.time < stop && stop <= end_time, "the step has somewhere to go");
  const auto timed = [&](const auto &work) {
    const Clock::time_point start = Clock::now();
    work();
    const double seconds = seconds_since(start);
    progress.stepping_seconds += seconds;
    return seconds;
  };

  std::vector<double> news;
  timed([&] {
    std::size_t most_steps =
        std::min(adapter.steps_until_due(progress.steps), output.steps_until_due(progress.steps));
    if (gravity)
      most_steps = std::min(most_steps, gravity->steps_until_due());
    news = stepper.step(std::min(stop, output.next_stop()), most_steps,
                        [&] { return checkpointing.news(); });
  });
  const unsigned int generation = solution.generation();
  progress.adaptation_seconds += timed([&] {
    progress.interventions.add(adapter.after_step(progress.steps, progress.stride, progress.time));
  });
  watch.check_mesh(adapter);

  // A multistep method would lose its past, and its result would depend on the ranks.
  if (solution.generation() == generation && !stepper.has_past())
    timed([&] {
      adapter.measure_balance(progress);
      if (!output.lists_cells_at(progress.time))
        adapter.balance(progress.stride);
    });
  try {
    if (gravity)
      timed([&] { gravity->after_step(); });
    checkpointing.after_step(news, progress.time == end_time);
  } catch (const RunError &) {
    // The last output needs a prepared solution.
    stepper.prepare();
    throw;
  }
  const std::vector<unsigned int> ranks = order_for_output();
  timed([&] { stepper.prepare(); });
  watch.check_step(stepper);
  output.record(progress, ranks);
  watch.check_totals(output.last_row());
}

// Users subtract one snapshot from another, so all must list their cells in the same order.
std::vector<unsigned int> Simulation::order_for_output()
{
  return output.lists_cells_at(stepper.progress().time) ? adapter.put_in_order()
                                                        : std::vector<unsigned int>();
}

void Simulation::open()
{
  std::vector<std::string> news;
  output.open(settings.parameters, [&](const std::string &line) { news.push_back(line); });
  describe();
  for (const std::string &line : news)
    console.stream << line << std::endl;
}

void Simulation::start()
{
  if (!initial_failure.empty())
    throw RunError(initial_failure);
  const Progress &progress = stepper.progress();
  if (resumed)
    console.stream << "Resuming at t = " << to_text(progress.time) << ", step " << progress.steps
                   << std::endl;
  const std::vector<unsigned int> ranks = order_for_output();
  stepper.prepare();
  output.record(progress, ranks);
  watch.check_totals(output.last_row());
  stepper.set_initial_mass(output.memory(progress).initial_mass);
}

std::string Simulation::attempt(const std::function<void()> &work)
{
  try {
    work();
    return {};
  } catch (const RunError &error) {
    return error.what();
  } catch (const InputError &error) {
    return "at t = " + to_text(stepper.progress().time, 9) + ": " + error.what();
  }
}

Summary Simulation::run()
{
  const StopSignals signals;
  open();
  const Progress &progress = stepper.progress();
  ProgressDisplay display(console.stream, console.is_terminal, progress.time, end_time);
  const std::string failure = attempt([&] {
    start();
    while (progress.time < end_time) {
      advance(end_time);
      display.update(progress, output.status());
    }
  });
  display.finish();
  return finish(failure);
}

Summary Simulation::finish(const std::string &failure)
{
  Summary summary = output.close(stepper.progress(), failure, console.messages());
  console.stream << (summary.failure.empty() ? "Finished" : "Stopped") << " after "
                 << summary.status.progress.steps << " steps in "
                 << to_text(summary.status.progress.stepping_seconds, 3) << " s, at "
                 << to_text(1e-6 * summary.point_stages_per_second(), 3)
                 << " million point-stages a second.\n";
  if (summary.density_error)
    console.stream << "The relative L1 error of the density is "
                   << to_text(*summary.density_error, 3) << ".\n";
  else if (summary.status.progress.time > exact_until)
    console.stream << "No error is given, as the boundaries disturb the exact solution from t = "
                   << to_text(exact_until, 3) << " on.\n";
  console.stream << (summary.failure.empty() ? "The results are in " : "The last good state is in ")
                 << output.location().string() << std::endl;
  return summary;
}
} // namespace wform
