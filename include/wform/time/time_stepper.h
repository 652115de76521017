#pragma once

#include <wform/schemes/discretization.h>
#include <wform/time/charge_balance.h>
#include <wform/time/local_stepper.h>
#include <wform/time/progress.h>
#include <wform/time/step_control.h>
#include <wform/time/tracer_slack.h>

namespace wform
{
/// Advances a scheme step by step. All ranks make each call, and all throw a RunError together if
/// the run cannot go on; the current register then holds the last good state.
///
/// Each step, or cycle of local steps, is first attempted. If that has succeeded on all ranks it is
/// committed. Otherwise it is rolled back, and a shorter one is attempted.
class TimeStepper
{
public:
  /// What a checkpoint must keep, besides the progress and the current register.
  struct Memory
  {
    double step_ceiling;
    std::vector<Integrator::PastStep> past;

    /// The registers of that past, and their inflows over all ranks.
    std::vector<Register> registers;
    std::vector<BoundaryFlux> inflows;

    LocalStepper::Memory cycles;

    /// SourceSolver::Outcome::fastest_rate in the last step.
    double source_rate = std::numeric_limits<double>::infinity();

    std::vector<TracerSlack::Memory> tracers = {};
  };

  TimeStepper(Discretization &discretization, std::unique_ptr<Integrator> integrator,
              double step_factor, bool local_steps);

  /// Sets the initial data. Throws an InputError if they are unphysical.
  void initialize();

  /// In place of initialize(), for a solution that is restored. `progress` is the reduced one.
  /// `restore(registers)` must fill the current register and those given.
  void resume(const Progress &progress, const Memory &memory,
              const std::function<void(const std::vector<Register> &)> &restore);

  /// Between a step and the next prepare().
  Memory memory();

  /// To be called before prepare() if the metric at the present time has been changed from outside.
  void reread_metric();

  /// The same if self-gravity has changed it, which must keep the conserved charges.
  void follow_gravity();

  /// The total over all ranks, from which follows when a cell keeps a Reserve.
  void set_initial_mass(double mass);

  /// Limits the current solution and computes its fluxes. Comes before each step.
  void prepare();

  /// Takes the memory that a step needs. step() does so too.
  void make_registers() { discretization.scheme().set_register_count(integrator->n_registers()); }

  /// After prepare(). Infinite if nothing moves.
  double next_step() const;

  /// The same if no state needed a shorter one to stay admissible.
  double step_of_waves() const;

  /// Takes one step, or a cycle of `most_steps` local steps at most, which ends at `stop` at the
  /// latest. Returns the largest values of `news()` on all ranks, which saves the caller a
  /// reduction.
  using News = std::function<std::vector<double>()>;
  std::vector<double> step(double stop, std::size_t most_steps, const News &news);

  /// The most cell faces that a wave crosses in a step, over the scheme's CFL number.
  double step_ratio() const { return step_factor * integrator->step_ratio(); }

  bool has_past() const { return !integrator->past.empty(); }

  Progress &progress() { return state; }
  const Progress &progress() const { return state; }

private:
  /// A global step, or a cycle of local steps.
  struct Plan
  {
    /// It has 2^depth of the shortest steps, which have the length `dt`.
    unsigned int depth;
    double dt;
    double end;

    /// For a cycle: the steps of all cells together.
    double cell_steps = 0;
  };

  struct Attempt
  {
    StepReport report;
    double point_stages = 0;

    /// Whether the same plan must be attempted again, with the true bounds of a tracer.
    bool needs_true_bounds = false;
  };

  /// A cycle of `most_steps` at most if one pays, and otherwise a global step.
  Plan make_plan(double stop, std::size_t most_steps);

  /// Leaves its result in the current register, and the start in the result register.
  Attempt attempt(const Plan &plan);
  void commit(const Plan &plan, const Attempt &attempt);

  /// Brings back the state from before the attempt.
  void roll_back();

  /// Makes the next plan shorter than one that has failed, of which `share` was admissible. Gives
  /// up if no shorter one can help.
  void shorten(const Plan &plan, const StepReport &report, double share);

  /// The parts of an attempt: what precedes the stages, either kind of stages, and what follows.
  void begin_step(const Plan &plan, StepReport &report);
  void take_global_step(const Plan &plan, Attempt &attempt);
  void take_cycle(const Plan &plan, Attempt &attempt);
  void finish_step(const Plan &plan, Attempt &attempt);

  /// Whether ChargeBalance knows what has crossed the faces. A multistep method builds on states
  /// from before the step, unless the split terms make it start anew each time.
  bool balances_steps() const { return !integrator->keeps_past() || split.exist(); }

  /// Prepares the current register, and fails the step if the source has made it too long.
  void check_waves(double dt, double time, StepReport &report);

  /// A new mesh has none of the past registers.
  void notice_new_mesh();

  [[noreturn]] void give_up(const std::string &cause) const;

  /// The message of the rank whose failure has the given share.
  std::string message_for(const StepReport &report, double share) const;

  Discretization &discretization;
  std::unique_ptr<Integrator> integrator;
  double step_factor;
  Communicator communicator;

  StepControl control;
  LocalStepper cycles;
  bool has_cycles;
  SplitTerms split;
  TracerSlack slack;
  ChargeBalance balance;
  double source_rate = std::numeric_limits<double>::infinity();
  Progress state;
  unsigned int generation = 0;

  /// By register; see Stages.
  std::vector<BoundaryFlux> inflows;

  /// From prepare(), with the inverse step of all ranks.
  Rates rates;

  /// From prepare() too, over all ranks. Below the threshold, cells keep a Reserve.
  double least_density = 0;
  double reserve_threshold = 0;
};
} // namespace wform
