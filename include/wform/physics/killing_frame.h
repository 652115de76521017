#pragma once

// What the conserved charges need to know of the metric.

#include <wform/base/vector.h>
#include <wform/physics/components.h>

namespace wform
{
/// The vectors d/dt and d/dphi in the tetrad. Where they are Killing vectors, they turn a state or
/// a flux into the charges that the spacetime conserves.
template <class Number>
struct KillingFrame : Components<KillingFrame, Number, 7>
{
  /// The part of d/dt along the Eulerian observer.
  WFORM_INLINE const Number &lapse() const { return this->values[0]; }

  /// Its spatial part.
  WFORM_INLINE Vector<Number> shift() const
  {
    return {copy_of(this->values[1]), copy_of(this->values[2]), copy_of(this->values[3])};
  }

  /// d/dphi, whose length is the distance from the axis.
  WFORM_INLINE Vector<Number> rotation() const
  {
    return {copy_of(this->values[4]), copy_of(this->values[5]), copy_of(this->values[6])};
  }
};

/// The image under a reflection that multiplies each leg of the tetrad by its sign, and d/dphi by
/// `sense`.
template <class Number>
WFORM_INLINE KillingFrame<Number> mirrored(const KillingFrame<Number> &x,
                                           const Vector<Number> &signs, const Number &sense)
{
  return {{copy_of(x[0]), signs[0] * x[1], signs[1] * x[2], signs[2] * x[3],
           sense * signs[0] * x[4], sense * signs[1] * x[5], sense * signs[2] * x[6]}};
}
} // namespace wform
