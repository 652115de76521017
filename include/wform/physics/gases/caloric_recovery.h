#pragma once

#include <wform/physics/gases/caloric_state.h>
#include <wform/physics/recovery.h>

namespace wform
{
/// Recovery for a gas that is given as theta(rho, e), by Newton's method for p inside a bracket.
/// The units and names are those of recovery.h.
///
/// A trial pressure implies M = D h, and so rho and e. The residual is the pressure of the gas
/// there, less the trial's. It is positive at p = 0. It is not at p^2 = y0, where the trial has a
/// split speed of 1, which no gas exceeds. Its slope at a root is v^2 c^2 - 1, so a causal gas has
/// just one. Unlike h(p, rho), it is nearly linear across a cold curve, and exactly so at rest.
class CaloricRecovery
{
public:
  /// The first guess is the pressure of an ideal gas, which should be what the gas tends to when
  /// hot.
  WFORM_INLINE void start(const IdealRecovery<Simd>::Constants &hot_gas, const State<Simd> &w)
  {
    total_energy = w.energy();
    const Simd inverse_energy = 1. / total_energy;
    const State<Simd> unit = inverse_energy * w;
    mass = unit.mass();
    momentum_squared = dot(unit.momentum(), unit.momentum());
    margin = cone_margin(w);
    density = energy = 0.;

    // These steps cost a fraction of those below, and nearly converge.
    IdealRecovery<Simd> guess;
    guess.start(hot_gas, w);
    guess.iterate(hot_gas);
    guess.iterate(hot_gas);
    const Simd above = std::sqrt(margin);
    root = {std::min(guess.finish(hot_gas, w).pressure * inverse_energy, above), above, 0., 1.};
  }

  /// Sets the density and the energy for the present pressure.
  WFORM_INLINE void imply()
  {
    const Simd &p = root.value;
    const Simd y = margin + p * (2. + p);
    const Simd implied = std::sqrt(mass * mass + y);
    const Simd inertia = 1. + p;
    const Simd shared = 1. / (inertia * (implied + mass));
    const Simd inverse_inertia = shared * (implied + mass);
    const Simd inverse_sum = shared * inertia;
    const Simd per_density = 1. / (mass * implied);

    unit_density = mass * implied * inverse_inertia;
    density = if_positive(root.active, total_energy * unit_density, density);
    trial_theta = p * inertia * per_density;
    inverse_h = mass * (mass * per_density);
    speed_squared = momentum_squared * inverse_inertia * inverse_inertia;

    // This is h - 1 - theta, in a form that keeps its digits in a cold gas.
    energy = if_positive(
        root.active,
        (margin * implied + p * (y * inverse_sum - mass * p)) * inverse_sum * per_density, energy);
  }

  /// Of the present trial. A lane that has finished keeps its last.
  Simd density;
  Simd energy;

  WFORM_INLINE bool is_finished() const { return !any_positive(root.active); }

  /// One step, given the gas at the present trial.
  WFORM_INLINE void iterate(const CaloricState &gas)
  {
    const Simd &p = root.value;
    const Simd residual = unit_density * gas.theta - p;
    const Simd slope =
        speed_squared * inverse_h * (gas.theta + gas.by_density + gas.by_energy * trial_theta) - 1.;

    // At rest in a very cold gas, p - step would cancel.
    const Simd newton = (unit_density * gas.theta - (slope + 1.) * p) / -slope;

    // The error after a step is about the square of v times its relative size.
    const Simd step = (newton - p) / std::min(newton, p);
    const Simd converged = if_positive(
        newton, last_newton_step * last_newton_step - speed_squared * step * step, Simd(0.));
    root.step(residual, newton, converged);
  }

  /// Given the gas at the last trial.
  WFORM_INLINE Primitive<Simd> finish(const CaloricState &gas, const State<Simd> &w) const
  {
    Primitive<Simd> u = primitives_at_pressure(w, mass, margin, root.value);
    u.signal_speed_squared = gas.signal_speed_squared();
    return u;
  }

private:
  Simd total_energy;
  Simd mass;
  Simd momentum_squared;
  Simd margin;
  BracketedNewton<Simd> root;

  Simd unit_density;
  Simd trial_theta;
  Simd inverse_h;
  Simd speed_squared;
};
} // namespace wform
