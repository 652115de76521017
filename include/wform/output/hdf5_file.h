#pragma once

// HDF5 files of plain, contiguous arrays. One process lays a file out through the library. After
// that an array is a range of bytes, which all ranks can fill at once without waiting for each
// other, and in which a failed write is an error of that rank alone.

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace wform
{
/// Whether deal.II brings the library. If not, the functions below throw a RunError.
bool has_hdf5();

struct Hdf5Array
{
  enum class Type { int64, float32, float64 };

  Type type;
  std::uint64_t rows;

  /// With one column, the array has one dimension.
  unsigned int columns;

  std::size_t bytes_per_number() const { return type == Type::float32 ? 4 : 8; }
};

struct Hdf5Contents
{
  std::map<std::string, Hdf5Array> arrays;
  std::map<std::string, double> attributes;
};

/// Makes a file with room for the arrays, and returns where each starts, in the order of their
/// names. Throws a RunError that names the file and the cause.
std::vector<std::uint64_t> create_hdf5(const std::filesystem::path &file,
                                       const Hdf5Contents &contents);

/// The named arrays and attributes of such a file. Throws a RunError if any is missing, but for the
/// `optional_arrays`.
Hdf5Contents inspect_hdf5(const std::filesystem::path &file, const std::vector<std::string> &arrays,
                          const std::vector<std::string> &attributes,
                          const std::vector<std::string> &optional_arrays = {});

/// All values of an array, or none if the file lacks it. Throws a RunError if it has more than
/// `most`.
std::vector<double> read_hdf5(const std::filesystem::path &file, const std::string &name,
                              std::size_t most);
} // namespace wform
