#pragma once

#include <wform/gravity/gravity.h>
#include <wform/output/field_writer.h>
#include <wform/output/history.h>
#include <wform/output/output_directory.h>
#include <wform/output/probes.h>
#include <wform/output/shells.h>
#include <wform/output/summary.h>
#include <wform/output/user_columns.h>

namespace wform
{
struct OutputSettings
{
  Section section;
  Parameter<std::string> directory = section.declare<std::string>(
      "Directory", "output", "Where the results go, relative to the working directory.");
  Parameter<unsigned int> earlier_runs =
      section.declare<unsigned int>("Earlier runs", "3",
                                    "A fresh run moves the results that it finds in the directory "
                                    "to results-old-N. This many of those stay, and the largest.",
                                    {1});
  Parameter<bool> point_table =
      section.declare<bool>("Point table", "false", "Whether to write solution.csv at the end.");
  Parameter<bool> fields = section.declare<bool>("Fields", "true", "Whether to write snapshots.");
  Parameter<double> field_interval =
      section.measuring(Measure::time)
          .declare<double>(
              "Field interval", "0",
              "The time between snapshots. With 0, only the first and last are written.", {0});
  Choice<FieldFormat> field_format = section.declare_choice<FieldFormat>(
      "Field format", "vtu", {"vtu", "hdf5"},
      "'vtu' is listed in fields.pvd. 'hdf5' is listed in fields.xdmf, and has double precision "
      "and one file a snapshot for any number of ranks.");
  Parameter<bool> high_order_cells =
      section.declare<bool>("High-order cells", "true",
                            "Whether VTU snapshots hold VTK's Lagrange cells, or split each cell "
                            "into linear ones for VisIt.");
  Parameter<bool> cartesian_fields = section.declare<bool>(
      "Cartesian fields", "true",
      "Whether a cylindrical or spherical run in 2D or 3D also writes its snapshots in x, y and "
      "z, listed in cartesian.pvd or cartesian.xdmf.");
  Choice<FurtherFields::Group> further_fields = section.declare_choice<FurtherFields::Group>(
      "Further fields", "", {"metric", "weights", "four-velocity"},
      "A list of what else the snapshots are to hold.");
  Parameter<std::string> history_interval =
      section.measuring(Measure::number)
          .declare<std::string>("History interval", "automatic",
                                "The steps between rows of history.csv. 'automatic' is 10, but "
                                "lets a cycle of local steps "
                                "end first. A number cuts the cycles short, and a small one leaves "
                                "them little gain.");
  ProbeSettings probes{section};
  UserColumnSettings user_columns{section};
  ShellSettings shells{section};
};

/// Decides what a run writes, and when. All ranks make each call, and all throw together.
class RunOutput
{
public:
  /// What a checkpoint must keep of the output.
  struct Memory
  {
    double initial_mass;

    /// Whether the step ended at a time for which a snapshot is still to be written.
    bool at_stop;

    std::vector<std::pair<double, std::string>> snapshots;
  };

  /// Reads the settings, but touches no file. After `exact_until`, the problem's exact solution is
  /// not that of the run. `gravity` is null without self-gravity.
  RunOutput(const OutputSettings &settings, const Discretization &discretization, double end_time,
            double exact_until, Gravity *gravity);

  /// The most steps that may follow before the next record().
  std::size_t steps_until_due(std::size_t step) const;

  /// Between a step and its record().
  Memory memory(const Progress &progress) const;

  /// Before open(): the files will continue from that step.
  void resume(const Progress &progress, const Memory &memory);

  /// Takes the directory until close(), sets earlier results aside unless the run is resumed, and
  /// writes the resolved parameters.
  void open(const Parameters &parameters, const Tell &tell);

  /// The next time that a step must end at.
  double next_stop() const { return stop; }

  /// Whether a file with all cells is due at the end of a step.
  bool lists_cells_at(const double time) const
  {
    return (with_fields && time == stop) || (point_table && time == end_time);
  }

  /// Writes what is due, at the start and after each step.
  /// `ranks` is that of a Snapshot.
  void record(const Progress &progress, const std::vector<unsigned int> &ranks);

  /// That of a recent step.
  const Status &status() const { return *last_status; }

  /// The last row of the history.
  const StepTable::Row &last_row() const { return row; }

  /// Writes the last state and the summary. `failure` is empty for a finished run.
  Summary close(const Progress &progress, const std::string &failure,
                const std::vector<std::string> &warnings);

  const std::filesystem::path &location() const { return directory; }

private:
  double stop_after(double time) const;

  /// Each does nothing if it has been done for this step.
  void write_history(const Progress &progress);
  void write_snapshot(const Progress &progress, const std::vector<unsigned int> &ranks = {});

  OutputSettings settings;
  const Discretization &discretization;
  double end_time;
  double exact_until;
  Gravity *gravity;

  std::filesystem::path directory;
  std::optional<DirectoryLock> lock;
  unsigned int n_earlier_runs = settings.earlier_runs.positive();
  double sphere_factor = whole_sphere_factor(discretization);
  bool point_table;
  bool with_fields;
  double field_interval;

  /// Empty for 'automatic'.
  std::optional<unsigned int> history_interval;

  FurtherFields further;
  FieldWriter fields;
  std::optional<StepTable> history_table;
  Probes probes;
  Probes lines;
  UserColumns user_columns;
  Shells shells;

  double stop = 0;
  double initial_mass = 0;
  std::optional<Status> last_status;
  StepTable::Row row;
  std::optional<std::size_t> resumed_step;
  std::optional<std::size_t> history_step;
  std::optional<std::size_t> snapshot_step;
};
} // namespace wform
