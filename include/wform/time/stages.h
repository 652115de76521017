#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// A step leaves its result here, and the current register as it was.
constexpr Register result_register = 1;

/// What an integrator can do to the registers while it tries a step. With each register goes
/// what has entered through this rank's boundary faces since the current one. That passes
/// through the same operations as the solution, so the two balance to rounding.
class Stages
{
public:
  /// The current register has been prepared at `time`, and the step goes to `end`.
  Stages(Discretization &discretization, double time, double end,
         std::vector<BoundaryFlux> &inflows, StepReport &report)
      : discretization(discretization), time(time), end(end), inflows(inflows), report(report)
  {}

  /// Readies a register that stands for the time `delay` after the start of the step.
  void prepare(Register source, double delay);

  void advance(const Stage &stage);
  void combine(Register target, Register base, const std::vector<Term> &terms);

  /// How often the operator has been applied.
  unsigned int count() const { return n_stages; }

private:
  Discretization &discretization;
  double time;
  double end;
  std::vector<BoundaryFlux> &inflows;
  StepReport &report;
  unsigned int n_stages = 0;
};
} // namespace wform
