#pragma once

// A forward Euler step under a force f adds the momentum f dt, but only the work of the old
// velocity. The kinetic energy (f dt)^2 / 2 E that is missing comes out of the heat, and the later
// stages of a Runge-Kutta step give it back. Cold gas has no such heat, so it borrows the energy
// until then; see doc/conservation.md.

#include <wform/physics/hydro/admissible_set.h>
#include <wform/physics/hydro/source.h>

namespace wform
{
/// The source that a state would have without pressure. It turns and boosts the state, and changes
/// the heat only at second order in the step. The rest of the source vanishes with the pressure.
WFORM_INLINE State<Simd> dust_source(const State<Simd> &w, const Commutators<Simd> &commutators)
{
  Primitive<Simd> dust;
  dust.velocity = scaled(1. / w.energy(), w.momentum());
  dust.pressure = 0.;
  return source(w, dust, commutators, Direction<Simd>::zero());
}

/// The rate at which that source changes the velocity.
WFORM_INLINE Simd acceleration_by(const State<Simd> &dust, const State<Simd> &w)
{
  const Vector<Simd> acceleration = scaled(1. / w.energy(), dust.momentum());
  return std::sqrt(dot(acceleration, acceleration));
}

/// The most that an Euler step of `w` may borrow. With (f dt)^2 / 2 s E, the share s of the state
/// keeps its heat under the force. A step is 0.9 of its bound, which leaves s = 0.1 (doc/proof.md).
WFORM_INLINE Simd loan_limit(const State<Simd> &w, const State<Simd> &dust, const double dt)
{
  const Simd kick = dt * acceleration_by(dust, w);
  return 5. * kick * kick * w.energy();
}

/// The energy that a state asks for: none if it is admissible. Otherwise it goes as far inside the
/// cone as it lies outside, but gets no warmer than it was in `earlier`.
WFORM_INLINE Simd needed_loan(const State<Simd> &w, const State<Simd> &earlier)
{
  const Simd margin = cone_margin(w);
  const Simd target = std::max(std::min(-margin, cone_margin(earlier)), Simd(2 * safe_margin));
  const Simd need = w.energy() * (std::sqrt((1. - margin) / (1. - target)) - 1.);
  const Simd lacks_heat = std::min(std::min(w.mass(), w.energy()), safe_margin - margin);
  return if_positive(lacks_heat, need, Simd(0.));
}

WFORM_INLINE State<Simd> with_loan(State<Simd> w, const Simd &loan)
{
  w[4] += loan;
  return w;
}

/// The state with the same energy, slowed until it has the heat that the loan would give it. It
/// loses half of its kinetic energy at most.
WFORM_INLINE State<Simd> paid_from_motion(const State<Simd> &w, const Simd &loan)
{
  const Simd scale = 1. / w.energy();
  const State<Simd> unit = scale * w;
  const Simd squared = dot(unit.momentum(), unit.momentum());
  const Simd length = std::sqrt(unit.mass() * unit.mass() + squared);
  const Simd loss = scale * loan * (2. * length - scale * loan);
  const Simd factor = if_positive(std::min(std::min(loan, loss), squared),
                                  std::sqrt(std::max(1. - loss / squared, Simd(0.5))), Simd(1.));
  return {{w[0], factor * w[1], factor * w[2], factor * w[3], w[4]}};
}
} // namespace wform
