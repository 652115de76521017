#pragma once

#include <wform/mesh/spacing.h>

namespace wform
{
/// One direction of a box. Its cells lie between whole values of an index, from 0 to `n`.
struct BoxAxis
{
  double coordinate(const double index) const { return spaced(spacing, lower, upper, index / n); }

  double index_of(const double x) const
  {
    return n * (spacing == Spacing::uniform ? (x - lower) / (upper - lower)
                                            : std::log(x / lower) / std::log(upper / lower));
  }

  /// The derivative of the coordinate by the index.
  double stretch(const double index) const
  {
    return (spacing == Spacing::uniform ? upper - lower
                                        : coordinate(index) * std::log(upper / lower)) /
           n;
  }

  int n;
  double lower;
  double upper;
  Spacing spacing;
  bool periodic;
};

/// One for each dimension.
using BoxAxes = std::vector<BoxAxis>;
} // namespace wform
