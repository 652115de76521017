#pragma once

#include <wform/physics/gas.h>

namespace wform
{
/// A state of a gas that is given as theta(rho, e), with theta = p / rho and e the specific
/// internal energy.
struct CaloricState
{
  Simd energy;
  Simd theta;

  /// rho dtheta/drho at fixed e.
  Simd by_density;

  /// dtheta/de at fixed rho, which is positive.
  Simd by_energy;

  /// The square of the sound speed, times h.
  WFORM_INLINE Simd stiffness() const { return theta * (1. + by_energy) + by_density; }

  WFORM_INLINE Simd sound_speed_squared() const { return stiffness() / (1. + energy + theta); }

  /// The square of the least speed that has the splitting property (Wu 2017, proof of Lemma 3).
  WFORM_INLINE Simd split_speed_squared() const
  {
    return (theta / energy) * (theta / (2. + energy));
  }

  WFORM_INLINE Simd signal_speed_squared() const
  {
    return std::min(std::max(sound_speed_squared(), split_speed_squared()), Simd(1.));
  }
};

/// A point of a cold curve, with the slopes of e and theta by log rho.
struct ColdPoint
{
  Simd energy;
  Simd theta;
  Simd energy_slope;
  Simd theta_slope;

  /// The state that has `heat` more energy, where theta has gained `thermal_theta`. That has the
  /// given slopes by log rho at fixed heat, and by the heat.
  WFORM_INLINE CaloricState heated(const Simd &heat, const Simd &thermal_theta,
                                   const Simd &by_density, const Simd &by_heat) const
  {
    return {energy + heat, theta + thermal_theta, theta_slope + by_density - by_heat * energy_slope,
            by_heat};
  }

  /// Where `value` is less than `cold_value`, replaces a state by the continuation p = p_c e / e_c.
  /// The two are e and e_c, or theta and theta_c. There p > 0 exactly if e > 0, so the admissible
  /// set is the cone, as in any gas.
  WFORM_INLINE CaloricState continued(const CaloricState &state, const Simd &value,
                                      const Simd &cold_value) const
  {
    const Simd lack = cold_value - value;
    if (!any_positive(lack))
      return state;
    const Simd share = value / cold_value;
    const Simd ratio = theta / energy;
    return {if_positive(lack, share * energy, state.energy),
            if_positive(lack, share * theta, state.theta),
            if_positive(lack, share * (theta_slope - ratio * energy_slope), state.by_density),
            if_positive(lack, ratio, state.by_energy)};
  }
};

/// A star on the cold curve strays to both sides of it by the truncation error. So a state counts
/// as below the curve if its pressure is less than this share of the curve's.
constexpr double clearly_below = 0.999;
} // namespace wform
