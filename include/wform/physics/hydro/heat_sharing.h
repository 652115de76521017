#pragma once

#include <wform/physics/hydro/state.h>

#include <vector>

namespace wform
{
/// Points that stand for one or several cells, each with its share of their volume.
using WeightedStates = std::vector<std::pair<double, State<double>>>;

/// For states that were interpolated from the admissible `old` ones, and have the same mean.
///
/// In cold gas the error of the kinetic energy exceeds the heat, and the scaling limiter would
/// flatten the density to make up for it. This spreads the heat evenly over the mass instead. If
/// less than half of the old heat is left, it first shrinks the differences of the velocity. It
/// keeps the mass of each point, and all totals. Returns whether it has acted, for which a state
/// must be inadmissible though all have mass.
bool share_heat(const WeightedStates &old, const State<double> &mean, WeightedStates &points);
} // namespace wform
