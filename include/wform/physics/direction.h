#pragma once

// What a flux needs to know of the mesh and the metric.

#include <wform/base/vector.h>
#include <wform/physics/components.h>

namespace wform
{
/// A covector xi in the local frame, such that the flux along xi is normal . F - shift W.
template <class Number>
struct Direction
{
  /// The number of components, for a TupleArray.
  static constexpr unsigned int size = 4;

  /// alpha sqrt(gamma) e^j_a xi_j
  Vector<Number> normal;
  /// sqrt(gamma) beta^j xi_j
  Number shift;

  /// The components of the normal, and then the shift.
  WFORM_INLINE Number &operator[](const unsigned int c) { return c < 3 ? normal[c] : shift; }
  /// The same, to read.
  WFORM_INLINE const Number &operator[](const unsigned int c) const
  {
    return c < 3 ? normal[c] : shift;
  }

  /// No flux has a part along it.
  WFORM_INLINE static Direction zero()
  {
    return {{Number(0.), Number(0.), Number(0.)}, Number(0.)};
  }

  /// The sum.
  WFORM_INLINE friend Direction operator+(const Direction &a, const Direction &b)
  {
    return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}, a.shift + b.shift};
  }

  /// The difference.
  WFORM_INLINE friend Direction operator-(const Direction &a, const Direction &b)
  {
    return {{a[0] - b[0], a[1] - b[1], a[2] - b[2]}, a.shift - b.shift};
  }

  /// A multiple.
  template <class Factor>
  WFORM_INLINE friend Direction operator*(const Factor &f, const Direction &a)
  {
    return {{f * a[0], f * a[1], f * a[2]}, f * a.shift};
  }
};

/// A view of many directions.
template <class Number>
using DirectionArray = TupleArray<Direction, Number>;

/// The image under a reflection that multiplies each leg of the tetrad by its sign.
template <class Number>
WFORM_INLINE Direction<Number> mirrored(const Direction<Number> &x, const Vector<Number> &signs)
{
  return {{signs[0] * x[0], signs[1] * x[1], signs[2] * x[2]}, copy_of(x.shift)};
}

/// A piece of a face, as the Eulerian observer sees it.
template <class Number>
struct FacePoint
{
  /// Of unit length.
  Vector<Number> normal;

  /// The speed along the normal at which the face, fixed in the coordinates, moves.
  Number drift;

  /// The proper area of the piece, times the lapse.
  Number area;

  /// The direction whose flux is that through a unit of `area`.
  WFORM_INLINE Direction<Number> unit_direction() const { return {normal, drift}; }

  /// The direction whose flux is that through the whole piece.
  WFORM_INLINE Direction<Number> direction() const { return {scaled(area, normal), area * drift}; }

  /// The same piece, seen from its other side.
  WFORM_INLINE FacePoint reversed() const { return {scaled(Number(-1.), normal), -drift, area}; }

  /// A piece without area, which stands in where there is none.
  static FacePoint closed()
  {
    return {{Number(1.), Number(0.), Number(0.)}, Number(0.), Number(0.)};
  }

  /// A direction of length zero gives a piece without area.
  WFORM_INLINE static FacePoint along(const Direction<Number> &direction)
  {
    const Number area = std::sqrt(dot(direction.normal, direction.normal));
    const Number inverse = if_positive(area, 1. / area, Number(0.));
    return {scaled(inverse, direction.normal), inverse * direction.shift, area};
  }
};

inline FacePoint<double> get_lane(const FacePoint<Simd> &all, const unsigned int lane)
{
  return {{all.normal[0][lane], all.normal[1][lane], all.normal[2][lane]},
          all.drift[lane],
          all.area[lane]};
}

inline void set_lane(FacePoint<Simd> &all, const unsigned int lane, const FacePoint<double> &one)
{
  for (unsigned int a = 0; a < 3; ++a)
    all.normal[a][lane] = one.normal[a];
  all.drift[lane] = one.drift;
  all.area[lane] = one.area;
}
} // namespace wform
