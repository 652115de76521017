#pragma once

#include <wform/physics/components.h>

namespace wform
{
/// A positive unknown inside a bracket, in the lanes that are still `active`.
template <class Number>
struct BracketedNewton
{
  /// Takes Newton's value if it lies inside, or has `converged` (positive then, and the lane ends).
  /// Otherwise bisects the logarithm. The root is above the present value where `too_low` is
  /// positive, and below it elsewhere.
  WFORM_INLINE void step(const Number &too_low, const Number &newton, const Number &converged)
  {
    below = if_positive(too_low, value, below);
    above = if_positive(too_low, above, value);
    const Number trusted =
        if_positive(converged, converged, std::min(newton - below, above - newton));
    Number next = newton;
    if (any_positive(if_positive(trusted, Number(0.), active)))
      next = if_positive(trusted, newton,
                         if_positive(below, std::sqrt(below * above), Number(0.01 * above)));
    value = if_positive(active, next, value);

    // Where noise keeps the steps large, the bracket closes.
    active = if_positive(converged, Number(0.), active);
    active = if_less(4 * ulp * above, above - below, active, Number(0.));
  }

  Number value;
  Number above;
  Number below;
  Number active;
};
} // namespace wform
