#include <wform/adaptivity/indicator.h>
#include <wform/schemes/dg/element.h>
#include <wform/schemes/face_exchange.h>
#include <wform/schemes/recovered_cells.h>

namespace wform
{
namespace
{
/// The jump of a solution across a face estimates its error, and falls by 2^(degree + 1) with each
/// refinement where it is smooth. Here the jumps are those of density and pressure, in the mean
/// over each face or subface, and relative to the larger of the two cells' means.
class Smoothness : public Indicator
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> tolerance = section.declare<double>(
        "Tolerance", "0.01",
        "Cells are refined where the relative jump across a face exceeds this. "
        "The first-order scheme, which has jumps on every slope, allows five times as much.");
  };

  Smoothness(const Settings &settings, const Context &) : tolerance(settings.tolerance.positive())
  {}

  std::vector<int> wanted_levels(const Discretization &discretization, double) const override
  {
    const Mesh &mesh = discretization.mesh();
    const Element element(mesh.dimension(), discretization.scheme().degree());
    const std::vector<double> jumps = largest_jumps(mesh, element, nodal_values(discretization));

    // A cell is coarsened only if its parent would not be refined again at once.
    const double refine_above = element.n == 1 ? 5 * tolerance : tolerance;
    const double coarsen_below = refine_above / (1.5 * power(2, element.n));
    std::vector<int> levels(jumps.size());
    for (unsigned int cell = 0; cell < jumps.size(); ++cell)
      levels[cell] = static_cast<int>(mesh.level(cell)) + (jumps[cell] > refine_above    ? 1
                                                           : jumps[cell] < coarsen_below ? -1
                                                                                         : 0);
    return levels;
  }

private:
  /// Density and pressure.
  using Pair = std::array<double, 2>;

  /// The pair on a face, and then in the mean over the cell.
  using Reading = std::array<double, 4>;

  static std::vector<Pair> nodal_values(const Discretization &discretization)
  {
    std::vector<Pair> values;
    values.reserve(discretization.mesh().n_owned_cells() *
                   discretization.scheme().points_per_cell());
    for_each_primitive(discretization, [&](const Primitive<double> &u) {
      // The pressure of a highly supersonic flow is mostly truncation error, and moves nothing.
      values.push_back({u.density, u.pressure + 1e-3 * u.density * dot(u.velocity, u.velocity)});
    });
    return values;
  }

  /// The weights of a cell's nodes in the mean over a face or subface, by face and subface + 1.
  static std::vector<std::vector<double>> trace_weights(const Element &element)
  {
    std::vector<std::vector<double>> all;
    for (unsigned int f = 0; f < element.n_faces; ++f)
      for (unsigned int part = 0; part <= element.n_subfaces; ++part) {
        std::vector<double> on_face = element.face_weights;
        if (part > 0)
          collect_along(element, element.dimension - 1, for_subface(element.to_half, part - 1),
                        on_face.data());
        std::vector<double> &weights = all.emplace_back(element.n_nodes);
        for (unsigned int i = 0; i < element.n_face_points; ++i)
          for (unsigned int depth = 0; depth < element.n; ++depth)
            weights[element.node_behind(f, i, depth)] = on_face[i] * element.at_ends[0][depth];
      }
    return all;
  }

  static std::vector<double> largest_jumps(const Mesh &mesh, const Element &element,
                                           const std::vector<Pair> &values)
  {
    const FaceList &list = mesh.face_list();
    const std::vector<std::vector<double>> weights = trace_weights(element);
    const auto read = [&](const std::size_t index, const Side side) {
      const Face &face = list.faces[index];
      const std::vector<double> &on_face = weights[face.number[side] * (element.n_subfaces + 1) +
                                                   (side == outer ? face.subface + 1 : 0)];
      Reading reading{};
      for (unsigned int i = 0; i < element.n_nodes; ++i)
        for (unsigned int k = 0; k < 2; ++k) {
          reading[k] += on_face[i] * values[face.cell[side] * element.n_nodes + i][k];
          reading[2 + k] += element.weights[i] * values[face.cell[side] * element.n_nodes + i][k];
        }
      return reading;
    };

    std::vector<double> jumps(mesh.n_owned_cells());
    const auto compare = [&](const std::size_t face, const Reading &a, const double *b) {
      for (const unsigned int cell : list.faces[face].cell)
        for (unsigned int k = 0; k < 2 && cell < jumps.size(); ++k)
          jumps[cell] = std::max(jumps[cell], std::abs(a[k] - b[k]) / std::max(a[2 + k], b[2 + k]));
    };

    FaceExchange exchange(mesh, 4);
    exchange.start([&](const std::size_t face, const Side side, double *data) {
      std::copy_n(read(face, side).begin(), 4, data);
    });
    for (std::size_t face = 0; face < list.n_local(); ++face)
      compare(face, read(face, inner), read(face, outer).data());
    exchange.finish([&](const std::size_t face, const Side side, const double *data) {
      compare(face, read(face, opposite(side)), data);
    });
    return jumps;
  }

  double tolerance;
};

const Registration<Indicator, Smoothness>
    smoothness_plugin("smoothness", "Refines where density or pressure is not resolved.");
} // namespace
} // namespace wform
