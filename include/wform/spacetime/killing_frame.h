#pragma once

#include <wform/physics/killing_frame.h>
#include <wform/spacetime/chart.h>
#include <wform/spacetime/frame.h>

namespace wform
{
template <class Number>
WFORM_INLINE KillingFrame<Number> make_killing_frame(const BasicFrame<Number> &frame,
                                                     const Chart chart, const Vector<Number> &x)
{
  const Vector<Number> shift = frame.to_frame(frame.shift);
  const Vector<Number> rotation = frame.to_frame(rotation_vector(chart, x));
  return {{frame.lapse, shift[0], shift[1], shift[2], rotation[0], rotation[1], rotation[2]}};
}
} // namespace wform
