#pragma once

#include <wform/physics/scalars.h>

namespace wform
{
/// D, and D times the place of a scalar X within its bounds.
template <class Number>
struct Carried : Components<Carried, Number, 2>
{};

/// D counts twice in the smoothness indicators, as it is the divisor in X.
template <class Number>
WFORM_INLINE Carried<Number> typical_sizes(const Carried<Number> &x)
{
  return {{std::sqrt(0.5) * x[0], x[0]}};
}

/// A zone of finite volumes holds the means of D and of D X, so X at a point is the quotient of
/// their reconstructions, which share WENO's weights.
class ScalarCarrier
{
public:
  explicit ScalarCarrier(const Bounds &bounds)
      : lowest(bounds.lowest), range(bounds.highest - bounds.lowest)
  {}

  template <class Number>
  WFORM_INLINE Carried<Number> carried(const Number &mass, const Number &value) const
  {
    return {{mass, mass * ((value - lowest) * (range > 0 ? 1 / range : 0))}};
  }

  /// X from a reconstructed value. Below a hundredth of the zone's mass the quotient is noise, and
  /// the zone's own value stands in. No smooth scalar overshoots by a hundredth of its range.
  template <class Number>
  WFORM_INLINE Number scalar(const Carried<Number> &point, const Number &mass,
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
