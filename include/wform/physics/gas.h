#pragma once

#include <wform/base/registry.h>
#include <wform/physics/phase_transitions.h>
#include <wform/physics/state.h>

#include <limits>
#include <optional>

namespace wform
{
/// The specific enthalpy h(p, rho) at a state, with its logarithmic derivatives.
template <class Number>
struct Enthalpy
{
  /// h - 1, which must keep its digits in a cold gas.
  Number excess;

  /// p dh/dp
  Number by_pressure;

  /// rho dh/drho
  Number by_density;
};

/// The square of the sound speed, with theta = p / rho.
template <class Number>
WFORM_INLINE Number sound_speed_squared(const Enthalpy<Number> &h, const Number &theta)
{
  return -h.by_density * theta / ((1. + h.excess) * (h.by_pressure - theta));
}

/// In place of a composition, this stands for the one that the gas has without its tracer.
constexpr double default_composition = std::numeric_limits<double>::quiet_NaN();

/// An equation of state. Derive a new one from GasLaw, which needs only h(p, rho).
///
/// A gas supplies thermodynamics, on which each equation builds its own recovery. recover() and the
/// two calls after it are those of hydrodynamics, which a gas may override with faster ones.
///
/// The signal speed that a gas puts into its primitives is at least the sound speed, and large
/// enough for the splitting property that wave_speeds() states.
///
/// If a gas has a composition() Y, it reads Y from `scalar(0)` of the states or the variables that
/// it is given. No other gas may touch that, and none may write it.
class Gas
{
public:
  /// What a gas is constructed from, besides its settings.
  struct Context
  {
    /// The names of the tracers of the run.
    std::vector<std::string> tracers = {};
  };

  virtual ~Gas() = default;

  /// h and its derivatives, at a positive density and pressure.
  virtual Enthalpy<double> enthalpy(double density, double pressure) const = 0;

  /// The same at a given composition, which a gas without one ignores.
  Enthalpy<double> enthalpy(const double density, const double pressure,
                            const double composition) const
  {
    return enthalpy_of_mixture(density, pressure, composition);
  }

  /// Up to `chunk` SIMD values of states, for enthalpies().
  struct Samples
  {
    static constexpr std::size_t chunk = 16; ///< So many fit the first-level cache.

    std::size_t size;                  ///< How many are in use.
    const Simd *compositions;          ///< To be read only by a gas that has a composition.
    std::array<Simd, chunk> densities; ///< Of rest mass.
    std::array<Simd, chunk> pressures; ///< Positive, like the densities.
    std::array<Enthalpy<Simd>, chunk> enthalpies; ///< The results.
  };

  /// Sets the enthalpies. The default calls enthalpy() for each lane.
  virtual void enthalpies(Samples &samples) const;

  /// The primitives of `n` admissible states.
  virtual void recover(std::size_t n, StateArray<Simd> states, Primitive<Simd> *primitives) const;

  /// The reverse: given all of the primitives but the signal speed, sets that and the states.
  virtual void complete(std::size_t n, Primitive<Simd> *primitives, StateArray<Simd> states) const;

  /// The states of `n` sets of variables, and their primitives unless those are null. The states
  /// may replace the variables.
  virtual void from_variables(std::size_t n, VariableArray<Simd> variables, StateArray<Simd> states,
                              Primitive<Simd> *primitives) const;

  /// Gamma, if this is the ideal gas.
  virtual std::optional<double> adiabatic_index() const { return {}; }

  /// Whether h is a function of theta = p / rho alone.
  virtual bool depends_on_theta_alone() const { return false; }

  /// The name of the tracer on which h depends, if there is one.
  virtual std::optional<std::string> composition() const { return {}; }

  /// The gas without heat, at its default composition. Null if it then has no pressure.
  virtual std::shared_ptr<const ColdCurve> cold_curve() const { return {}; }

  /// Those of the cold curve. Null if it has none.
  virtual const PhaseTransitions *phase_transitions() const { return nullptr; }

  /// The names of the regions, such as "below_cold_curve", into which the gas has been continued
  /// beyond its physics or its data. The summary gives the share of the mass in each.
  virtual std::vector<std::string> continued_regions() const { return {}; }

  /// Numbers that it has derived from its input and that the user should know, with their keys in
  /// the summary.
  virtual std::vector<std::pair<std::string, double>> figures() const { return {}; }

  /// Whole lines about its input, for the start of the log.
  virtual std::string remarks_for_log() const { return {}; }

  /// The pressure at a temperature in MeV, if the gas has temperatures of its own.
  virtual std::optional<double> pressure_at_temperature(double /*density*/, double /*temperature*/,
                                                        double /*composition*/) const
  {
    return {};
  }

  /// Bit i is set if the state lies in region i of continued_regions().
  virtual unsigned int regions_of(double /*density*/, double /*pressure*/,
                                  double /*composition*/) const
  {
    return 0;
  }

protected:
  /// A gas with a composition overrides this. It has a name of its own, since compilers warn of a
  /// class that overrides only one of two virtual overloads.
  virtual Enthalpy<double> enthalpy_of_mixture(const double density, const double pressure,
                                               double /*composition*/) const
  {
    return enthalpy(density, pressure);
  }
};
} // namespace wform
