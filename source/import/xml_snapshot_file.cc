#include <wform/base/errors.h>
#include <wform/base/polynomials.h>
#include <wform/base/text.h>
#include <wform/base/text_file.h>
#include <wform/import/snapshot_file.h>
#include <wform/import/xml_file.h>
#include <wform/schemes/degrees.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
[[noreturn]] void reject_foreign_layout()
{
  throw InputError("it is damaged, or is no snapshot that wform has written");
}

const XmlNode &required_child(const XmlNode &parent, const std::string &path)
{
  const auto child = parent.get_child_optional(path);
  if (!child)
    reject_foreign_layout();
  return *child;
}

/// Empty if there is none of that name.
std::vector<double> named_array(const XmlNode &parent, const std::string &name,
                                const std::size_t most)
{
  for (const auto &[tag, array] : parent)
    if (tag == "DataArray" && xml_attribute(array, "Name") == name)
      return vtk_numbers(array, most);
  return {};
}

/// Of a cell type of VTK: lines, triangles and quadrilaterals, and their Lagrange kinds.
unsigned int dimension_of_type(const double type)
{
  return type == 3 || type == 68 ? 1 : type == 5 || type == 9 || type == 70 ? 2 : 3;
}

/// A cell of degree k is one Lagrange cell, or k^dimension linear ones, on (k + 1)^dimension
/// points. The result is 1 where each cell has only its corners.
unsigned int degree_of_piece(const std::size_t n_points, const std::vector<double> &ends,
                             const unsigned int dimension)
{
  const bool shares_points = ends.back() != static_cast<double>(n_points);
  for (unsigned int k = 2; k <= highest_degree; ++k)
    if (n_points * (shares_points ? power(k, dimension) : 1) ==
        ends.size() * power(k + 1, dimension))
      return k;
  if (shares_points)
    reject_foreign_layout();
  return 1;
}

void add_piece(const XmlNode &piece, const std::vector<std::string> &wanted, SnapshotArrays &all)
{
  const double count = piece.get("<xmlattr>.NumberOfPoints", 0.);
  if (!(count >= 1))
    reject_foreign_layout();
  check_point_count(static_cast<double>(all.points.size()) + count);
  const auto n = static_cast<std::size_t>(count);

  const std::vector<double> points = vtk_numbers(required_child(piece, "Points.DataArray"), 3 * n);
  const std::vector<double> types = named_array(required_child(piece, "Cells"), "types", n);
  const std::vector<double> ends = named_array(required_child(piece, "Cells"), "offsets", n);
  if (points.size() != 3 * n || types.empty() || types.size() != ends.size() || !(ends[0] > 0) ||
      std::adjacent_find(ends.begin(), ends.end(), [](auto a, auto b) { return !(a + 1 < b); }) !=
          ends.end())
    reject_foreign_layout();

  const unsigned int dimension = dimension_of_type(types[0]);
  const unsigned int degree = degree_of_piece(n, ends, dimension);
  if (!all.points.empty() && (dimension != all.dimension || degree != all.degree))
    reject_foreign_layout();
  all.dimension = dimension;
  all.degree = degree;

  for (std::size_t cell = 0; degree == 1 && cell < ends.size(); ++cell)
    all.cell_ends.push_back(all.points.size() + static_cast<std::size_t>(ends[cell]));
  for (std::size_t i = 0; i < n; ++i)
    all.points.push_back({points[3 * i], points[3 * i + 1], points[3 * i + 2]});
  for (const std::string &name : wanted)
    if (const std::vector<double> values =
            named_array(required_child(piece, "PointData"), name, 3 * n);
        !values.empty())
      all.fields[name].insert(all.fields[name].end(), values.begin(), values.end());
}

} // namespace

void check_point_count(const double n_points)
{
  if (n_points > most_snapshot_points)
    throw InputError("it is too large: the limit for a snapshot is " +
                     std::to_string(most_snapshot_points / 1'000'000) + " million points");
}

FileKind kind_of_file(const std::filesystem::path &file)
{
  // Reading the start of a pipe would use it up.
  std::error_code ignored;
  if (std::filesystem::is_other(file, ignored))
    throw InputError("it is not a regular file");
  const std::string start = read_bytes(file, 1000);
  const auto has = [&](const char *const mark) { return start.find(mark) != std::string::npos; };
  if (start.rfind("\x89HDF", 0) == 0)
    return FileKind::hdf5_snapshot;
  if (has("<Xdmf") || (has("<VTKFile") && has("\"Collection\"")))
    return FileKind::series;
  return has("<VTKFile") ? FileKind::xml_snapshot : FileKind::table;
}

std::vector<std::filesystem::path> snapshots_in(const std::filesystem::path &series)
{
  const XmlNode root = read_xml_file(series);
  const bool is_xdmf = root.count("Xdmf") != 0;
  std::vector<std::filesystem::path> files;
  for (const auto &[tag, entry] :
       required_child(root, is_xdmf ? "Xdmf.Domain.Grid" : "VTKFile.Collection"))
    if (tag == "DataSet")
      files.push_back(series.parent_path() / xml_attribute(entry, "file"));
    else if (tag == "Grid") {
      const std::string array = trimmed(required_child(entry, "Geometry.DataItem").data());
      files.push_back(series.parent_path() / array.substr(0, array.rfind(':')));
    }
  return files;
}

SnapshotArrays read_xml_snapshot(const std::filesystem::path &file,
                                 const std::vector<std::string> &wanted)
{
  SnapshotArrays arrays;
  const std::string piece_path = "VTKFile.UnstructuredGrid.Piece";
  const XmlNode root = read_xml_file(file);
  if (const auto pieces = root.get_child_optional("VTKFile.PUnstructuredGrid")) {
    std::vector<std::filesystem::path> files;
    for (const auto &[tag, piece] : *pieces)
      if (tag == "Piece")
        files.push_back(file.parent_path() / xml_attribute(piece, "Source"));

    // Each piece states its size near its start, so too many points show before any is unpacked.
    double n_points = 0;
    for (const std::filesystem::path &piece : files) {
      if (kind_of_file(piece) != FileKind::xml_snapshot)
        reject_foreign_layout();
      const std::string start = read_bytes(piece, 2000);
      const std::string_view key = "NumberOfPoints=\"";
      if (const std::size_t at = start.find(key); at != std::string::npos)
        check_point_count(n_points += std::strtod(&start[at + key.size()], nullptr));
    }
    for (const std::filesystem::path &piece : files)
      add_piece(required_child(read_xml_file(piece), piece_path), wanted, arrays);
  } else
    add_piece(required_child(root, piece_path), wanted, arrays);
  return arrays;
}
} // namespace wform
