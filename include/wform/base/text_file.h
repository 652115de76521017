#pragma once

#include <filesystem>
#include <string>

namespace wform
{
/// The bytes of a user's file. Throws an InputError if it cannot be read.
std::string read_bytes(const std::filesystem::path &file);

/// Text as UTF-8 with "\n" line ends. A byte-order mark selects UTF-8 or UTF-16.
std::string decode_text(std::string bytes);

inline std::string read_text_file(const std::filesystem::path &file)
{
  return decode_text(read_bytes(file));
}
} // namespace wform
