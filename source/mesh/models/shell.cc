#include <wform/mesh/coarse_mesh.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria_description.h>

namespace wform
{
namespace
{
/// A weighted sum of numbers up to 1 in size, in fixed point. It depends neither on their order
/// nor on the rounding of the weights, so mirror images of a cell agree to the last bit.
class SymmetricSum
{
public:
  void add(const double weight, const double value)
  {
    const double rounded_weight = std::round(weight * 0x1p44) / 0x1p44;
    total += static_cast<std::int64_t>(rounded_weight * value * unit);
    weights += rounded_weight;
  }

  double mean() const { return static_cast<double>(total) / unit / weights; }

private:
  /// The weights of deal.II's transfinite interpolation add up to less than 16 in size.
  static constexpr double unit = 0x1p58;

  std::int64_t total = 0;
  double weights = 0;
};

/// Averages directions and radii apart, so that new points stay on spheres.
template <int dim>
class ShellManifold : public dealii::Manifold<dim>
{
public:
  explicit ShellManifold(const Spacing spacing) : spacing(spacing) {}

  std::unique_ptr<dealii::Manifold<dim>> clone() const override
  {
    return std::make_unique<ShellManifold>(spacing);
  }

  dealii::Point<dim> get_new_point(const dealii::ArrayView<const dealii::Point<dim>> &points,
                                   const dealii::ArrayView<const double> &weights) const override
  {
    double least = points[0].norm();
    double largest = least;
    for (const dealii::Point<dim> &point : points) {
      least = std::min(least, point.norm());
      largest = std::max(largest, point.norm());
    }
    const bool is_logarithmic = spacing == Spacing::logarithmic;
    const auto height = [&](const double radius) {
      return is_logarithmic ? std::log(radius / least) : radius - least;
    };
    const double range = height(largest);

    std::array<SymmetricSum, dim> directions;
    SymmetricSum share;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double radius = points[i].norm();
      for (unsigned int a = 0; a < dim; ++a)
        directions[a].add(weights[i], points[i][a] / radius);
      share.add(weights[i], range > 0 ? height(radius) / range : 0);
    }

    dealii::Point<dim> direction;
    for (unsigned int a = 0; a < dim; ++a)
      direction[a] = directions[a].mean();
    const double rise = range * share.mean();
    return (is_logarithmic ? least * std::exp(rise) : least + rise) / direction.norm() * direction;
  }

private:
  Spacing spacing;
};

class ShellMesh : public MeshModelOf<ShellMesh>
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> inner = section.measuring(Measure::length)
                                  .declare<double>("Inner radius", "1", "That of boundary 0.", {0});
    Parameter<double> outer = section.measuring(Measure::length)
                                  .declare<double>("Outer radius", "2", "That of boundary 1.", {0});
    Parameter<unsigned int> layers = section.declare<unsigned int>(
        "Radial cells", "1", "The layers of cells, before global refinements.", {1});
    Choice<Spacing> spacing = section.declare_choice<Spacing>(
        "Spacing", "logarithmic", {"uniform", "logarithmic"}, "How the layers are spaced.");
  };

  ShellMesh(const Settings &settings, const Context &context)
      : inner_radius(settings.inner.positive()), outer_radius(settings.outer()),
        layers(settings.layers.positive()), spacing(settings.spacing())
  {
    if (context.dimension == 1 || context.chart != Chart::cartesian)
      throw InputError("Mesh/Model", "'shell' needs Cartesian coordinates in 2D or 3D; in "
                                     "spherical coordinates a shell is a 'box'");
    if (!(outer_radius > inner_radius))
      settings.outer.reject("must exceed Inner radius");
    context.size_limit.check(6. * layers, settings.layers);
  }

  void build(CoarseMesh<1> &) const {}

  template <int dim>
  void build(CoarseMesh<dim> &mesh) const
  {
    // Each layer is a copy of deal.II's shell of one layer, which has six cells.
    dealii::Triangulation<dim> layer;
    dealii::GridGenerator::hyper_shell(layer, {}, 1, 2, 6);

    std::vector<dealii::Point<dim>> directions;
    // Distinct directions lie about a radian apart, so any small distance tells them from rounding.
    const auto direction_index = [&](const dealii::Point<dim> &x) {
      for (unsigned int i = 0; i < directions.size(); ++i)
        if (directions[i].distance(x / x.norm()) < 0.1)
          return i;
      directions.push_back(x / x.norm());
      return static_cast<unsigned int>(directions.size() - 1);
    };
    for (const dealii::Point<dim> &vertex : layer.get_vertices())
      direction_index(vertex);

    std::vector<dealii::Point<dim>> vertices;
    for (unsigned int k = 0; k <= layers; ++k)
      for (const dealii::Point<dim> &direction : directions)
        vertices.push_back(spaced(spacing, inner_radius, outer_radius, k, layers) * direction);

    std::vector<dealii::CellData<dim>> cells;
    for (const auto &cell : layer.active_cell_iterators())
      for (unsigned int k = 0; k < layers; ++k) {
        cells.emplace_back();
        for (const unsigned int v : cell->vertex_indices()) {
          const unsigned int sphere = cell->vertex(v).norm() < 1.5 ? k : k + 1;
          cells.back().vertices[v] = sphere * directions.size() + direction_index(cell->vertex(v));
        }
      }
    mesh.triangulation.create_triangulation(vertices, cells, {});

    for (const auto &face : mesh.triangulation.active_face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(face->vertex_index(0) < directions.size() ? 0 : 1);
    mesh.triangulation.set_all_manifold_ids(0);
    mesh.triangulation.set_manifold(0, ShellManifold<dim>(spacing));
    mesh.curved = true;
  }

private:
  double inner_radius;
  double outer_radius;
  unsigned int layers;
  Spacing spacing;
};

const Registration<MeshModel, ShellMesh>
    shell_plugin("shell", "Curved cells between two spheres about the origin, or circles in 2D. "
                          "Boundary 0 is the inner one and 1 the outer.");
} // namespace
} // namespace wform
