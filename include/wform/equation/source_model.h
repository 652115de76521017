#pragma once

#include <wform/problems/problem.h>

namespace wform
{
/// Heating and forces: the four-force Lambda u + f, which may be far faster than any wave.
class Source
{
public:
  /// The spacetime and the gas outlive the source.
  struct Context
  {
    unsigned int dimension;           ///< That of the run: 1, 2 or 3.
    const Spacetime &spacetime;       ///< The metric.
    const Gas &gas;                   ///< The equation of state.
    std::vector<std::string> tracers; ///< The names, in the order of Sample::tracers.
  };

  /// The gas at an event.
  struct Sample
  {
    Point position;        ///< In the coordinates of the run.
    double time;           ///< The coordinate time.
    Fluid fluid;           ///< Always physical, but often only a trial state.
    const double *tracers; ///< One value for each.
  };

  /// What acts on it.
  struct Terms
  {
    /// Lambda: the energy gained per volume and proper time in the gas's own frame.
    double heating = 0;

    /// The contravariant force per volume that the Eulerian observer sees. wform adds its work.
    Point force{};
  };

  virtual ~Source() = default;

  /// Sets the terms for each sample. They start at zero, and must depend on that sample alone.
  virtual void evaluate(const std::vector<Sample> &samples, std::vector<Terms> &terms) const = 0;

  /// True if the terms are always zero, so that nothing need be done.
  virtual bool vanishes() const { return false; }

  /// False promises that the terms do not depend on Sample::time. Long steps are then cheaper.
  virtual bool depends_on_time() const { return true; }

  /// False promises that the force is zero everywhere, which lets a run split off all of the
  /// source.
  virtual bool has_force() const { return true; }

  /// The parameter to blame for a heating that is not finite.
  virtual std::string heating_parameter() const { return "Source/Model"; }

  /// The same for a force.
  virtual std::string force_parameter() const { return "Source/Model"; }
};
} // namespace wform
