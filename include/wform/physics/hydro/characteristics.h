#pragma once

// The five waves of special relativistic flow along a normal n, about a reference state.
//
// With I = E + p, a sound wave of speed s and pressure dp carries the velocity
// dp (n - s v) / (I (s - n.v)) and the density dp / (h c^2). What remains of a change is the
// entropy wave and the two shear waves, which move with the gas.

#include <wform/physics/hydro/flux.h>

namespace wform
{
/// A guess of dp / d(rho e) at fixed density, from Gamma = rho h c^2 / p. It is exact for an ideal
/// gas. Nuclear matter owes a Gamma above 2 to its cold pressure, and with Gamma - 1 for the ratio,
/// finite differences would grow a sawtooth at the centre of a star. The 1% is room for rounding.
template <class Number>
WFORM_INLINE Number thermal_ratio(const Number &index)
{
  return std::min(std::max(index - 1., Number(1e-3)), Number(1.01));
}

/// A number for each wave, such as its amplitude, which has no units, or its speed.
template <class Number>
struct Waves : Components<Waves, Number, n_components>
{};

template <class Number>
class Characteristics
{
public:
  /// The components of Waves.
  enum Wave : unsigned int { slow_sound, entropy, first_shear, second_shear, fast_sound };

  /// `enthalpy` is rho h. `axes` are the normal and two tangents, all orthonormal. The signal speed
  /// stands in for that of sound, and the gas for one whose h depends on p / rho alone. Where they
  /// differ, decompose() and recompose() are still each other's inverse.
  WFORM_INLINE Characteristics(const Primitive<Number> &u, const Number &enthalpy,
                               const Matrix<Number> &axes)
      : axes(axes), velocity(u.velocity), along(times(axes, u.velocity)), density(u.density),
        pressure(u.pressure), enthalpy(enthalpy),
        inverse_lorentz_squared(u.inverse_lorentz_squared),
        lorentz_squared(1. / inverse_lorentz_squared), lorentz(std::sqrt(lorentz_squared)),
        inverse_enthalpy(1. / enthalpy), inverse_density(1. / density),
        inverse_pressure(1. / pressure)
  {
    const Number c_squared = u.signal_speed_squared;
    const Number theta = pressure * inverse_enthalpy;
    const Number index = c_squared * enthalpy * inverse_pressure;
    inverse_index = 1. / index;
    heat_capacity = 1. / thermal_ratio(index);
    thermal = heat_capacity * c_squared;

    const Number slack = 1. - c_squared;
    const Number k = c_squared * inverse_lorentz_squared;
    pressure_gain = 1. / (heat_capacity * (slack + k));

    const Number across = inverse_lorentz_squared + along[1] * along[1] + along[2] * along[2];
    const Number spread = std::sqrt(k * (slack * across + k));
    for (const unsigned int side : {0, 1}) {
      // The inverse of s - n.v, and the velocity of the wave for dp = p.
      const Number inverse_drift = (slack + k) / ((side == 0 ? -spread : spread) - k * along[0]);
      const Number push = theta * inverse_lorentz_squared;
      normal_velocity[side] = push * (across * inverse_drift - along[0]);
      drag[side] = push * (along[0] * inverse_drift + 1.);
    }
    inverse_gap = 1. / (normal_velocity[1] - normal_velocity[0]);
  }

  /// The amplitudes of a change of the state.
  WFORM_INLINE Waves<Number> decompose(const State<Number> &change) const
  {
    const Vector<Number> m = change.momentum();
    const Number speed_squared = 1. - inverse_lorentz_squared;
    const Number work = dot(velocity, m) - speed_squared * change.energy();
    const Number relative_mass =
        change.mass() * inverse_density * lorentz * inverse_lorentz_squared;
    const Number dp =
        pressure_gain * (inverse_lorentz_squared * change.energy() - (1. + thermal) * work -
                         (1. - thermal) * enthalpy * relative_mass);

    const Number per_inertia = inverse_enthalpy * inverse_lorentz_squared;
    Vector<Number> dv = times(axes, m);
    for (unsigned int a = 0; a < 3; ++a)
      dv[a] = per_inertia * (dv[a] - along[a] * (change.energy() + dp));

    const Number sound = dp * inverse_pressure;
    const Number fast = (dv[0] - normal_velocity[0] * sound) * inverse_gap;
    const Number slow = (normal_velocity[1] * sound - dv[0]) * inverse_gap;
    const Number dragged = slow * drag[0] + fast * drag[1];
    const Number relative_lorentz = (work - speed_squared * dp) * inverse_enthalpy;
    return {{slow, relative_mass - relative_lorentz - inverse_index * sound,
             lorentz * (dv[1] + along[1] * dragged), lorentz * (dv[2] + along[2] * dragged), fast}};
  }

