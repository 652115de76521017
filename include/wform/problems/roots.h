#pragma once

// Roots of functions of one variable, to rounding.

#include <functional>

namespace wform
{
/// A root between `a` and `b`. If `f` has one sign at both, the end where it is nearer to zero.
double root_between(const std::function<double(double)> &f, double a, double b);

/// The first root of `f` that is met on walking from `start` in the given direction, or the end of
/// the walk if there is none within 2^`reach`.
double root_from(const std::function<double(double)> &f, double start, double direction, int reach);
} // namespace wform
