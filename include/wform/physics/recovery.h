#pragma once

// Primitive recovery, from the state alone and in units of its energy.
//
// With E = 1, the margin y0 = 1 - D^2 - m^2 holds all the cancellation that the problem has. From
// (1 + p)^2 - m^2 = (D h)^2, the pressure solves
//
//   D^2 (h^2 - 1) = y0 + p (2 + p),   1 / Lorentz factor = D h / (1 + p),
//
// in which all terms are positive. Each lane stops on its own, so its result does not depend on
// the other lanes.

#include <wform/physics/admissible_set.h>
#include <wform/physics/gas.h>

namespace wform
{
/// Newton's error after a step of this relative size is at the level of rounding.
constexpr double last_newton_step = 1e-8;

/// Recovery for the ideal gas, in three parts so that a caller can interleave many states.
///
/// With kappa = Gamma / (Gamma - 1), the unknown t = D (h - 1) solves
///
///   P(t)^2 + t (a t + b) = y0,   P(t) = t (c t + d) - y0,
///
/// for the coefficients below, and P is the pressure. The left side is convex and rises where
/// P >= 0, and the first guess lies above the root, so the iteration falls straight to it.
template <class Number>
class IdealRecovery
{
public:
  struct Constants
  {
    explicit Constants(const double gamma)
        : gamma(gamma), inverse_kappa((gamma - 1) / gamma), a((2 - gamma) / gamma), c(1 / gamma)
    {}

    double gamma;
    double inverse_kappa;
    double a;
    double c;
  };

  WFORM_INLINE void start(const Constants &k, const State<Number> &w)
  {
    inverse_energy = 1. / w.energy();
    State<Number> unit = inverse_energy * w;
    unit[4] = 1.;
    mass = unit.mass();
    margin = cone_form(unit);

    // The root without P^2, and the bound that follows from p <= (Gamma - 1) E.
    const Number half_b = k.c * mass;
    t = std::min(margin / (half_b + std::sqrt(half_b * half_b + k.a * margin)), k.gamma - mass);
    active = 1.;
  }

  /// One Newton step. The result is positive in the lanes that need another.
  WFORM_INLINE Number iterate(const Constants &k)
  {
    const Number b = (2 * k.c) * mass;
    const Number inner = k.c * t + (1 + k.c) * mass;
    const Number p = t * inner - margin;
    const Number linear = k.a * t + b;
    const Number residual = p * p + (t * linear - margin);
    const Number slope = (p + p) * (inner + k.c * t) + (linear + k.a * t);
    const Number step = active * (residual / slope);
    t -= step;
    active = if_less(last_newton_step * t, step, Number(1.), Number(0.));
    return active;
  }

  WFORM_INLINE Primitive<Number> finish(const Constants &k, const State<Number> &w) const
  {
    const Number mass_enthalpy = mass + t;
    const Number inertia = 1. + (t * (k.c * t + (1 + k.c) * mass) - margin);
    const Number shared = 1. / (inertia * mass_enthalpy);
    const Number inverse_inertia = shared * mass_enthalpy;
    const Number inverse_lorentz = mass_enthalpy * inverse_inertia;
    return {w.mass() * inverse_lorentz, scaled(inverse_inertia * inverse_energy, w.momentum()),
            k.inverse_kappa * t * inverse_lorentz * w.energy(), inverse_lorentz * inverse_lorentz,
            (k.gamma - 1) * t * shared * inertia};
  }

private:
  Number inverse_energy;
  Number mass;
  Number margin;
  Number t;
  Number active;
};

/// The least signal speed, squared, that the splitting property is proved for in a general gas.
template <class Number>
WFORM_INLINE Number signal_speed_squared(const Enthalpy<Number> &h, const Number &theta)
{
  const Number internal_energy = h.excess - theta;
  const Number splitting = (theta / internal_energy) * (theta / (2. + internal_energy));
  return std::min(std::max(sound_speed_squared(h, theta), splitting), Number(1.));
}

/// Recovery for any gas, by Newton's method for p inside a bracket. `law.evaluate(rho, p)` gives
/// the Enthalpy. The parts are those of IdealRecovery.
template <class Number>
class GeneralRecovery
{
public:
  template <class Law>
  WFORM_INLINE void start(const Law &, const State<Number> &w)
  {
    energy = w.energy();
    mass = w.mass() / energy;
    margin = cone_margin(w);
    p = margin * (1. / 3); // Exact for a cold monatomic gas, and for a hot one at rest.
    below = 0.;
    above = 1.;
    active = 1.;
  }

  template <class Law>
  WFORM_INLINE Number iterate(const Law &law)
  {
    const Number y = margin + p * (2. + p);
    const Number mass_enthalpy = std::sqrt(mass * mass + y);
    const Number inertia = 1. + p;
    const Enthalpy<Number> h = law.evaluate(energy * mass * mass_enthalpy / inertia, energy * p);

    // The residual is D h(p, rho) less the D h that the state implies. Its slope is by log p.
    const Number residual = mass * h.excess - y / (mass_enthalpy + mass);
    const Number implied_slope = p * inertia / mass_enthalpy;
    const Number density_slope = implied_slope / mass_enthalpy - p / inertia;
    const Number slope = mass * (h.by_pressure + h.by_density * density_slope) - implied_slope;

    below = if_positive(residual, below, p);
    above = if_positive(residual, p, above);
    const Number step = residual / slope;
    const Number newton = p - p * step;
    const Number middle = if_positive(below, std::sqrt(below * above), 0.01 * above);
    const Number converged = last_newton_step - std::abs(step);
    const Number inside = std::min(newton - below, above - newton);
    const Number next = if_positive(converged, newton, if_positive(inside, newton, middle));

    p = if_positive(active, next, p);
    active = if_positive(converged, Number(0.), active);
    active = if_less(4 * ulp * above, above - below, active, Number(0.));
    return active;
  }

  template <class Law>
  WFORM_INLINE Primitive<Number> finish(const Law &law, const State<Number> &w) const
  {
    const Number inverse_inertia = 1. / (1. + p);
    const Number inverse_lorentz = std::sqrt(mass * mass + margin + p * (2. + p)) * inverse_inertia;
    const Number density = w.mass() * inverse_lorentz;
    const Number pressure = energy * p;
    return {density, scaled(inverse_inertia / energy, w.momentum()), pressure,
            inverse_lorentz * inverse_lorentz,
            signal_speed_squared(law.evaluate(density, pressure), pressure / density)};
  }

private:
  Number energy;
  Number mass;
  Number margin;
  Number p;
  Number below;
  Number above;
  Number active;
};

/// Recovers `n` states with one of the classes above, several at a time to hide the latency of
/// the divisions.
template <template <class> class Recovery, class Constants, class Number>
void recover_all(const Constants &constants, const std::size_t n, const StateArray<Number> states,
                 Primitive<Number> *primitives)
{
  constexpr std::size_t group_size = 16;
  constexpr unsigned int most_iterations = 200;

  std::array<Recovery<Number>, group_size> group;
  for (std::size_t first = 0; first < n; first += group_size) {
    const std::size_t size = std::min(group_size, n - first);
    for (std::size_t i = 0; i < size; ++i)
      group[i].start(constants, states[first + i]);

    for (unsigned int iteration = 0; iteration < most_iterations; ++iteration) {
      Number unfinished = 0.;
      for (std::size_t i = 0; i < size; ++i)
        unfinished += group[i].iterate(constants);
      if (!any_positive(unfinished))
        break;
    }

    for (std::size_t i = 0; i < size; ++i)
      primitives[first + i] = group[i].finish(constants, states[first + i]);
  }
}
} // namespace wform
