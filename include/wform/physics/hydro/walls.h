#pragma once

// The fluid at a boundary: its mirror images, and which way it moves.

#include <wform/physics/hydro/conversion.h>
#include <wform/physics/hydro/riemann_flux.h>

namespace wform
{
template <class Number>
struct WallFlux
{
  State<Number> flux;
  Number speed;
};

/// The Lax-Friedrichs flux between a state and its mirror image, taken in the rest frame of the
/// wall, which must move slower than light. No mass crosses, and the wall's pressure does the only
/// work.
template <class Number>
WFORM_INLINE WallFlux<Number> wall_flux(const State<Number> &w, const Primitive<Number> &u,
                                        const FacePoint<Number> &face)
{
  const Number &drift = face.drift;
  const auto seen_by_wall = [&](const Number &v) { return (v - drift) / (1. - v * drift); };

  const WaveSpeeds<Number> waves = wave_speeds(u, face.normal);
  const Number speed = std::max(seen_by_wall(waves.fastest), -seen_by_wall(waves.slowest));
  const Number v = dot(face.normal, u.velocity);
  const Number momentum =
      (w.energy() + u.pressure) * (1. - v * drift) * (v - drift) / (1. - drift * drift);
  const Number mirrored = u.pressure + momentum * (seen_by_wall(v) + speed);
  const Number pressure = std::max(mirrored, kept_tension * mirrored);

  const Vector<Number> force = scaled(pressure, face.normal);
  return {{{Number(0.), force[0], force[1], force[2], pressure * drift}},
          speed * (1. + std::abs(drift))};
}

/// The mirror image of a state in the rest frame of a wall.
inline State<double> reflected(State<double> w, const FacePoint<double> &wall, const Gas &gas,
                               const double composition)
{
  if (wall.drift == 0) {
    const double normal = dot(wall.normal, w.momentum());
    for (unsigned int a = 0; a < 3; ++a)
      w[1 + a] -= 2 * normal * wall.normal[a];
    return w;
  }

  Primitive<double> u = recover(gas, w, composition);
  const double excess = gas.enthalpy(u.density, u.pressure, composition).excess;
  const double kick =
      2 * (dot(wall.normal, u.velocity) - wall.drift) / (1 - wall.drift * wall.drift);
  const double slowing = 1 / (1 - kick * wall.drift);
  u.velocity = scaled(slowing, difference(u.velocity, scaled(kick, wall.normal)));
  u.inverse_lorentz_squared *= slowing * slowing;
  return conserved_state(u, excess);
}

/// The image under a reflection that multiplies each leg of the tetrad by its sign.
inline State<double> mirrored(const State<double> &w, const Point &signs)
{
  return {{w[0], signs[0] * w[1], signs[1] * w[2], signs[2] * w[3], w[4]}};
}

/// The part of a flux that a wall passes: a normal force, and its work.
inline State<double> through_wall(const State<double> &flux, const FacePoint<double> &wall)
{
  return dot(wall.normal, flux.momentum()) * pressure_flux(wall.unit_direction());
}

/// It has the sign of the velocity relative to the face.
WFORM_INLINE Simd outward_momentum(const State<Simd> &w, const Primitive<Simd> &u,
                                   const FacePoint<Simd> &face)
{
  return dot(face.normal, w.momentum()) - face.drift * (w.energy() + u.pressure);
}

/// This and the next need no recovery, as the velocity lies between m / E and half of that.
inline bool surely_leaves(const State<double> &w, const FacePoint<double> &face)
{
  const double normal = dot(face.normal, w.momentum()) / w.energy();
  return std::min(normal, normal / 2) > face.drift;
}

inline bool may_leave(const State<double> &w, const FacePoint<double> &face)
{
  return dot(face.normal, w.momentum()) > std::min(face.drift, 0.) * w.energy();
}
} // namespace wform
