#include <wform/output/field_writer.h>
#include <wform/output/output_file.h>
#include <wform/schemes/recovered_cells.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>

namespace wform
{
namespace
{
/// A rank writes its cells in pieces of about this many points, to bound the memory.
constexpr std::size_t points_per_piece = 400000;

constexpr unsigned int n_fields = 12;

template <int dim>
class Piece : public dealii::DataOutInterface<dim, dim>
{
public:
  Piece(const double time, const bool high_order_cells)
  {
    dealii::DataOutBase::VtkFlags flags;
    flags.time = time;
    flags.print_date_and_time = false;
    flags.write_higher_order_cells = high_order_cells && dim > 1;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    this->set_flags(flags);
  }

  /// `rows` holds the fields at each point.
  void add(const std::vector<Point> &corners, const unsigned int subdivisions,
           const std::vector<Point> &positions,
           const std::vector<std::array<double, n_fields>> &rows)
  {
    dealii::DataOutBase::Patch<dim, dim> &patch = patches.emplace_back();
    patch.patch_index = patches.size() - 1;
    if constexpr (dim > 1)
      patch.reference_cell = dealii::ReferenceCell::n_vertices_to_type(dim, corners.size());
    else
      patch.reference_cell = dealii::ReferenceCells::Line;
    patch.n_subdivisions = subdivisions;
    for (std::size_t v = 0; v < corners.size(); ++v)
      for (unsigned int d = 0; d < dim; ++d)
        patch.vertices[v][d] = corners[v][d];

    patch.points_are_available = subdivisions > 1;
    patch.data.reinit(n_fields + (patch.points_are_available ? dim : 0), rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (unsigned int k = 0; k < patch.data.n_rows(); ++k)
        patch.data(k, i) =
            static_cast<float>(k < n_fields ? rows[i][k] : positions[i][k - n_fields]);
  }

  std::vector<dealii::DataOutBase::Patch<dim, dim>> patches;

private:
  using Kind = dealii::DataComponentInterpretation::DataComponentInterpretation;

  const std::vector<dealii::DataOutBase::Patch<dim, dim>> &get_patches() const override
  {
    return patches;
  }

  std::vector<std::string> get_dataset_names() const override
  {
    return {"density", "velocity", "velocity", "velocity",      "pressure",      "lorentz_factor",
            "level",   "rank",     "limited",  "shock_control", "log10_density", "log10_pressure"};
  }

  std::vector<std::tuple<unsigned int, unsigned int, std::string, Kind>>
  get_nonscalar_data_ranges() const override
  {
    return {{1, 3, "velocity", Kind::component_is_part_of_vector}};
  }
};

std::vector<std::array<double, n_fields>> field_rows(const unsigned int cell,
                                                     const CellValues &values, const Mesh &mesh,
                                                     const Physics &physics, const double time)
{
  // On an axis, only the components in the frame are finite.
  std::vector<Frame> frames;
  if (physics.spacetime.chart() == Chart::cartesian && !physics.spacetime.is_trivial())
    frames = make_frames(physics.spacetime, time, values.positions);

  std::vector<std::array<double, n_fields>> rows;
  for (const Primitive<double> &u : recover_cell(physics.gas, values)) {
    const Point v = frames.empty() ? u.velocity : frames[rows.size()].from_frame(u.velocity);
    rows.push_back({u.density, v[0], v[1], v[2], u.pressure,
                    1 / std::sqrt(u.inverse_lorentz_squared), 1. * mesh.level(cell),
                    1. * mesh.communicator().rank(), values.limited ? 1. : 0., values.shock_control,
                    std::log10(u.density), std::log10(u.pressure)});
  }
  return rows;
}

/// Returns the name of the file that stands for the snapshot.
template <int dim>
std::string write_snapshot(const std::filesystem::path &folder, const std::string &stem,
                           Scheme &scheme, const Mesh &mesh, const Physics &physics,
                           const double time, const bool high_order_cells)
{
  const Communicator &communicator = mesh.communicator();
  const unsigned int subdivisions = std::max(scheme.degree(), 1U);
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
      names.push_back(stem + "." + std::to_string(names.size()) + ".vtu");
  }
  if (names.size() == 1)
    names[0] = stem + ".vtu";

  Piece<dim> piece(time, high_order_cells && subdivisions > 1);
  communicator.together([&] {
    unsigned int n_left = mesh.n_owned_cells();
    scheme.visit_field([&](const unsigned int cell, const CellValues &values) {
      piece.add(subdivisions == 1 ? values.positions : mesh.corners(cell), subdivisions,
                values.positions, field_rows(cell, values, mesh, physics, time));
      if (--n_left > 0 && piece.patches.size() < cells_per_piece)
        return;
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

FieldWriter::FieldWriter(std::filesystem::path directory, const bool high_order_cells)
    : directory(std::move(directory)), high_order_cells(high_order_cells)
{}

void FieldWriter::write(Scheme &scheme, const Mesh &mesh, const Physics &physics, const double time)
{
  const std::filesystem::path folder = directory / "fields";
  mesh.communicator().on_root([&] {
    // If this fails, so does the first write, which names the cause.
    std::error_code ignored;
    std::filesystem::create_directory(folder, ignored);
  });

  const std::string stem = "fields-" + dealii::Utilities::int_to_string(
                                           snapshots.size(), snapshots.size() < 100000 ? 5 : 9);
  const auto write_pieces = mesh.dimension() == 1   ? write_snapshot<1>
                            : mesh.dimension() == 2 ? write_snapshot<2>
                                                    : write_snapshot<3>;
  snapshots.emplace_back(
      time, "fields/" + write_pieces(folder, stem, scheme, mesh, physics, time, high_order_cells));

  mesh.communicator().on_root([&] {
    write_file(directory / "fields.pvd",
               [&](std::ostream &out) { dealii::DataOutBase::write_pvd_record(out, snapshots); });
  });
}
} // namespace wform
