#pragma once

// In cold flow, sound alone would allow steps that resolve neither the shear nor the orbit.

#include <wform/physics/connection.h>
#include <wform/physics/hydro/state.h>

namespace wform
{
/// The inverse of the step in which the source turns the gas's momentum by a quarter of a radian.
/// On a circular orbit that makes 25 steps or more, and an epicycle is followed to 1% in each.
WFORM_INLINE Simd orbit_rate(const Primitive<Simd> &u, const Commutators<Simd> &commutators)
{
  const Vector<Simd> turning = times(commutators.twist, u.velocity);
  return 4. * std::sqrt(dot(turning, turning));
}

/// The inverse of the step in which the speed that gas gains is the most that the step allows.
/// `response` is the inverse step for a unit of speed. Without this bound, cold gas at rest would
/// take a step of any length, and fall through many cells in it.
WFORM_INLINE Simd fall_rate(const Simd &acceleration, const Simd &response)
{
  return std::sqrt(acceleration * response);
}

/// The speed that a change of the velocity counts as, beside those of the waves. It is their
/// velocity relative to the mean, so that no shock is made to look faster than it is.
WFORM_INLINE Simd slip_speed(const Primitive<Simd> &a, const Primitive<Simd> &b)
{
  const Vector<Simd> slip{a.velocity[0] - b.velocity[0], a.velocity[1] - b.velocity[1],
                          a.velocity[2] - b.velocity[2]};
  return 0.5 * std::sqrt(dot(slip, slip));
}

/// An error of the velocity makes heat in proportion to the slip across a cell. From an eighth of
/// the sound speed on, the gas must change by this much less in a local step. With half of that
/// factor, cold infall still keeps its entropy to a thousandth; with an eighth, it triples it.
WFORM_INLINE Simd caution_for_slip(const Simd &slip, const Primitive<Simd> &mean)
{
  return std::max(8. * slip / std::sqrt(mean.signal_speed_squared), Simd(1.));
}
} // namespace wform
