#pragma once

namespace wform
{
/// One of the copies of the solution that a scheme keeps, by number.
using Register = unsigned int;

/// Holds the solution between steps.
constexpr Register current = 0;

/// target = base + weight (source + dt L(source) - base): a convex combination of a state and a
/// forward Euler step. The target may be the source.
struct Stage
{
  Register target;
  Register source;
  Register base;
  double weight;
  double dt;
};
} // namespace wform
