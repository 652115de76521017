#include <wform/physics/admissible_set.h>
#include <wform/schemes/dg/trouble_indicator.h>

namespace wform
{
namespace
{
double env(const char *name, double fallback)
{
  const char *text = std::getenv(name);
  return text ? std::atof(text) : fallback;
}

/// By degree: a cell is smooth up to this relative jump.
constexpr std::array<double, highest_degree + 1> smooth_jumps{0, 0.06, 0.02, 0.01, 0.005};
} // namespace

TroubleIndicator::TroubleIndicator(const Mesh &mesh, const Element &element, FaceSystem &faces)
    : mesh(mesh), element(element), faces(faces)
{
  unsigned int n_cells = mesh.n_owned_cells();
  for (std::size_t i = 0; i < mesh.face_list().n_interior; ++i)
    for (const unsigned int cell : mesh.face_list().faces[i].cell)
      n_cells = std::max(n_cells, cell + 1);
  cell_scales.resize(n_cells);
}

void TroubleIndicator::set_mean(const unsigned int cell, const State<double> &mean)
{
  // E - D is known only to the rounding of E, which must not pass for a jump.
  cell_scales[cell] = {mean.mass(), mean.energy() - mean.mass() + 1e4 * ulp * mean.energy()};
}

void TroubleIndicator::evaluate(std::vector<double> &trouble)
{
  const FaceList &list = mesh.face_list();
  const unsigned int n_points = element.n_face_points;
  const StateArray<Simd> inside = faces.side_values(inner);
  const StateArray<Simd> outside = faces.side_values(outer);
  static const double smooth = env("LO", smooth_jumps[element.n - 1]);
  static const double rough = smooth * env("HI", 4);
  static const double slope = env("SL", 0);

  std::fill(trouble.begin(), trouble.end(), 0.);

  // As many faces as there are lanes fill a whole number of SIMD values.
  std::array<std::array<Simd, most_face_points>, 2> jumps;
  for (std::size_t first = 0; first < list.n_interior; first += n_lanes) {
    const std::size_t n_faces = std::min<std::size_t>(n_lanes, list.n_interior - first);
    const std::size_t start = first / n_lanes * n_points;
    for (unsigned int i = 0; i < n_batches_for(n_faces * n_points); ++i) {
      const Simd mass = outside.component(0)[start + i] - inside.component(0)[start + i];
      const Simd energy = outside.component(4)[start + i] - inside.component(4)[start + i];
      jumps[0][i] = std::abs(mass);
      jumps[1][i] = std::abs(energy - mass);
    }

    Simd relative = 0.;
    std::array<unsigned int, n_lanes> offsets;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      offsets[lane] = lane < n_faces ? lane * n_points : 0;
    for (unsigned int k = 0; k < 2; ++k) {
      std::array<Simd, most_face_points> by_face;
      dealii::vectorized_load_and_transpose(n_points, as_doubles(jumps[k].data()), offsets.data(),
                                            by_face.data());
      Simd jump = 0.;
      for (unsigned int i = 0; i < n_points; ++i)
        jump += element.face_weights[i] * by_face[i];
      Simd scale = 1.;
      for (unsigned int lane = 0; lane < n_faces; ++lane) {
        const Face &face = list.faces[first + lane];
        const double a = cell_scales[face.cell[inner]][k], b = cell_scales[face.cell[outer]][k];
        scale[lane] = std::max(a, b) + slope * std::abs(a - b);
      }
      relative = std::max(relative, jump / scale);
    }

    const Simd level = std::min((relative - smooth) / (rough - smooth), Simd(1.));
    if (!any_positive(level))
      continue;
    for (unsigned int lane = 0; lane < n_faces; ++lane)
      for (const unsigned int cell : list.faces[first + lane].cell)
        if (cell < trouble.size())
          trouble[cell] = std::max(trouble[cell], level[lane]);
  }
}
} // namespace wform
