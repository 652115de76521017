#pragma once

#include <wform/physics/connection.h>
#include <wform/spacetime/spacetime.h>

namespace wform
{
/// The tetrad, or orthonormal frame, of the Eulerian observer at a point. It is the matrix Sigma
/// that turns the equations into the W-form (Wu 2017, Secs. III C and III D).
template <class Number>
struct BasicFrame
{
  Number lapse;
  Vector<Number> shift;

  /// sqrt(gamma)
  Number volume;

  /// The spatial block of Sigma: the upper triangular Cholesky factor of the inverse spatial
  /// metric. Its rows are the spatial legs of the tetrad.
  Matrix<Number> legs;

  /// The inverse of `legs`.
  Matrix<Number> duals;

  /// The frame components of a contravariant vector.
  WFORM_INLINE Vector<Number> to_frame(const Vector<Number> &vector) const
  {
    return times_upper(vector, duals);
  }

  /// The contravariant components of a vector in the frame.
  WFORM_INLINE Vector<Number> from_frame(const Vector<Number> &vector) const
  {
    return times_upper(vector, legs);
  }

  /// The derivatives along the legs, from those by the coordinates.
  WFORM_INLINE Vector<Number> along_legs(const Vector<Number> &covector) const
  {
    return {dot(legs[0], covector), legs[1][1] * covector[1] + legs[1][2] * covector[2],
            legs[2][2] * covector[2]};
  }

  /// What the flux along a covector needs of the metric: the n and b of doc/proof.md.
  WFORM_INLINE Direction<Number> direction(const Vector<Number> &covector) const
  {
    return {scaled(lapse * volume, along_legs(covector)), volume * dot(shift, covector)};
  }

private:
  WFORM_INLINE static Vector<Number> times_upper(const Vector<Number> &row, const Matrix<Number> &u)
  {
    return {row[0] * u[0][0], row[0] * u[0][1] + row[1] * u[1][1],
            row[0] * u[0][2] + row[1] * u[1][2] + row[2] * u[2][2]};
  }
};

using Frame = BasicFrame<double>;

/// Throws an InputError that names the event, unless the lapse is positive and the spatial metric
/// positive definite.
Frame make_frame(const Metric<double> &metric, const Point &where, double time);

std::vector<Frame> make_frames(const Spacetime &spacetime, double time,
                               const std::vector<Point> &points);

/// Reduces the derivatives of a metric, which make_frame() has accepted, to those that the source
/// needs.
Connection<double> make_connection(const MetricWithDerivatives &metric, const Frame &frame);
} // namespace wform
