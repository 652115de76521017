#include <wform/base/errors.h>
#include <wform/base/text.h>
#include <wform/output/xdmf_series.h>

#include <sstream>

namespace wform
{
namespace
{
std::string xdmf_grid(const std::filesystem::path &folder, const std::string &snapshot,
                      const std::vector<XdmfField> &fields)
{
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const XdmfField &field : fields)
    names.emplace_back(field.name);
  const Hdf5Contents contents = inspect_hdf5(folder / snapshot, {"points", "cells"},
                                             {"time", "dimension", "degree", "n_cells"}, names);

  std::ostringstream out;
  const auto add_data = [&](const std::string &name) {
    const Hdf5Array &array = contents.arrays.at(name);
    out << "          <DataItem Format=\"HDF\" NumberType=\""
        << (array.type == Hdf5Array::Type::int64 ? "Int" : "Float") << "\" Precision=\""
        << array.bytes_per_number() << "\" Dimensions=\"" << array.rows;
    if (array.columns > 1)
      out << ' ' << array.columns;
    out << "\">" << snapshot << ":/" << name << "</DataItem>\n";
  };

  out << "      <Grid Name=\"fields\" GridType=\"Uniform\">\n"
      << "        <Time Value=\"" << to_exact_text(contents.attributes.at("time")) << "\"/>\n"
      << "        <Geometry GeometryType=\"XYZ\">\n";
  add_data("points");
  out << "        </Geometry>\n"
      << "        <Topology NumberOfElements=\""
      << to_exact_text(contents.attributes.at("n_cells"));
  if (const unsigned int corners = contents.arrays.at("cells").columns; corners > 1) {
    const auto dimension = static_cast<unsigned int>(contents.attributes.at("dimension"));
    out << "\" TopologyType=\"" << xdmf_shape(shape_with(dimension, corners)).name
        << "\" NodesPerElement=\"" << corners << "\">\n";
  } else
    out << "\" TopologyType=\"Mixed\">\n";
  add_data("cells");
  out << "        </Topology>\n";

  for (const XdmfField &field : fields) {
    // A snapshot from before a resume may lack a further field.
    if (contents.arrays.count(field.name) == 0)
      continue;
    out << "        <Attribute Name=\"" << field.name << "\" AttributeType=\""
        << (field.columns > 1 ? "Vector" : "Scalar") << "\" Center=\""
        << (contents.attributes.at("degree") > 0 ? "Node" : "Cell") << "\">\n";
    add_data(field.name);
    out << "        </Attribute>\n";
  }
  out << "      </Grid>\n";
  return out.str();
}
} // namespace

const XdmfShape &xdmf_shape(const Shape shape)
{
  static const std::vector<XdmfShape> by_shape{{"Polyline", 2, {0, 1}},
                                               {"Triangle", 4, {0, 1, 2}},
                                               {"Quadrilateral", 5, {0, 1, 3, 2}},
                                               {"Tetrahedron", 6, {0, 1, 2, 3}},
                                               {"Pyramid", 7, {0, 1, 3, 2, 4}},
                                               {"Wedge", 8, {0, 2, 1, 3, 5, 4}},
                                               {"Hexahedron", 9, {0, 1, 3, 2, 4, 5, 7, 6}}};
  return by_shape[static_cast<std::size_t>(shape)];
}

std::vector<XdmfField> xdmf_fields(const std::vector<std::string> &further, const bool has_field)
{
  using Type = Hdf5Array::Type;
  std::vector<XdmfField> fields{
      {"density", Type::float64, 1},  {"velocity", Type::float64, 3},
      {"pressure", Type::float64, 1}, {"lorentz_factor", Type::float64, 1},
      {"level", Type::float32, 1},    {"rank", Type::float32, 1},
      {"limited", Type::float32, 1},  {"shock_control", Type::float32, 1}};
  if (has_field)
    fields.insert(fields.end(),
                  {{"magnetic_field", Type::float64, 3}, {"magnetization", Type::float64, 1}});
  for (const std::string &name : further)
    fields.push_back({name, Type::float64, 1});
  return fields;
}

SeriesFile xdmf_series(const std::filesystem::path &file)
{
  return {file,
          "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n  <Domain>\n"
          "    <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          "    </Grid>\n  </Domain>\n</Xdmf>\n"};
}

std::string xdmf_entry(const std::filesystem::path &folder, const std::string &snapshot,
                       const std::vector<XdmfField> &fields)
{
  try {
    return xdmf_grid(folder, snapshot, fields);
  } catch (const RunError &) {
    // To have moved old snapshots away is no reason to refuse a run.
    return "";
  }
}
} // namespace wform
