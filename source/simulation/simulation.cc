#include <wform/base/text.h>
#include <wform/base/version.h>
#include <wform/mesh/domain_check.h>
#include <wform/output/progress_display.h>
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
} // namespace

Simulation::Simulation(const Settings &settings, const Communicator &communicator,
                       const Console &console, const Start start)
    : settings(settings), console(console), dimension(checked_dimension(settings)),
      end_time(checked_end_time(settings)), spacetime(settings.spacetime.create({dimension})),
      gas(settings.gas.create({})), problem(settings.problem.create({dimension, *spacetime, *gas})),
      solution(build_mesh(communicator), settings.scheme, settings.boundary,
               settings.time.step_rule(), {*spacetime, *gas, *problem}),
      stepper(solution, choose_integrator(settings.time, settings.scheme.method(), *spacetime),
              settings.time.step_factor.positive()),
      adapter(settings.adaptivity, solution, settings.time.step_factor()),
      output(settings.output, solution, end_time),
      checkpointing(settings.checkpoint, settings.parameters, solution, stepper, output),
      resumed(start == Start::resume ||
              (start == Start::resume_if_possible && !checkpointing.store().is_empty()))
{
  if (resumed)
    checkpointing.resume(end_time, [this](const std::string &message) { warn(message); });
  else
    adapter.adapt_to_initial_data([this] { stepper.initialize(); });
}

void Simulation::warn(const std::string &message) const
{
  console.warnings << "wform: warning: " << message << std::endl;
}

std::unique_ptr<Mesh> Simulation::build_mesh(const Communicator &communicator) const
{
  const MeshModel::Context context{
      dimension, spacetime->chart(), settings.scheme.method() == Method::dg,
      [this](const std::string &line) { console.stream << line << '\n'; }};
  std::unique_ptr<Mesh> result = make_mesh(settings.mesh, context, communicator);
  check_domain(*result, *spacetime);
  return result;
}

void Simulation::describe() const
{
  const unsigned int ranks = solution.communicator().size();
  console.stream << version_text() << '\n'
                 << "Problem '" << settings.problem.entry() << "' in '"
                 << settings.spacetime.entry() << "' with '" << settings.gas.entry() << "', in "
                 << dimension << "D to t = " << to_text(end_time) << '\n'
                 << (settings.scheme.method() == Method::dg
                         ? "DG of degree " + settings.scheme.degree.text()
                         : "First-order Lax-Friedrichs")
                 << ": " << solution.mesh().n_global_cells() << " cells, " << solution.n_points()
                 << " points, " << ranks << (ranks == 1 ? " rank" : " ranks") << std::endl;
}

void Simulation::validate()
{
  describe();
  stepper.prepare();
  console.stream << "The input is valid. The first time step is "
                 << to_text(std::min(stepper.next_step(), end_time)) << ".\n";
}

void Simulation::advance()
{
  Progress &progress = stepper.progress();
  const auto timed = [&](const auto &work) {
    const Clock::time_point start = Clock::now();
    work();
    const double seconds = seconds_since(start);
    progress.stepping_seconds += seconds;
    return seconds;
  };

  timed([&] { stepper.step(output.next_stop()); });
  progress.adaptation_seconds += timed(
      [&] { progress.rounding_repairs += adapter.after_step(progress.steps, progress.time); });
  checkpointing.after_step(progress.time == end_time);
  timed([&] { stepper.prepare(); });
  output.record(progress);
}

Summary Simulation::run()
{
  const StopSignals signals;
  output.open(settings.parameters);
  describe();

  const Progress &progress = stepper.progress();
  ProgressDisplay display(console.stream, console.is_terminal, progress.time, end_time);
  std::string failure;
  try {
    if (resumed)
      console.stream << "Resuming at t = " << to_text(progress.time) << ", step " << progress.steps
                     << std::endl;
    else
      checkpointing.store().set_aside(
          [this](const std::string &line) { console.stream << line << std::endl; });

    stepper.prepare();
    output.record(progress);
    while (progress.time < end_time) {
      advance();
      display.update(progress, output.status());
    }
  } catch (const RunError &error) {
    failure = error.what();
  } catch (const InputError &error) {
    failure = "at t = " + to_text(progress.time, 9) + ": " + error.what();
  }
  display.finish();
  if (adapter.has_been_capped())
    warn(settings.adaptivity.maximum_cells.path() + " held back refinement");

  Summary summary = output.close(progress, failure);
  console.stream << (summary.failure.empty() ? "Finished" : "Stopped") << " after "
                 << summary.status.progress.steps << " steps in "
                 << to_text(summary.status.progress.stepping_seconds, 3) << " s, at "
                 << to_text(1e-6 * summary.point_stages_per_second(), 3)
                 << " million point-stages a second.\n";
  if (summary.density_error)
    console.stream << "The relative L1 error of the density is "
                   << to_text(*summary.density_error, 3) << ".\n";
  console.stream << (summary.failure.empty() ? "The results are in " : "The last good state is in ")
                 << output.location().string() << std::endl;
  return summary;
}
} // namespace wform
