#pragma once

#include <wform/output/status.h>

namespace wform
{
/// Adds a row to history.csv, or with `first` starts the file anew. For the root.
void write_history_row(const std::filesystem::path &file, const Status &status, bool first);
} // namespace wform
