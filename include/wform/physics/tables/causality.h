#pragma once

#include <wform/physics/tables/resampled_table.h>

namespace wform
{
/// Positive where the sound speed exceeds that of light or is not real, by more than noise.
Simd sound_fault(const CaloricState &state);

/// Examines a table as the run will see it, with its continuations, three times between each two of
/// `densities`. Throws an InputError that names the thinnest state at which the split speed exceeds
/// that of light, which would void the guarantee. If `strict`, a sound_fault() does so too.
void check_causality(const ResampledTable &table, const std::vector<double> &densities,
                     bool strict);
} // namespace wform
