#pragma once

#include <wform/physics/hydro/state.h>

namespace wform
{
/// What sensors watch to tell smooth flow from rough: density, velocity and pressure.
template <class Number>
struct Sensed : Components<Sensed, Number, 5>
{
  /// The components that are positive, and so are their own scale.
  static constexpr std::array<unsigned int, 2> positives{0, 4};
};

WFORM_INLINE Sensed<Simd> sensed_in(const Primitive<Simd> &u)
{
  return {{copy_of(u.density), copy_of(u.velocity[0]), copy_of(u.velocity[1]),
           copy_of(u.velocity[2]), copy_of(u.pressure)}};
}

/// What their changes between two neighbours are measured against.
WFORM_INLINE Sensed<Simd> scales_of_sensed(const Primitive<Simd> &a, const Primitive<Simd> &b)
{
  const Simd sound = std::sqrt(std::min(a.signal_speed_squared, b.signal_speed_squared)) *
                     std::min(a.inverse_lorentz_squared, b.inverse_lorentz_squared);
  return {{std::min(a.density, b.density), sound, sound, sound, std::min(a.pressure, b.pressure)}};
}
} // namespace wform
