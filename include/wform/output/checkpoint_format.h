#pragma once

// What a checkpoint holds, and its bytes. doc/checkpoints.md describes the format. Every release
// must open the formats of all earlier ones, so a change here needs a new version and a migration.

#include <wform/base/vector.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace wform
{
constexpr unsigned int checkpoint_format = 2;

struct Manifest
{
  std::uint64_t n_cells = 0;

  /// The checksum of each file of cells.
  std::vector<std::uint32_t> parts;

  /// The parameters that the solution depends on, by path.
  std::map<std::string, std::string> parameters;

  /// Time, counters and the like, by name.
  std::map<std::string, double> numbers;

  /// The time and the file of each snapshot so far.
  std::vector<std::pair<double, std::string>> snapshots;
};

struct StoredCell
{
  /// Mesh::key()
  std::string key;

  Point centre;

  /// Component after component: for the solution, and then for each register of its past.
  std::vector<double> values;

  bool limited;
};

/// To and from Boost's binary archive. Defined for Manifest, for vectors of StoredCell, and for
/// vectors of strings.
template <class T>
std::string to_bytes(const T &object);

template <class T>
T from_bytes(const std::string &bytes);

/// Writes the bytes behind a line with the format and their checksum, and waits until they are on
/// the disk. Returns the checksum. Throws a RunError.
std::uint32_t write_checked(const std::filesystem::path &file, const std::string &bytes);

/// Throws a RunError if the file is missing or damaged, and an InputError if its format is newer.
std::pair<std::string, std::uint32_t> read_checked(const std::filesystem::path &file);
} // namespace wform
