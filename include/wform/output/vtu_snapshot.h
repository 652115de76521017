#pragma once

#include <wform/output/snapshot.h>

namespace wform
{
/// Writes `stem`.vtu, or several pieces and `stem`.pvtu, and returns that name. All ranks call it.
std::string write_vtu_snapshot(const std::filesystem::path &folder, const std::string &stem,
                               const Snapshot &snapshot, bool high_order_cells);

/// Writes the series for ParaView: the time and the file of each snapshot.
void write_pvd(const std::filesystem::path &file,
               const std::vector<std::pair<double, std::string>> &snapshots);
} // namespace wform
