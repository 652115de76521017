#pragma once

#include <filesystem>
#include <string>

namespace wform
{
/// A file that lists the snapshots of a run, between a fixed head and tail. It is whole
/// after each call. For the root; the calls throw a RunError.
class SeriesFile
{
public:
  SeriesFile(std::filesystem::path file, std::string head, std::string tail)
      : file(std::move(file)), head(std::move(head)), tail(std::move(tail))
  {}

  /// Lists these entries alone. Without any, there is no file.
  void reset(std::string new_entries);

  /// Writes only the end of the file, so that a series takes a time in proportion to its length.
  void add(const std::string &entry);

private:
  std::filesystem::path file;
  std::string head;
  std::string tail;
  std::string entries;
};
} // namespace wform
