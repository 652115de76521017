#pragma once

#include <wform/time/cycle_plan.h>
#include <wform/time/integrator.h>

namespace wform
{
/// Takes cycles of local steps; see doc/local_steps.md. All ranks make each call.
class LocalStepper
{
public:
  /// All that it remembers between cycles.
  struct Memory
  {
    /// The most steps in a cycle, which failures lower.
    double ceiling = longest_cycle;

    /// The global steps to take before the next attempt.
    unsigned int pause = 0;
  };

  /// A cycle leaves its result in the result register, and the current one as it was.
  static constexpr unsigned int n_registers = 3;

  LocalStepper(Discretization &discretization, std::vector<Integrator::ShuOsherStage> stages)
      : discretization(discretization), stages(std::move(stages))
  {}

  /// Groups the cells of the prepared solution for a cycle of `most_steps` at most, and leaves the
  /// solution prepared. `inverse_step` and `dt` are those of a global step.
  CyclePlan plan(double time, double inverse_step, double dt, double most_steps);

  /// Returns what has entered through this rank's boundary faces. If the cycle fails on
  /// any rank, the report of that rank says so. No group's step may exceed `stable_ratio` over its
  /// rate.
  BoundaryFlux try_cycle(unsigned int depth, double start, double dt, double end,
                         double stable_ratio, StepReport &report);

  /// To be called after each accepted cycle or global step. `has_landed` says that an output or an
  /// adaptation has limited it.
  void accept(unsigned int depth, bool has_landed);

  void reject(unsigned int depth);

  unsigned int n_stages() const { return stages.size(); }

  Memory memory;

private:
  /// A gain of more than this would need a mesh of millions of cells with a handful of fast ones.
  static constexpr double longest_cycle = 1 << 12;

  /// Takes one of the shortest steps, and returns its inflow.
  BoundaryFlux take_step(Phase phase, double dt, double stable_ratio, StepReport &report);

  LocalSteps &scheme() const { return *discretization.scheme().local_steps(); }

  Discretization &discretization;
  std::vector<Integrator::ShuOsherStage> stages;
};
} // namespace wform
