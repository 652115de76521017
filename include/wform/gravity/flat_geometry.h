#pragma once

// Vector calculus of the flat metric, in its orthonormal frame.

#include <wform/base/simd.h>
#include <wform/spacetime/spacetime.h>

#include <cmath>

namespace wform
{
/// What curvilinear coordinates add to derivatives at a point.
template <class Number>
struct Curvature
{
  /// 1 / r in spherical coordinates, where the first two legs turn with theta, and otherwise 0.
  Number turn;

  Number axis_distance;

  /// The derivatives of its logarithm along the first two legs.
  std::array<Number, 2> spread;
};

inline Curvature<double> curvature_at(const Chart chart, const Point &x)
{
  if (chart == Chart::cylindrical)
    return {0, x[0], {1 / x[0], 0}};
  return {1 / x[0], x[0] * std::sin(x[1]), {1 / x[0], std::cos(x[1]) / (x[0] * std::sin(x[1]))}};
}

/// Row a holds the derivatives of component a. For an axisymmetric vector, with the components of
/// GravityDomain, this turns their `slopes` into its covariant derivative, less the part of a rigid
/// rotation about the axis. That part is antisymmetric, and adds nothing to the weak Laplacian.
template <class Number>
WFORM_INLINE void make_covariant(const Curvature<Number> &c, const Vector<Number> &vector,
                                 Matrix<Number> &slopes)
{
  slopes[0][1] -= c.turn * vector[1];
  slopes[1][1] += c.turn * vector[0];
  slopes[2] = {c.axis_distance * slopes[2][0], c.axis_distance * slopes[2][1],
               c.spread[0] * vector[0] + c.spread[1] * vector[1]};
}

/// The transpose of make_covariant(). Returns the factors of the components' values.
template <class Number>
WFORM_INLINE Vector<Number> test_covariant(const Curvature<Number> &c, Matrix<Number> &stress)
{
  const Vector<Number> by_value{c.turn * stress[1][1] + c.spread[0] * stress[2][2],
                                c.spread[1] * stress[2][2] - c.turn * stress[0][1], Number(0.)};
  stress[2] = scaled(c.axis_distance, stress[2]);
  return by_value;
}

template <class Number>
WFORM_INLINE Number trace_of(const Matrix<Number> &m)
{
  return m[0][0] + m[1][1] + m[2][2];
}

/// The conformal Killing operator: twice the symmetric, traceless part of a vector's derivative.
template <class Number>
WFORM_INLINE Matrix<Number> conformal_killing(const Matrix<Number> &derivative)
{
  Matrix<Number> result;
  for (unsigned int a = 0; a < 3; ++a) {
    for (unsigned int b = 0; b < 3; ++b)
      result[a][b] = derivative[a][b] + derivative[b][a];
    result[a][a] -= 2. / 3 * trace_of(derivative);
  }
  return result;
}
} // namespace wform
