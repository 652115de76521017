#include <wform/base/assertion.h>
#include <wform/mesh/shapes.h>
#include <wform/output/array_stream.h>
#include <wform/output/hdf5_file.h>
#include <wform/output/hdf5_snapshot.h>
#include <wform/output/xdmf_series.h>

#include <boost/container_hash/hash.hpp>

#include <numeric>
#include <unordered_map>

namespace wform
{
namespace
{
using ArrayStreams = std::map<std::string, ArrayStream>;

/// This rank's cells as linear ones. At degree 0 they share their points and hold the values.
/// Otherwise each cell has a lattice of points of its own, which hold them.
class LinearCells
{
public:
  explicit LinearCells(const Snapshot &snapshot)
      : snapshot(snapshot), mesh(snapshot.mesh), degree(snapshot.scheme.degree()),
        further_names(snapshot.further.names())
  {
    const unsigned int pieces = degree == 0 ? 1 : power(degree, mesh.dimension());
    std::vector<double> present(n_shapes);
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
      present[static_cast<std::size_t>(mesh.shape(cell))] = 1;
      n_indices += pieces * xdmf_shape(mesh.shape(cell)).order.size();
      if (degree == 0)
        for (const Point &corner : mesh.corners(cell))
          shared_points.try_emplace(corner, shared_points.size());
    }
    n_cells = std::uint64_t{pieces} * mesh.n_owned_cells();
    n_points = degree == 0
                   ? shared_points.size()
                   : std::uint64_t{mesh.n_owned_cells()} * power(degree + 1, mesh.dimension());

    present = mesh.communicator().max(present);
    if (std::count(present.begin(), present.end(), 1.) == 1)
      only_shape =
          static_cast<Shape>(std::find(present.begin(), present.end(), 1.) - present.begin());
  }

  /// The arrays, with this rank's rows.
  std::map<std::string, Hdf5Array> arrays() const
  {
    using Type = Hdf5Array::Type;
    std::map<std::string, Hdf5Array> result{{"points", {Type::float64, n_points, 3}},
                                            {"cells", {Type::int64, n_cells + n_indices, 1}}};
    if (only_shape)
      result["cells"] = {Type::int64, n_cells,
                         static_cast<unsigned int>(xdmf_shape(*only_shape).order.size())};
    for (const XdmfField &field : xdmf_fields(further_names, snapshot.physics.equation.has_field()))
      result[field.name] = {field.type, degree == 0 ? n_cells : n_points, field.columns};
    return result;
  }

  /// `first_point` is the number of this rank's first point in the file.
  void write(ArrayStreams &out, const std::int64_t first_point) const
  {
    std::int64_t n_written = 0;
    snapshot.visit_field([&](const unsigned int cell, const CellValues &values) {
      if (degree > 0) {
        write_lattice(out, cell, values.positions, first_point + n_written);
        n_written += values.positions.size();
        write_values(out, cell, values);
        return;
      }
      write_corners(out, cell, first_point);
      Point centre{};
      for (const Point &corner : values.positions)
        centre = sum(centre, scaled(1. / values.positions.size(), corner));
      CellValues at_centre = values;
      at_centre.positions = {centre};
      at_centre.states.resize(1);
      at_centre.weights = {std::accumulate(values.weights.begin(), values.weights.end(), 0.)};
      at_centre.magnetic_fields.resize(values.magnetic_fields.empty() ? 0 : 1);
      write_values(out, cell, at_centre);
    });

    std::vector<const Point *> in_order(shared_points.size());
    for (const auto &[point, number] : shared_points)
      in_order[number] = &point;
    for (const Point *const point : in_order)
      out.at("points").add(snapshot.place(*point));
  }

  std::uint64_t n_cells = 0;

private:
  void write_corners(ArrayStreams &out, const unsigned int cell,
                     const std::int64_t first_point) const
  {
    ArrayStream &cells = out.at("cells");
    const XdmfShape &shape = xdmf_shape(mesh.shape(cell));
    if (!only_shape)
      cells.add(shape.code);
    const std::vector<Point> corners = snapshot.corners(cell);
    for (const unsigned int corner : shape.order)
      cells.add<std::int64_t>(first_point + shared_points.at(corners[corner]));
  }

  void write_lattice(ArrayStreams &out, const unsigned int cell,
                     const std::vector<Point> &positions, const std::int64_t first_point) const
  {
    WFORM_ASSERT(positions.size() == power(degree + 1, mesh.dimension()),
                 "a cell fills its rows of the file, and no others");
    ArrayStream &points = out.at("points");
    for (const Point &position : positions)
      points.add(snapshot.place(position));

    ArrayStream &cells = out.at("cells");
    const unsigned int dimension = mesh.dimension();
    for (unsigned int piece = 0; piece < power(degree, dimension); ++piece)
      for (const unsigned int corner : xdmf_shape(mesh.shape(cell)).order) {
        std::int64_t point = first_point;
        for (unsigned int d = 0; d < dimension; ++d)
          point +=
              (piece / power(degree, d) % degree + ((corner >> d) & 1U)) * power(degree + 1, d);
        cells.add(point);
      }
  }

