#pragma once

#include <wform/physics/connection.h>
#include <wform/physics/hydro/state.h>

namespace wform
{
/// With the stress-energy tensor split into rho h u u + p g, and the pressure terms (A, B),
///
///   force = -(E + p) gravity + strain m + (twist v) x m,
///   S / sqrt(gamma) = (0, force + p A, v . force + p B).
///
/// This is the source of Wu 2017, eq. (18), with the factor Sigma that doc/method.md adds.
template <class Number>
WFORM_INLINE State<Number> source(const State<Number> &w, const Primitive<Number> &u,
                                  const Commutators<Number> &commutators,
                                  const Direction<Number> &pressure_terms)
{
  const Vector<Number> m = w.momentum();
  const Number inertia = w.energy() + u.pressure;

  Vector<Number> force = times(commutators.strain, m);
  for (unsigned int a = 0; a < 3; ++a)
    force[a] -= inertia * commutators.gravity[a];
  const Vector<Number> turning = cross(times(commutators.twist, u.velocity), m);

  State<Number> result = State<Number>::zero();
  result[0] = 0.;
  for (unsigned int a = 0; a < 3; ++a)
    result[1 + a] = force[a] + turning[a] + u.pressure * pressure_terms.normal[a];
  result[4] = dot(u.velocity, force) + u.pressure * pressure_terms.shift;
  return result;
}

template <class Number>
WFORM_INLINE State<Number> source(const State<Number> &w, const Primitive<Number> &u,
                                  const Connection<Number> &connection)
{
  return source(w, u, connection, connection.pressure_terms);
}
} // namespace wform
