#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// The charges of each owned cell of the current register, in a spacetime that is not trivial.
std::vector<Charges<double>> charges_of_cells(const Discretization &discretization);

/// Adds `wanted` to the conserved ones, as far as each cell can bear it.
void correct_cells(const Discretization &discretization, const std::vector<Charges<double>> &wanted,
                   Interventions &counts);
} // namespace wform
