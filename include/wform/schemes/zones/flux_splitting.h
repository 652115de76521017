#pragma once

// The local Lax-Friedrichs flux splitting of finite differences (Shu and Osher 1988). In the
// characteristic variables of a face, the flux h of each wave is the sum of (h + a w) / 2, which
// goes up, and (h - a w) / 2, which goes down. This file finds the waves and their speeds a.

#include <wform/physics/description.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// The normal of a face along `d`, and two tangents.
WFORM_INLINE Matrix<Simd> normal_and_tangents(const Vector<Simd> &normal, const unsigned int d)
{
  // The tetrad is triangular, so the normal is never parallel to this leg.
  Vector<Simd> leg{Simd(0.), Simd(0.), Simd(0.)};
  leg[(d + 1) % 3] = 1.;
  Vector<Simd> tangent = cross(normal, leg);
  tangent = scaled(1. / std::sqrt(dot(tangent, tangent)), tangent);
  return {normal, tangent, cross(normal, tangent)};
}

/// From 0 to 1: whether a strong shock lies parallel to the normal of a face, in one of its two
/// zones. It rises from a pressure ratio of 5/3 between their transverse neighbours to 1 at a ratio
/// of 3. Both are empirical: lower ones smear more contacts and shear layers, and higher ones leave
/// more shocks open to the carbuncle.
WFORM_INLINE Simd shock_beside(const BlockState &state, const Place above, const unsigned int d)
{
  const auto pressure_at = [&](const Place place) __attribute__((always_inline))
  {
    return copy_of(isotropic_pressure(state.primitives[place]));
  };
  Simd change = 0.;
  for (unsigned int e = 0; e < state.block.dimension; ++e)
    for (const Place place : {above - state.block.strides[d], above})
      if (e != d)
        change = std::max(change, relative_change(pressure_at(place - state.block.strides[e]),
                                                  pressure_at(place + state.block.strides[e])));
  return unit_clamp(4. * change - 1.);
}

/// For a SIMD value of faces along `d`. `above` is the place of the zones above them.
struct FluxSplitting
{
  WFORM_INLINE FluxSplitting(const BlockState &state, const Place above, const unsigned int d,
                             const FacePoint<Simd> &face)
      : waves(waves_between(load(state.values, above - state.block.strides[d]),
                            state.primitives[above - state.block.strides[d]],
                            load(state.values, above), state.primitives[above],
                            normal_and_tangents(face.normal, d))),
        speeds(splitting_speeds(state.primitives[above - state.block.strides[d]],
                                state.primitives[above], face))
  {
    // Along a shock, the waves that move with the gas would have next to no dissipation, and grow
    // into a carbuncle. There all get the largest speed, after the H-correction of Sanders, Morano
    // and Druguet (1998).
    if (const Simd level = shock_beside(state, above, d); any_positive(level)) {
      Simd fastest = 0.;
      for (const Simd &speed : speeds.values)
        fastest = std::max(fastest, speed);
      for (Simd &speed : speeds.values)
        speed += level * (fastest - speed);
    }
  }

  Characteristics<Simd> waves;
  Waves<Simd> speeds;
};
} // namespace wform
