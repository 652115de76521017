#pragma once

// The bounds of the scalars, which all ranks share. All ranks make each call.

#include <wform/schemes/discretization.h>

namespace wform
{
/// Sets ColdEntropy::unit from the initial data. Returns whether it has changed, so that they must
/// be set again.
bool choose_entropy_unit(const Discretization &discretization);

/// Sets them from the initial data. Those of a tracer are the extremes of its formula over the
/// mesh. The values at the points would not do: a smooth peak between two points must pass over
/// them.
void find_initial_bounds(const Discretization &discretization);

/// Widens them by what has come in through the boundaries of any rank.
void share_bounds(const Discretization &discretization);

/// Sets those of a ColdEntropy anew, with room to spare, from the current solution.
void fit_entropy_bounds(const Discretization &discretization);
} // namespace wform
