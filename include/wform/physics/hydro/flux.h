#pragma once

// The flux of the W-form and its wave speeds (Wu 2017, eq. (18)). With e the tetrad and F the flux
// of special relativity, H^j / sqrt(gamma) = alpha e^j_a F^a - beta^j W / sqrt(gamma).

#include <wform/physics/direction.h>
#include <wform/physics/hydro/state.h>

namespace wform
{
/// The pressure whose flux a scheme must balance against the source.
template <class Number>
WFORM_INLINE const Number &isotropic_pressure(const Primitive<Number> &u)
{
  return u.pressure;
}

/// The flux of a unit of that pressure, with no matter.
template <class Number>
WFORM_INLINE State<Number> pressure_flux(const Direction<Number> &direction)
{
  const Vector<Number> &n = direction.normal;
  return {{Number(0.), n[0], n[1], n[2], direction.shift}};
}

template <class Number>
WFORM_INLINE State<Number> flux(const State<Number> &w, const Primitive<Number> &u,
                                const Direction<Number> &direction)
{
  const Vector<Number> &n = direction.normal;
  const Number &pressure = u.pressure;
  const Number normal_velocity = dot(n, u.velocity);
  const Number transport = normal_velocity - direction.shift;
  return {{transport * w[0], transport * w[1] + pressure * n[0], transport * w[2] + pressure * n[1],
           transport * w[3] + pressure * n[2], transport * w[4] + pressure * normal_velocity}};
}

template <class Number>
struct WaveSpeeds
{
  Number slowest;
  Number fastest;
};

/// The extreme signal speeds along a unit normal, for the Eulerian observer. With F the flux along
/// it, s W - F is in the closed cone for s >= fastest, and F - s W is for s <= slowest.
/// That is the Lax-Friedrichs splitting property (Wu 2017: Lemmas 3 and 5, eq. (15)).
template <class Number>
WFORM_INLINE WaveSpeeds<Number> wave_speeds(const Primitive<Number> &u,
                                            const Vector<Number> &normal)
{
  const Number v = dot(normal, u.velocity);
  const Number slack = 1. - u.signal_speed_squared;
  const Number k = u.signal_speed_squared * u.inverse_lorentz_squared;

  // 1 - v^2 is at least 1 - |velocity|^2, which is known without cancellation.
  const Number one_minus_v_squared = std::max(1. - v * v, u.inverse_lorentz_squared);
  const Number spread = std::sqrt(k * (slack * one_minus_v_squared + k));
  const Number scale = 1. / (slack + k);
  return {(slack * v - spread) * scale, (slack * v + spread) * scale};
}
} // namespace wform
