#pragma once

#include <functional>

namespace wform
{
/// The derivative at `x` by central differences of order eight. The step starts at a small share
/// of `length` and shrinks until the sixth order agrees, so the result does not depend on the
/// units, nor on earlier calls. `f` may be a NaN at some distance from `x`.
///
/// Boost's finite_difference_derivative() has one absolute step.
double derivative_of(const std::function<double(double)> &f, double x, double length);
} // namespace wform
