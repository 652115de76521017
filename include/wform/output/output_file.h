#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>

namespace wform
{
using Writer = std::function<void(std::ostream &)>;

/// Replaces a file only once the new one is complete. Throws a RunError that names the file and
/// the cause.
void write_file(const std::filesystem::path &file, const Writer &write);

/// Adds to the end of a file, and throws likewise.
void append_to_file(const std::filesystem::path &file, const Writer &write);

/// Waits until a file, or the list of a folder, is on the disk. Throws likewise.
void flush_to_disk(const std::filesystem::path &path);
} // namespace wform