  /// The change of the state that has these amplitudes.
  WFORM_INLINE State<Number> recompose(const Waves<Number> &waves) const
  {
    const Number sound = waves[slow_sound] + waves[fast_sound];
    const Number dragged = waves[slow_sound] * drag[0] + waves[fast_sound] * drag[1];
    const Number inverse_lorentz = lorentz * inverse_lorentz_squared;
    const Vector<Number> dv{waves[slow_sound] * normal_velocity[0] +
                                waves[fast_sound] * normal_velocity[1],
                            inverse_lorentz * waves[first_shear] - along[1] * dragged,
                            inverse_lorentz * waves[second_shear] - along[2] * dragged};

    const Number dp = pressure * sound;
    const Number relative_density = waves[entropy] + inverse_index * sound;
    const Number relative_lorentz = lorentz_squared * dot(along, dv);
    const Number d_inertia =
        lorentz_squared * (enthalpy * ((1. - thermal) * relative_density + 2. * relative_lorentz) +
                           (heat_capacity + 1.) * dp);

    State<Number> change = State<Number>::zero();
    change[0] = density * lorentz * (relative_density + relative_lorentz);
    for (unsigned int a = 0; a < 3; ++a)
      change[1 + a] = velocity[a] * d_inertia +
                      enthalpy * lorentz_squared *
                          (axes[0][a] * dv[0] + axes[1][a] * dv[1] + axes[2][a] * dv[2]);
    change[4] = d_inertia - dp;
    return change;
  }

private:
  Matrix<Number> axes;
  Vector<Number> velocity;

  /// The velocity along the axes.
  Vector<Number> along;

  Number density;
  Number pressure;
  Number enthalpy;
  Number inverse_lorentz_squared;
  Number lorentz_squared;
  Number lorentz;
  Number inverse_enthalpy;
  Number inverse_density;
  Number inverse_pressure;

  /// 1 / Gamma, and 1 / thermal_ratio().
  Number inverse_index;
  Number heat_capacity;

  /// -d ln h / d ln rho at constant pressure.
  Number thermal;

  Number pressure_gain;

  /// For the two sound waves: the change of n.v, and minus the relative change of the rest of v.
  std::array<Number, 2> normal_velocity;
  std::array<Number, 2> drag;
  Number inverse_gap;
};

/// The waves of a reference gas that is at least lukewarm, against its kinetic energy. In a colder
/// one the truncation error of the pressure, about a percent of that energy on a coarse mesh, would
/// swamp all waves, and with them the density. Any
/// basis is consistent, and the fluid is not touched.
template <class Number>
WFORM_INLINE Characteristics<Number> waves_for_weno(Primitive<Number> u, Number enthalpy,
                                                    const Matrix<Number> &axes)
{
  const Number added =
      std::max(0.01 * u.density * (1. - u.inverse_lorentz_squared) - u.pressure, Number(0.));
  if (any_positive(added)) {
    const Number index = u.signal_speed_squared * enthalpy / u.pressure;
    u.pressure += added;
    enthalpy += added * index / thermal_ratio(index);
    u.signal_speed_squared =
        if_positive(added, index * u.pressure / enthalpy, u.signal_speed_squared);
  }
  return {u, enthalpy, axes};
}

/// rho h.
template <class Number>
WFORM_INLINE Number enthalpy_density(const State<Number> &w, const Primitive<Number> &u)
{
  return (w.energy() + u.pressure) * u.inverse_lorentz_squared;
}

/// The characteristic basis of one state.
WFORM_INLINE Characteristics<Simd> waves_at(const State<Simd> &w, const Primitive<Simd> &u,
                                            const Matrix<Simd> &axes)
{
  return waves_for_weno(u, enthalpy_density(w, u), axes);
}

/// The characteristic basis of an average of two states.
WFORM_INLINE Characteristics<Simd> waves_between(const State<Simd> &w_a, const Primitive<Simd> &a,
                                                 const State<Simd> &w_b, const Primitive<Simd> &b,
                                                 const Matrix<Simd> &axes)
{
  const Simd enthalpy_a = enthalpy_density(w_a, a);
  const Simd enthalpy_b = enthalpy_density(w_b, b);
  // The velocities are weighted by sqrt(E + p), as by sqrt(rho) in Roe (1981). With a plain mean,
  // a shear layer in a hot gas would project onto the sound waves.
  const Simd share =
      1. / (1. + std::sqrt((w_a.energy() + a.pressure) / (w_b.energy() + b.pressure)));
  const Vector<Simd> slip{b.velocity[0] - a.velocity[0], b.velocity[1] - a.velocity[1],
                          b.velocity[2] - a.velocity[2]};
  Primitive<Simd> mean{0.5 * (a.density + b.density),
                       {},
                       0.5 * (a.pressure + b.pressure),
                       (1. - share) * (a.inverse_lorentz_squared + share * dot(slip, slip)) +
                           share * b.inverse_lorentz_squared,
                       (enthalpy_a * a.signal_speed_squared + enthalpy_b * b.signal_speed_squared) /
                           (enthalpy_a + enthalpy_b)};
  for (unsigned int k = 0; k < 3; ++k)
    mean.velocity[k] = (1. - share) * a.velocity[k] + share * b.velocity[k];
  return waves_for_weno(mean, 0.5 * (enthalpy_a + enthalpy_b), axes);
}

/// The speed with which each wave's flux is split: the larger of its speeds in the two zones.
WFORM_INLINE Waves<Simd> splitting_speeds(const Primitive<Simd> &a, const Primitive<Simd> &b,
                                          const FacePoint<Simd> &face)
{
  const auto larger = [&](const Simd &x, const Simd &y) {
    return std::max(std::abs(x - face.drift), std::abs(y - face.drift));
  };
  const WaveSpeeds<Simd> below = wave_speeds(a, face.normal);
  const WaveSpeeds<Simd> above = wave_speeds(b, face.normal);
  const Simd slow = larger(below.slowest, above.slowest);
  const Simd fast = larger(below.fastest, above.fastest);
  const Simd gas = larger(dot(face.normal, a.velocity), dot(face.normal, b.velocity));
  return {{slow, gas, gas, gas, fast}};
}
} // namespace wform
