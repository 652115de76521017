#pragma once

#include <wform/output/field_writer.h>
#include <wform/output/summary.h>

namespace wform
{
struct OutputSettings
{
  Section section;
  Parameter<std::string> directory = section.declare<std::string>(
      "Directory", "output", "Where the results go, relative to the working directory.");
  Parameter<bool> point_table =
      section.declare<bool>("Point table", "false", "Whether to write solution.csv at the end.");
  Parameter<bool> fields = section.declare<bool>("Fields", "true", "Whether to write snapshots.");
  Parameter<double> field_interval = section.declare<double>(
      "Field interval", "0",
      "The time between snapshots. With 0, only the first and last are written.");
  Parameter<bool> high_order_cells =
      section.declare<bool>("High-order cells", "true",
                            "Whether snapshots hold VTK's Lagrange cells, or split each cell into "
                            "linear ones for VisIt.");
  Parameter<unsigned int> history_interval = section.declare<unsigned int>(
      "History interval", "10", "The steps between rows of history.csv.");
};

/// Decides what a run writes, and when. All ranks make each call, and all throw together.
class RunOutput
{
public:
  /// Reads the settings, but touches no file.
  RunOutput(const OutputSettings &settings, Scheme &scheme, const Mesh &mesh,
            const Physics &physics, double end_time);

  /// Makes the directory, and writes the resolved parameters.
  void open(const Parameters &parameters);

  /// The next time that a step must end at.
  double next_stop() const;

  /// Writes what is due, at the start and after each step.
  void record(const Progress &progress);

  /// That of the last row of the history.
  const Status &status() const { return *last_status; }

  /// Writes the last state and the summary. `failure` is empty for a finished run.
  Summary close(const Progress &progress, double stepping_seconds, const std::string &failure);

  const std::filesystem::path &location() const { return directory; }

private:
  void write_history(const Progress &progress);
  void write_fields(double time);

  OutputSettings settings;
  Scheme &scheme;
  const Mesh &mesh;
  Physics physics;
  double end_time;

  std::filesystem::path directory;
  bool point_table;
  double field_interval;
  unsigned int history_interval;
  std::optional<FieldWriter> fields;

  std::size_t n_intervals = 0;
  std::optional<Status> last_status;
  double initial_mass = 0;
};
} // namespace wform
