#pragma once

#include <wform/simulation/settings.h>

#include <iosfwd>

namespace wform
{
/// Where a run reports to. Only the root's should lead anywhere.
struct Console
{
  std::ostream &stream;
  std::ostream &warnings;
  bool is_terminal;
};

enum class Start { fresh, resume, resume_if_possible };

/// One run, from its settings to its output. All ranks make each call.
class Simulation
{
public:
  /// Builds everything and sets the initial data or restores a checkpoint, but writes no file.
  /// Throws an InputError on all ranks if the settings are bad.
  Simulation(const Settings &settings, const Communicator &communicator, const Console &console,
             Start start);

  /// Reports the first time step, without running.
  void validate();

  /// If the run fails, the summary says why.
  Summary run();

  const Discretization &discretization() const { return solution; }

private:
  std::unique_ptr<Mesh> build_mesh(const Communicator &communicator) const;
  void describe() const;
  void warn(const std::string &message) const;

  /// Takes one step, and does all that must come before the next.
  void advance();

  const Settings &settings;
  Console console;
  unsigned int dimension;
  double end_time;

  std::unique_ptr<Spacetime> spacetime;
  std::unique_ptr<Gas> gas;
  std::unique_ptr<Problem> problem;
  Discretization solution;
  TimeStepper stepper;
  Adapter adapter;
  RunOutput output;
  Checkpointing checkpointing;
  bool resumed;
};
} // namespace wform
