#pragma once

// How much of the mass lies where the gas has been continued beyond its physics or its data.

#include <wform/output/step_table.h>
#include <wform/schemes/discretization.h>

namespace wform
{
/// For each of Gas::continued_regions(), the share of the rest mass that lies in it now, under the
/// name "mass_share_REGION". All ranks call it.
StepTable::Row continued_mass(const Discretization &discretization);

/// For the summary: those shares, the largest that each has had in the history, and the figures of
/// the gas. For the root. The file is asked, as it also knows of the time before a resumption.
StepTable::Row gas_figures(const Gas &gas, const StepTable::Row &shares,
                           const std::filesystem::path &history);
} // namespace wform
