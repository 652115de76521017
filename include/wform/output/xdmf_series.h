#pragma once

#include <wform/mesh/shapes.h>
#include <wform/output/hdf5_file.h>

namespace wform
{
struct XdmfShape
{
  const char *name;

  /// What precedes a cell's points in a list of mixed shapes.
  std::int64_t code;

  /// For each of its points, the corner in deal.II's numbers.
  Corners order;
};

const XdmfShape &xdmf_shape(Shape shape);

struct XdmfField
{
  std::string name;
  Hdf5Array::Type type;
  unsigned int columns;
};

/// The arrays of a snapshot, but for `points` and `cells`.
std::vector<XdmfField> xdmf_fields(const std::vector<std::string> &tracers);

/// Describes HDF5 snapshots to ParaView and VisIt, as one time series.
class XdmfSeries
{
public:
  explicit XdmfSeries(const std::vector<std::string> &tracers) : fields(xdmf_fields(tracers)) {}

  /// `snapshots` are relative to the folder of `file`, so that no text of the user's enters the
  /// XML. Those that have been removed or damaged before their first listing are left out.
  void write(const std::filesystem::path &file, const std::vector<std::string> &snapshots);

private:
  std::vector<XdmfField> fields;

  /// The XML of each snapshot that has been read.
  std::map<std::string, std::string> grids;
};
} // namespace wform
