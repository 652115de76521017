#pragma once

// The solution at the scheme's own points. All ranks call these.

#include <wform/schemes/scheme.h>

namespace wform
{
/// Writes solution.csv.
void write_point_table(const std::filesystem::path &file, Scheme &scheme, const Physics &physics,
                       double time, const Communicator &communicator);

/// The relative L1 error of the density, if the problem has an exact solution.
std::optional<double> density_error(Scheme &scheme, const Physics &physics, double time,
                                    const Communicator &communicator);
} // namespace wform
