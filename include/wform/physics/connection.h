#pragma once

// What a source needs to know of the metric.

#include <wform/physics/direction.h>

namespace wform
{
/// The commutators of the tetrad, times the lapse; see commutators_of().
template <class Number>
struct Commutators
{
  Vector<Number> gravity;
  Matrix<Number> strain;
  Matrix<Number> twist;
};

/// Their image under a reflection that multiplies each leg of the tetrad by its sign.
template <class Number>
WFORM_INLINE Commutators<Number> mirrored(const Commutators<Number> &x, const Vector<Number> &signs)
{
  // A loop over points can keep the products of the signs.
  const auto row = [&](const Number &sign, const Vector<Number> &v) __attribute__((always_inline))
  {
    return Vector<Number>{sign * signs[0] * v[0], sign * signs[1] * v[1], sign * signs[2] * v[2]};
  };
  // The first index of the twist is that of an axial vector.
  return {row(1., x.gravity),
          {row(signs[0], x.strain[0]), row(signs[1], x.strain[1]), row(signs[2], x.strain[2])},
          {row(signs[1] * signs[2], x.twist[0]), row(signs[2] * signs[0], x.twist[1]),
           row(signs[0] * signs[1], x.twist[2])}};
}

template <class Number>
struct Connection : Commutators<Number>
{
  /// The divergence of the Direction field over sqrt(gamma), less the rate of expansion in the
  /// shift: the A and B of doc/proof.md. With a scheme's own discrete divergence, a uniform
  /// pressure exerts no force, to rounding: the scheme is well-balanced for it.
  Direction<Number> pressure_terms;
};

inline void set_lane(Connection<Simd> &all, const unsigned int lane, const Connection<double> &one)
{
  for (unsigned int a = 0; a < 3; ++a) {
    all.gravity[a][lane] = one.gravity[a];
    for (unsigned int b = 0; b < 3; ++b) {
      all.strain[a][b][lane] = one.strain[a][b];
      all.twist[a][b][lane] = one.twist[a][b];
    }
  }
  set_lane(all.pressure_terms, lane, one.pressure_terms);
}
} // namespace wform
