#include <wform/base/assertion.h>
#include <wform/base/text.h>
#include <wform/output/output_file.h>
#include <wform/output/vtu_snapshot.h>

#include <deal.II/base/data_out_base.h>

namespace wform
{
namespace
{
/// A rank writes its cells in pieces of about this many points, to bound the memory.
constexpr std::size_t points_per_piece = 400000;

/// The fields at a point.
using FieldRow = std::vector<double>;

template <int dim, int spacedim>
class Piece : public dealii::DataOutInterface<dim, spacedim>
{
public:
  Piece(const Snapshot &snapshot, const bool high_order_cells)
  {
    if (snapshot.physics.equation.has_field()) {
      vectors.emplace_back(names.size(), names.size() + 2, "magnetic_field",
                           Kind::component_is_part_of_vector);
      names.insert(names.end(),
                   {"magnetic_field", "magnetic_field", "magnetic_field", "magnetization"});
    }
    for (const std::string &name : snapshot.further.names())
      names.push_back(name);
    dealii::DataOutBase::VtkFlags flags;
    flags.time = snapshot.time;
    flags.print_date_and_time = false;
    flags.write_higher_order_cells = high_order_cells && dim > 1;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    this->set_flags(flags);
  }

  /// `rows` holds the fields at each point.
  void add(const std::vector<Point> &corners, const unsigned int subdivisions,
           const std::vector<Point> &positions, const std::vector<FieldRow> &rows)
  {
    WFORM_ASSERT(positions.size() == rows.size(), "each point has its fields");
    dealii::DataOutBase::Patch<dim, spacedim> &patch = patches.emplace_back();
    patch.patch_index = patches.size() - 1;
    if constexpr (dim > 1)
#if DEAL_II_VERSION_GTE(9, 8, 0)
      patch.reference_cell =
          dealii::ReferenceCells::n_vertices_to_reference_cell<dim>(corners.size());
#else
      patch.reference_cell = dealii::ReferenceCell::n_vertices_to_type(dim, corners.size());
#endif
    else
      patch.reference_cell = dealii::ReferenceCells::Line;
    patch.n_subdivisions = subdivisions;
    for (std::size_t v = 0; v < corners.size(); ++v)
      for (unsigned int d = 0; d < spacedim; ++d)
        patch.vertices[v][d] = corners[v][d];

    patch.points_are_available = subdivisions > 1;
    const unsigned int n_fields = names.size();
    patch.data.reinit(n_fields + (patch.points_are_available ? spacedim : 0), rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (unsigned int k = 0; k < patch.data.n_rows(); ++k)
        patch.data(k, i) =
            static_cast<float>(k < n_fields ? rows[i][k] : positions[i][k - n_fields]);
  }

  std::vector<dealii::DataOutBase::Patch<dim, spacedim>> patches;

private:
  using Kind = dealii::DataComponentInterpretation::DataComponentInterpretation;

  const std::vector<dealii::DataOutBase::Patch<dim, spacedim>> &get_patches() const override
  {
    return patches;
  }

  std::vector<std::string> get_dataset_names() const override
  {
    return names;
  }

  using Ranges = std::vector<std::tuple<unsigned int, unsigned int, std::string, Kind>>;
  Ranges get_nonscalar_data_ranges() const override
  {
    return vectors;
  }

  Ranges vectors{{1, 3, "velocity", Kind::component_is_part_of_vector}};
  std::vector<std::string> names{"density",  "velocity",       "velocity",      "velocity",
                                 "pressure", "lorentz_factor", "level",         "rank",
                                 "limited",  "shock_control",  "log10_density", "log10_pressure"};
};

std::vector<Point> placed(const Snapshot &snapshot, std::vector<Point> points)
{
  for (Point &x : points)
    x = snapshot.place(x);
  return points;
}

std::vector<FieldRow> field_rows(const Snapshot &snapshot, const unsigned int cell,
                                 const CellValues &values)
{
  const double level = snapshot.mesh.level(cell);
  const double rank = snapshot.rank(cell);
  std::vector<FieldRow> rows;
  for (const auto &[density, v, pressure, lorentz_factor, field, magnetization] :
       snapshot.values(values)) {
    rows.push_back({density, v[0], v[1], v[2], pressure, lorentz_factor, level, rank,
                    values.limited ? 1. : 0., values.shock_control, std::log10(density),
                    std::log10(pressure)});
    if (!values.magnetic_fields.empty())
      rows.back().insert(rows.back().end(), {field[0], field[1], field[2], magnetization});
  }
  const auto further = snapshot.further.values(snapshot.time, values);
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i].insert(rows[i].end(), further[i].begin(), further[i].end());
  return rows;
}

template <int dim, int spacedim>
std::string write_pieces(const std::filesystem::path &folder, const std::string &stem,
                         const Snapshot &snapshot, const bool high_order_cells)
{
  const Mesh &mesh = snapshot.mesh;
  const Communicator &communicator = mesh.communicator();
  const unsigned int subdivisions = std::max(snapshot.scheme.degree(), 1U);
  const std::size_t cells_per_piece = points_per_piece / power(subdivisions + 1, dim);

  // The pieces are numbered through the ranks.
  std::vector<double> counts(communicator.size());
  counts[communicator.rank()] = std::ceil(1. * mesh.n_owned_cells() / cells_per_piece);
  counts = communicator.sum(counts);
  std::vector<std::string> names;
  std::size_t next = 0;
  for (unsigned int rank = 0; rank < counts.size(); ++rank) {
    if (rank == communicator.rank())
      next = names.size();
    for (unsigned int i = 0; i < counts[rank]; ++i)
      names.push_back(name_of_piece(stem, names.size()));
  }
  if (names.size() == 1)
    names[0] = stem + ".vtu";

  Piece<dim, spacedim> piece(snapshot, high_order_cells && subdivisions > 1);
  communicator.together([&] {
    unsigned int n_left = mesh.n_owned_cells();
    snapshot.visit_field([&](const unsigned int cell, const CellValues &values) {
      const std::vector<Point> positions = placed(snapshot, values.positions);
      std::vector<Point> corners =
          subdivisions == 1 ? positions : placed(snapshot, snapshot.corners(cell));
      std::vector<FieldRow> rows = field_rows(snapshot, cell, values);

      // deal.II passes a wedge on in its own order, which to VTK is inside out.
      if (mesh.shape(cell) == Shape::wedge)
        for (const unsigned int corner : {1, 4}) {
          std::swap(corners[corner], corners[corner + 1]);
          std::swap(rows[corner], rows[corner + 1]);
        }
      piece.add(corners, subdivisions, positions, rows);
      if (--n_left > 0 && piece.patches.size() < cells_per_piece)
        return;
      WFORM_ASSERT_INDEX(next, names.size());
      write_file(folder / names[next++], [&](std::ostream &out) { piece.write_vtu(out); });
      piece.patches.clear();
    });
  });
  if (names.size() == 1)
    return names[0];

  communicator.on_root([&] {
    write_file(folder / (stem + ".pvtu"),
               [&](std::ostream &out) { piece.write_pvtu_record(out, names); });
  });
  return stem + ".pvtu";
}
} // namespace

std::string write_vtu_snapshot(const std::filesystem::path &folder, const std::string &stem,
                               const Snapshot &snapshot, const bool high_order_cells)
{
  const unsigned int dimension = snapshot.mesh.dimension();
  const auto write = dimension == 1       ? write_pieces<1, 1>
                     : dimension == 3     ? write_pieces<3, 3>
                     : snapshot.placement ? write_pieces<2, 3>
                                          : write_pieces<2, 2>;
  return write(folder, stem, snapshot, high_order_cells);
}

std::string name_of_piece(const std::string &stem, const std::size_t number)
{
  return stem + "." + std::to_string(number) + ".vtu";
}

void write_empty_piece(const std::filesystem::path &file)
{
  dealii::DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  write_file(file, [&](std::ostream &out) {
    dealii::DataOutBase::write_vtu<2, 2>({}, {}, {}, flags, out);
  });
}

SeriesFile pvd_series(const std::filesystem::path &file)
{
  return {
      file,
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"Collection\" version=\"0.1\" ByteOrder=\"LittleEndian\">\n  <Collection>\n",
      "  </Collection>\n</VTKFile>\n"};
}

std::string pvd_entry(const double time, const std::string &snapshot)
{
  return "    <DataSet timestep=\"" + to_text(time, 12) + R"(" group="" part="0" file=")" +
         snapshot + "\"/>\n";
}
} // namespace wform
