#pragma once

#include <wform/output/series_file.h>
#include <wform/output/snapshot.h>

namespace wform
{
/// Writes `stem`.vtu, or several pieces and `stem`.pvtu, and returns that name. All ranks call it.
std::string write_vtu_snapshot(const std::filesystem::path &folder, const std::string &stem,
                               const Snapshot &snapshot, bool high_order_cells);

/// The file of one of several pieces.
std::string name_of_piece(const std::string &stem, std::size_t number);

/// A piece without cells.
void write_empty_piece(const std::filesystem::path &file);

/// The series for ParaView, and its entry for a snapshot.
SeriesFile pvd_series(const std::filesystem::path &file);
std::string pvd_entry(double time, const std::string &snapshot);
} // namespace wform