  void write_values(ArrayStreams &out, const unsigned int cell, const CellValues &values) const
  {
    const std::vector<Snapshot::Values> fluid = snapshot.values(values);
    const auto add = [&](const char *const name, const auto member) {
      ArrayStream &stream = out.at(name);
      for (const Snapshot::Values &here : fluid)
        stream.add(here.*member);
    };
    add("density", &Snapshot::Values::density);
    add("velocity", &Snapshot::Values::velocity);
    add("pressure", &Snapshot::Values::pressure);
    add("lorentz_factor", &Snapshot::Values::lorentz_factor);
    if (!values.magnetic_fields.empty()) {
      add("magnetic_field", &Snapshot::Values::magnetic_field);
      add("magnetization", &Snapshot::Values::magnetization);
    }
    const auto further = snapshot.further.values(snapshot.time, values);
    for (std::size_t k = 0; k < further_names.size(); ++k) {
      ArrayStream &stream = out.at(further_names[k]);
      for (const std::vector<double> &here : further)
        stream.add(here[k]);
    }

    const auto repeat = [&](const char *const name, const double value) {
      ArrayStream &stream = out.at(name);
      for (std::size_t i = 0; i < fluid.size(); ++i)
        stream.add(static_cast<float>(value));
    };
    repeat("level", mesh.level(cell));
    repeat("rank", snapshot.rank(cell));
    repeat("limited", values.limited ? 1 : 0);
    repeat("shock_control", values.shock_control);
  }

  static constexpr std::size_t n_shapes = static_cast<std::size_t>(Shape::hexahedron) + 1;

  const Snapshot &snapshot;
  const Mesh &mesh;
  unsigned int degree;
  std::vector<std::string> further_names;
  std::uint64_t n_points = 0;
  std::uint64_t n_indices = 0;
  std::unordered_map<Point, std::size_t, boost::hash<Point>> shared_points;

  /// That of all cells of all ranks, if they have one.
  std::optional<Shape> only_shape;
};

void write_hdf5_draft(const std::filesystem::path &file, const Snapshot &snapshot)
{
  const Communicator &communicator = snapshot.mesh.communicator();
  const LinearCells cells(snapshot);

  // In each array the ranks follow one another.
  Hdf5Contents contents{cells.arrays(),
                        {{"time", snapshot.time},
                         {"dimension", snapshot.mesh.dimension()},
                         {"degree", snapshot.scheme.degree()},
                         {"n_cells", communicator.sum(1. * cells.n_cells)}}};
  std::map<std::string, std::uint64_t> first_row;
  for (auto &[name, array] : contents.arrays) {
    std::uint64_t end = 0;
    MPI_Scan(&array.rows, &end, 1, MPI_UINT64_T, MPI_SUM, communicator.handle());
    first_row[name] = end - array.rows;
    array.rows = static_cast<std::uint64_t>(communicator.max(1. * end));
  }

  std::vector<std::uint64_t> starts(contents.arrays.size());
  communicator.on_root([&] { starts = create_hdf5(file, contents); });
  MPI_Bcast(starts.data(), starts.size(), MPI_UINT64_T, 0, communicator.handle());

  ArrayStreams streams;
  for (const auto &[name, array] : contents.arrays)
    streams.try_emplace(name, file,
                        starts[streams.size()] +
                            first_row[name] * array.columns * array.bytes_per_number());
  communicator.together([&] {
    cells.write(streams, first_row["points"]);
    for (auto &[name, stream] : streams)
      stream.flush();
  });
}
} // namespace

std::string write_hdf5_snapshot(const std::filesystem::path &folder, const std::string &stem,
                                const Snapshot &snapshot)
{
  const Communicator &communicator = snapshot.mesh.communicator();
  const std::filesystem::path file = folder / (stem + ".h5");
  const std::filesystem::path draft = folder / (stem + ".h5.part");
  std::error_code error;
  try {
    write_hdf5_draft(draft, snapshot);
    communicator.on_root([&] {
      std::filesystem::rename(draft, file, error);
      if (error)
        throw RunError("cannot write '" + file.string() + "': " + error.message());
    });
  } catch (const std::runtime_error &) {
    if (communicator.is_root())
      std::filesystem::remove(draft, error);
    throw;
  }
  return file.filename().string();
}
} // namespace wform
