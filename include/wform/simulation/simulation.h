#pragma once

#include <wform/simulation/settings.h>

#include <iosfwd>

namespace wform
{
/// Where a run reports to. Only the root's should lead anywhere.
struct Console
{
  std::ostream &stream;
  bool is_terminal;
};

/// One run, from its settings to its output. All ranks make each call.
class Simulation
{
public:
  /// Builds everything and sets the initial data, but writes no file. Throws an InputError on all
  /// ranks if the settings are bad.
  Simulation(const Settings &settings, const Communicator &communicator, const Console &log);

  /// Reports the first time step, without running.
  void validate();

  /// If the run fails, the summary says why.
  Summary run();

private:
  std::unique_ptr<Mesh> build_mesh(const Communicator &communicator) const;
  void describe() const;

  const Settings &settings;
  Console log;
  unsigned int dimension;
  double end_time;

  std::unique_ptr<Spacetime> spacetime;
  std::unique_ptr<Gas> gas;
  std::unique_ptr<Problem> problem;
  Physics physics;
  std::unique_ptr<Mesh> mesh;
  std::unique_ptr<Scheme> scheme;
  TimeStepper stepper;
  RunOutput output;
};
} // namespace wform
