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
  const auto vector = [&](const Vector<Number> &v) __attribute__((always_inline))
  {
    return Vector<Number>{signs[0] * v[0], signs[1] * v[1], signs[2] * v[2]};
  };
  const auto rows = [&](const Matrix<Number> &m, const Vector<Number> &factors)
      __attribute__((always_inline))
  {
    return Matrix<Number>{vector(scaled(factors[0], m[0])), vector(scaled(factors[1], m[1])),
                          vector(scaled(factors[2], m[2]))};
  };
  // The first index of the twist is that of an axial vector.
  return {vector(x.gravity), rows(x.strain, signs),
          rows(x.twist, {signs[1] * signs[2], signs[2] * signs[0], signs[0] * signs[1]})};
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
