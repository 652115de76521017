#pragma once

#include <wform/time/stages.h>

namespace wform
{
/// A method that preserves strong stability: its steps are convex combinations of forward Euler
/// steps, so what keeps those admissible keeps the whole step admissible.
class Integrator
{
public:
  /// One of the steps that a multistep method builds on.
  struct PastStep
  {
    double dt;

    /// The length of the forward Euler step that was stored with its start.
    double euler_dt;
  };

  /// A stage that builds on the one before and on the start of the step, as in Stage.
  struct ShuOsherStage
  {
    double weight;

    /// The time of its source, in steps.
    double delay;

    /// The share of its fluxes in the whole step.
    double flux_weight;
  };

  virtual ~Integrator() = default;

  virtual unsigned int n_registers() const { return 2; }

  /// Its stable step over that of SSP-RK3, for the least favoured scheme. Its forward Euler steps
  /// are then no longer than those of SSP-RK3, so the proved step has this ratio too.
  virtual double step_ratio() const { return 1; }

  /// Whether each step ends with a stage that can repay what the earlier ones have borrowed.
  virtual bool repays_loans() const { return false; }

  /// The step that it would like to take, if `offered` is allowed.
  virtual double preferred_step(const double offered) const { return offered; }

  virtual void try_step(Stages &stages, double dt) = 0;

  /// Empty if it has no local steps.
  virtual std::vector<ShuOsherStage> local_stages() const { return {}; }

  /// Returns the pairs of registers to swap, in order, once the result has become the current
  /// register, and the start the result register.
  virtual std::vector<std::pair<Register, Register>> accept() { return {}; }

  /// The registers that hold the past: two for each of its steps.
  std::vector<Register> past_registers() const;

  /// Whether later steps build on more than the result of this one.
  virtual bool keeps_past() const { return false; }

  /// The newest comes first. Clearing it makes a multistep method start again.
  std::vector<PastStep> past;

protected:
  static constexpr Register first_past_register = 3;
};

std::unique_ptr<Integrator> make_forward_euler();
std::unique_ptr<Integrator> make_ssp_rk3();
std::unique_ptr<Integrator> make_ssp_rk4();
std::unique_ptr<Integrator> make_ssp_multistep();

/// The second and third stage of SSP-RK3, once the result register holds the first.
void finish_ssp_rk3(Stages &stages, double dt);
} // namespace wform
