#pragma once

#include <wform/schemes/scheme.h>

namespace wform
{
/// A Runge-Kutta method that preserves strong stability, as a list of convex combinations of
/// forward Euler steps. What keeps those admissible keeps the whole step admissible.
class Integrator
{
public:
  static Integrator forward_euler();
  static Integrator ssp_rk3();

  /// A step leaves its result here, and the current register as it was.
  static constexpr Register result = 1;
  static constexpr unsigned int n_registers = 2;

  unsigned int n_stages() const { return stages.size(); }

  /// Tries a step from the current register, which has been prepared and gave `rates`. Returns
  /// the mass that enters through this rank's boundary faces.
  double try_step(Scheme &scheme, double time, double dt, Rates rates, StepReport &report) const;

private:
  struct Entry
  {
    double weight;

    /// The time of the stage's source, in steps.
    double time;
  };

  explicit Integrator(std::vector<Entry> stages) : stages(std::move(stages)) {}

  std::vector<Entry> stages;
};
} // namespace wform
