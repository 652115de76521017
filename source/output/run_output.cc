#include <wform/base/assertion.h>
#include <wform/base/names.h>
#include <wform/output/continued_mass.h>
#include <wform/output/hdf5_file.h>
#include <wform/output/output_file.h>
#include <wform/output/point_table.h>
#include <wform/output/run_output.h>

namespace wform
{
namespace
{
constexpr unsigned int automatic_history_interval = 10;

std::optional<unsigned int> history_interval_of(const OutputSettings &settings)
{
  if (folded(settings.history_interval()) == "automatic")
    return {};
  return Parameter<unsigned int>(settings.history_interval).positive();
}

FurtherFields further_fields_of(const OutputSettings &settings, const Physics &physics)
{
  std::vector<FurtherFields::Group> groups = settings.further_fields.list();
  if (physics.spacetime.is_made_by_the_gas())
    groups.push_back(FurtherFields::Group::star);
  return {physics, groups};
}
} // namespace

RunOutput::RunOutput(const OutputSettings &settings, const Discretization &discretization,
                     const double end_time, const double exact_until, Gravity *const gravity)
    : settings(settings), discretization(discretization), end_time(end_time),
      exact_until(exact_until), gravity(gravity), directory(settings.directory()),
      point_table(settings.point_table()), with_fields(settings.fields()),
      field_interval(settings.field_interval()), history_interval(history_interval_of(settings)),
      further(further_fields_of(settings, discretization.physics())),
      fields(directory, settings.field_format(), settings.high_order_cells(),
             settings.cartesian_fields(), further, discretization.physics().equation.has_field()),
      probes(Probes::at_points(settings.probes, discretization)),
      lines(Probes::along_lines(settings.probes, discretization)),
      user_columns(settings.user_columns, discretization),
      shells(settings.shells, discretization, sphere_factor)
{
  if (directory.empty())
    settings.directory.reject("must not be empty; '.' is the working directory");
  if (settings.field_format() == FieldFormat::hdf5 && !has_hdf5())
    settings.field_format.reject("needs a deal.II that was built with HDF5");
  if (field_interval < 0)
    settings.field_interval.reject("must not be negative");
  if (field_interval > 0 && end_time / field_interval > 1e6)
    settings.field_interval.reject("would give more than a million snapshots");
}

RunOutput::Memory RunOutput::memory(const Progress &progress) const
{
  return {initial_mass, progress.time == stop, fields.snapshots};
}

void RunOutput::resume(const Progress &progress, const Memory &memory)
{
  resumed_step = progress.steps;
  initial_mass = memory.initial_mass;
  stop = memory.at_stop ? progress.time : stop_after(progress.time);
  fields.snapshots = memory.snapshots;
}

void RunOutput::open(const Parameters &parameters, const Tell &tell)
{
  discretization.communicator().on_root([&] {
    lock.emplace(directory);
    if (!resumed_step)
      set_results_aside(directory, n_earlier_runs, tell);
    try {
      write_file(directory / "parameters.prm",
                 [&](std::ostream &out) { parameters.write(out, false); });
      fields.write_lists();
    } catch (const RunError &failure) {
      settings.directory.reject(failure.what());
    }

    // A resumed run writes these anew.
    fields.remove_later_files();
    std::error_code ignored;
    for (const char *const name : {"summary.json", "solution.csv"})
      std::filesystem::remove(directory / name, ignored);
  });

  history_table.emplace(directory / "history.csv", resumed_step);
  probes.open(directory / "probes.csv", resumed_step);
  lines.open(directory / "lines.csv", resumed_step);
  shells.open(directory / "shells.csv", resumed_step);
}

double RunOutput::stop_after(const double time) const
{
  if (field_interval == 0)
    return end_time;

  // A snapshot that only rounding puts after the present, or before the end, is no other one.
  const double next = (std::floor(time / field_interval + 1e-9) + 1) * field_interval;
  return next < end_time - 1e-9 * field_interval ? next : end_time;
}

std::size_t RunOutput::steps_until_due(const std::size_t step) const
{
  return history_interval ? *history_interval - step % *history_interval
                          : std::numeric_limits<std::size_t>::max();
}

void RunOutput::record(const Progress &progress, const std::vector<unsigned int> &ranks)
{
  WFORM_ASSERT(progress.time <= stop, "no step passes the time of a snapshot");
  const bool at_stop = progress.time == stop;
  if (at_stop || progress.has_passed(history_interval.value_or(automatic_history_interval)))
    write_history(progress);
  else if (!last_status)
    last_status.emplace(discretization, progress);

  if (at_stop) {
    write_snapshot(progress, ranks);
    stop = stop_after(progress.time);
  }
}

void RunOutput::write_history(const Progress &progress)
{
  if (std::exchange(history_step, progress.steps) == progress.steps)
    return;
  last_status.emplace(discretization, progress);
  if (progress.steps == 0)
    initial_mass = last_status->total.mass();

  row = history_row(discretization, *last_status, sphere_factor,
                    gravity != nullptr ? gravity->history_columns() : StepTable::Row());
  user_columns.append_to(row, progress.time);
  discretization.communicator().on_root([&] { history_table->append({row}); });
  probes.write(progress);
  shells.write(progress);
}

void RunOutput::write_snapshot(const Progress &progress, const std::vector<unsigned int> &ranks)
{
  if (std::exchange(snapshot_step, progress.steps) == progress.steps)
    return;
  if (with_fields)
    fields.write({discretization.scheme(), discretization.mesh(), discretization.physics(), further,
                  progress.time, ranks},
                 progress.time <= exact_until);
  lines.write(progress);
}

Summary RunOutput::close(const Progress &progress, const std::string &failure,
                         const std::vector<std::string> &warnings)
{
  const Communicator &communicator = discretization.communicator();
  const Physics &physics = discretization.physics();

  // If one file cannot be written the others may be, and the first cause is the one to report.
  std::string cause = failure;
  const auto attempt = [&](const std::function<void()> &write) {
    try {
      write();
    } catch (const std::runtime_error &error) {
      if (cause.empty())
        cause = error.what();
    }
  };

  // A new mesh that the metric or a boundary has refused leaves no solution to write.
  std::optional<double> error;
  if (discretization.has_scheme()) {
    Scheme &scheme = discretization.scheme();
    attempt([&] { write_history(progress); });
    attempt([&] { write_snapshot(progress); });
    if (point_table)
      attempt([&] {
        write_point_table(directory / "solution.csv", scheme, physics, progress.time, communicator);
      });
    if (progress.time <= exact_until)
      attempt([&] { error = density_error(scheme, physics, progress.time, communicator); });
  }

  Summary summary{*last_status, cause, communicator.size(), initial_mass, error};
  summary.warnings = warnings;
  if (gravity != nullptr)
    summary.of_gravity = gravity->summary_entries();
  attempt([&] {
    communicator.on_root([&] {
      summary.gas_figures =
          gas_figures(physics.gas, summary.status.mass_shares, directory / "history.csv");
      summary.write(directory / "summary.json");
    });
  });
  summary.failure = cause;
  lock.reset();
  return summary;
}
} // namespace wform
