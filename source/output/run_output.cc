#include <wform/output/history.h>
#include <wform/output/output_file.h>
#include <wform/output/point_table.h>
#include <wform/output/run_output.h>

namespace wform
{
RunOutput::RunOutput(const OutputSettings &settings, Scheme &scheme, const Mesh &mesh,
                     const Physics &physics, const double end_time)
    : settings(settings), scheme(scheme), mesh(mesh), physics(physics), end_time(end_time),
      directory(settings.directory()), point_table(settings.point_table()),
      field_interval(settings.field_interval()),
      history_interval(settings.history_interval.positive())
{
  if (directory.empty())
    settings.directory.reject("must not be empty; '.' is the working directory");
  if (field_interval < 0)
    settings.field_interval.reject("must not be negative");
  const bool high_order_cells = settings.high_order_cells();
  if (settings.fields())
    fields.emplace(directory, high_order_cells);
}

void RunOutput::open(const Parameters &parameters)
{
  mesh.communicator().on_root([&] {
    std::error_code error;
    std::filesystem::create_directories(directory, error);
    if (error)
      settings.directory.reject("cannot make '" + directory.string() + "': " + error.message());
    try {
      write_file(directory / "parameters.prm",
                 [&](std::ostream &out) { parameters.write(out, false); });
    } catch (const RunError &failure) {
      settings.directory.reject(failure.what());
    }

    // Left from an earlier run, these would pass for the results of this one.
    for (const char *const name : {"summary.json", "solution.csv", "fields.pvd"})
      std::filesystem::remove(directory / name, error);
  });
}

double RunOutput::next_stop() const
{
  // A snapshot that only rounding puts before the end is the last one.
  const double next = static_cast<double>(n_intervals + 1) * field_interval;
  return field_interval > 0 && next < end_time * (1 - 1e-12) ? next : end_time;
}

void RunOutput::record(const Progress &progress)
{
  const bool at_stop = progress.time == next_stop();
  if (at_stop)
    ++n_intervals;
  if (at_stop || progress.steps % history_interval == 0)
    write_history(progress);
  if (at_stop || progress.steps == 0)
    write_fields(progress.time);
}

void RunOutput::write_history(const Progress &progress)
{
  const bool first = !last_status;
  last_status.emplace(scheme, progress, mesh);
  if (first)
    initial_mass = last_status->total.mass();
  mesh.communicator().on_root(
      [&] { write_history_row(directory / "history.csv", *last_status, first); });
}

void RunOutput::write_fields(const double time)
{
  if (fields && fields->last_time() != time)
    fields->write(scheme, mesh, physics, time);
}

Summary RunOutput::close(const Progress &progress, const double stepping_seconds,
                         const std::string &failure)
{
  const Communicator &communicator = mesh.communicator();
  Summary summary{Status(scheme, progress, mesh),     failure,      communicator.size(),
                  communicator.max(stepping_seconds), initial_mass, {}};

  // If one file cannot be written the others may be, and the first cause is the one to report.
  const auto attempt = [&](const std::function<void()> &write) {
    try {
      write();
    } catch (const std::runtime_error &error) {
      if (summary.failure.empty())
        summary.failure = error.what();
    }
  };
  if (!last_status || last_status->progress.steps != progress.steps)
    attempt([&] { write_history(progress); });
  attempt([&] { write_fields(progress.time); });
  if (point_table)
    attempt([&] {
      write_point_table(directory / "solution.csv", scheme, physics, progress.time, communicator);
    });
  attempt(
      [&] { summary.density_error = density_error(scheme, physics, progress.time, communicator); });

  summary.initial_mass = initial_mass;
  attempt([&] { communicator.on_root([&] { summary.write(directory / "summary.json"); }); });
  return summary;
}
} // namespace wform
