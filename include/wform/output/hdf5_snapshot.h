#pragma once

// deal.II's own writer takes one shape of cell, numbers points in 32 bits, rounds values to single
// precision, and holds all of a rank's data in maps. This one streams.

#include <wform/output/snapshot.h>

namespace wform
{
/// Writes `stem`.h5, whole or not at all, and returns that name. All ranks call it.
std::string write_hdf5_snapshot(const std::filesystem::path &folder, const std::string &stem,
                                const Snapshot &snapshot);
} // namespace wform
