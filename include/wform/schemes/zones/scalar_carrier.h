#pragma once

#include <wform/physics/scalars.h>

namespace wform
{
/// A zone of finite volumes holds the means of D and of D X, so X at a point is the quotient of
/// their reconstructions. This packs the two into a State, so that they share WENO's weights.
class ScalarCarrier
{
public:
  explicit ScalarCarrier(const Bounds &bounds)
      : lowest(bounds.lowest), range(bounds.highest - bounds.lowest)
  {}

  /// The weights are relative to the first and the last component.
  template <class Number>
  WFORM_INLINE State<Number> state(const Number &mass, const Number &value) const
  {
    const Number share = (value - lowest) * (range > 0 ? 1 / range : 0);
    return {{mass, mass * share, Number(0.), Number(0.), mass}};
  }

  /// X from a reconstructed state. Below a hundredth of the zone's mass the quotient is noise, and
  /// the zone's own value stands in. No smooth scalar overshoots by a hundredth of its range.
  template <class Number>
  WFORM_INLINE Number scalar(const State<Number> &point, const Number &mass,
                             const Number &own) const
  {
    const Number share = std::max(Number(-0.01), std::min(point[1] / point[0], Number(1.01)));
    return if_less(0.01 * mass, point[0], lowest + range * share, own);
  }

private:
  double lowest;
  double range;
};
} // namespace wform
