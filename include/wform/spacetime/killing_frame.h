#pragma once

#include <wform/physics/description.h>
#include <wform/spacetime/chart.h>
#include <wform/spacetime/frame.h>

namespace wform
{
/// The Killing vectors d/dt and d/dphi in the tetrad. They turn W, or a flux of it, into the energy
/// at infinity and the angular momentum about the z axis, which a stationary and axisymmetric
/// spacetime conserves.
struct KillingFrame
{
  double lapse;
  Point shift;
  Point rotation;

  double energy(const State<double> &w) const
  {
    return lapse * w.energy() - dot(shift, w.momentum());
  }
  double angular_momentum(const State<double> &w) const { return dot(rotation, w.momentum()); }
};

inline KillingFrame make_killing_frame(const Frame &frame, const Chart chart, const Point &x)
{
  return {frame.lapse, frame.to_frame(frame.shift), frame.to_frame(rotation_vector(chart, x))};
}
} // namespace wform
