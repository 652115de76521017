#pragma once

#include <wform/import/file_problem.h>
#include <wform/simulation/run_watch.h>

namespace wform
{
enum class Start { fresh, resume, resume_if_possible };

/// One run, from its settings to its output. All ranks make each call.
class Simulation
{
public:
  /// Builds everything and sets the initial data or restores a checkpoint, but writes no file.
  /// Throws an InputError on all ranks if the settings are bad. An `outside_metric` takes the place
  /// of Spacetime/Model.
  Simulation(const Settings &settings, const Communicator &communicator, const Console &console,
             Start start, Spacetime *outside_metric = nullptr);

  /// Reports the size, the first time step and the memory, without running.
  void validate();

  /// If the run fails, the summary says why.
  Summary run();

  /// The parts of run(), for a host that drives the steps itself. start() and advance() throw a
  /// RunError or an InputError, whose message attempt() returns for finish().
  void open();
  void start();
  void advance(double stop);
  std::string attempt(const std::function<void()> &work);
  Summary finish(const std::string &failure);

  TimeStepper &time_stepper() { return stepper; }

  const Discretization &discretization() const { return solution; }

private:
  void initialize_with_gravity();
  void describe() const;

  /// Adapter::put_in_order(), if a file with all cells is due.
  std::vector<unsigned int> order_for_output();

  const Settings &settings;
  Console console;
  unsigned int dimension;
  double end_time;

  std::unique_ptr<Gas> gas;
  std::unique_ptr<Spacetime> own_metric;
  Spacetime &spacetime;
  std::unique_ptr<Problem> problem;

  /// The same, if it comes from a file.
  const ImportedProblem *imported = dynamic_cast<const ImportedProblem *>(problem.get());

  Equation equation;
  Discretization solution;
  TimeStepper stepper;

  /// Null without self-gravity.
  std::unique_ptr<Gravity> gravity;

  Adapter adapter;
  double exact_until;
  RunOutput output;
  RunWatch watch;
  Checkpointing checkpointing;
  bool resumed;

  /// Why the first solve of gravity has failed. start() reports it, so that the run has a summary.
  std::string initial_failure;
};
} // namespace wform
