#pragma once

// The files of snapshots that wform writes, as arrays. The functions throw a std::runtime_error for
// a file that is damaged, too large, or from another program.

#include <wform/base/vector.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace wform
{
/// Each rank holds all of a snapshot, which takes about 100 bytes a point.
constexpr std::size_t most_snapshot_points = 20'000'000;

/// Throws if that is passed.
void check_point_count(double n_points);

enum class FileKind { table, xml_snapshot, hdf5_snapshot, series };

/// By its first bytes.
FileKind kind_of_file(const std::filesystem::path &file);

/// The files that a .pvd or .xdmf lists.
std::vector<std::filesystem::path> snapshots_in(const std::filesystem::path &series);

struct SnapshotArrays
{
  unsigned int dimension = 0;

  /// Above 0, each cell has a run of (degree + 1)^dimension evenly spaced points.
  unsigned int degree = 0;

  /// At degree 0, the corners of one cell after those of the other.
  std::vector<Point> points;

  /// At degree 0, and at degree 1 in XML: where the corners of each cell end. In XML the schemes
  /// with one value a cell write it at each corner, and so pass for degree 1.
  std::vector<std::size_t> cell_ends;

  /// Those of the wanted fields that the file has: for each point, or at degree 0 for each cell.
  std::map<std::string, std::vector<double>> fields;
};

SnapshotArrays read_xml_snapshot(const std::filesystem::path &file,
                                 const std::vector<std::string> &wanted);
SnapshotArrays read_hdf5_snapshot(const std::filesystem::path &file,
                                  const std::vector<std::string> &wanted);
} // namespace wform
