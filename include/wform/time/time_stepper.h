#pragma once

#include <wform/schemes/discretization.h>
#include <wform/time/integrator.h>
#include <wform/time/progress.h>
#include <wform/time/step_control.h>

namespace wform
{
struct TimeSettings
{
  enum class Method { automatic, forward_euler, ssp_rk3 };

  Section section;
  Parameter<double> step_factor = section.declare<double>(
      "Step factor", "1", "The step as a fraction of the one that the program would take.");
  Choice<StepRule> step_rule = section.declare_choice<StepRule>(
      "Step rule", "stable", {"stable", "proved"},
      "DG steps at its stability limit and redoes a step if a mean fails, or takes the shorter "
      "step for which none can. The first-order scheme always takes its proved step.");
  Choice<Method> integrator = section.declare_choice<Method>(
      "Integrator", "automatic", {"automatic", "forward euler", "ssp rk3"},
      "'automatic' is forward Euler for the first-order scheme in 'minkowski', and otherwise "
      "SSP-RK3.");
};

/// The integrator that the settings ask for. Throws an InputError if it does not suit the scheme.
Integrator choose_integrator(const TimeSettings &settings, Method scheme,
                             const Spacetime &spacetime);

/// Advances a scheme step by step. All ranks make each call, and all throw a RunError together if
/// the run cannot go on; the current register then holds the last good state.
class TimeStepper
{
public:
  TimeStepper(const Discretization &discretization, Integrator integrator, double step_factor);

  /// Sets the initial data. Throws an InputError if they are unphysical.
  void initialize();

  /// In place of initialize(), for a solution that is restored. `progress` is the reduced one.
  void resume(const Progress &progress, double step_ceiling);

  double step_ceiling() const { return control.longest_step(); }

  /// Limits the current solution and computes its fluxes. Comes before each step.
  void prepare();

  /// After prepare(). Infinite if nothing moves.
  double next_step() const;

  /// Takes one step, which ends at `stop` at the latest.
  void step(double stop);

  Progress &progress() { return state; }

private:
  [[noreturn]] void give_up(const std::string &cause) const;

  /// The message of the rank whose failure has the given share.
  std::string message_for(const StepReport &report, double share) const;

  const Discretization &discretization;
  Integrator integrator;
  double step_factor;
  Communicator communicator;

  StepControl control;
  Progress state;

  /// From prepare(), with the inverse step of all ranks.
  Rates rates;
};
} // namespace wform
