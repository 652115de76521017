#pragma once

#include <wform/physics/tables/resampled_table.h>

namespace wform
{
/// Examines a table as the run will see it, with its continuations. Throws an InputError that names
/// the thinnest state at which the sound speed or the split speed exceeds that of light, or at
/// which compression lowers the pressure by more than `tolerance` between two of `densities`.
void check_causality(const ResampledTable &table, const std::vector<double> &densities,
                     double tolerance);
} // namespace wform
