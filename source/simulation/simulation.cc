#include <wform/base/text.h>
#include <wform/base/version.h>
#include <wform/mesh/domain_check.h>
#include <wform/output/progress_display.h>
#include <wform/simulation/simulation.h>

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
                       const Console &log)
    : settings(settings), log(log), dimension(checked_dimension(settings)),
      end_time(checked_end_time(settings)), spacetime(settings.spacetime.create({dimension})),
      gas(settings.gas.create({})),
      problem(settings.problem.create({dimension, *spacetime, *gas})), physics{*spacetime, *gas,
                                                                               *problem},
      mesh(build_mesh(communicator)),
      scheme(make_scheme(
          {settings.scheme, settings.boundary, settings.time.step_rule(), *mesh, physics})),
      stepper(*scheme, choose_integrator(settings.time, settings.scheme.method(), *spacetime),
              settings.time.step_factor.positive(), communicator),
      output(settings.output, *scheme, *mesh, physics, end_time)
{
  stepper.initialize();
}

std::unique_ptr<Mesh> Simulation::build_mesh(const Communicator &communicator) const
{
  const MeshModel::Context context{dimension, spacetime->chart(),
                                   settings.scheme.method() == Method::dg,
                                   [this](const std::string &line) { log.stream << line << '\n'; }};
  std::unique_ptr<Mesh> result = make_mesh(settings.mesh, context, communicator);
  check_domain(*result, *spacetime);
  return result;
}

void Simulation::describe() const
{
  const unsigned int ranks = mesh->communicator().size();
  log.stream << version_text() << '\n'
             << "Problem '" << settings.problem.entry() << "' in '" << settings.spacetime.entry()
             << "' with '" << settings.gas.entry() << "', in " << dimension
             << "D to t = " << to_text(end_time) << '\n'
             << (settings.scheme.method() == Method::dg
                     ? "DG of degree " + settings.scheme.degree.text()
                     : "First-order Lax-Friedrichs")
             << ": " << mesh->n_global_cells() << " cells, "
             << mesh->n_global_cells() * scheme->points_per_cell() << " points, " << ranks
             << (ranks == 1 ? " rank" : " ranks") << std::endl;
}

void Simulation::validate()
{
  describe();
  stepper.prepare();
  log.stream << "The input is valid. The first time step is "
             << to_text(std::min(stepper.next_step(), output.next_stop())) << ".\n";
}

Summary Simulation::run()
{
  output.open(settings.parameters);
  describe();

  ProgressDisplay display(log.stream, log.is_terminal, end_time);
  double stepping_seconds = 0;
  std::string failure;
  try {
    stepper.prepare();
    output.record(stepper.progress());
    while (stepper.progress().time < end_time) {
      const Clock::time_point start = Clock::now();
      stepper.step(output.next_stop());
      stepper.prepare();
      stepping_seconds += seconds_since(start);

      output.record(stepper.progress());
      display.update(stepper.progress(), output.status(), stepping_seconds);
    }
  } catch (const RunError &error) {
    failure = error.what();
  }
  display.finish();

  Summary summary = output.close(stepper.progress(), stepping_seconds, failure);
  log.stream << (summary.failure.empty() ? "Finished" : "Stopped") << " after "
             << summary.status.progress.steps << " steps in "
             << to_text(summary.stepping_seconds, 3) << " s, at "
             << to_text(1e-6 * summary.point_stages_per_second(), 3)
             << " million point-stages a second.\n";
  if (summary.density_error)
    log.stream << "The relative L1 error of the density is " << to_text(*summary.density_error, 3)
               << ".\n";
  log.stream << (summary.failure.empty() ? "The results are in " : "The last good state is in ")
             << output.location().string() << std::endl;
  return summary;
}
} // namespace wform
