#include <wform/base/text.h>
#include <wform/mesh/coarse_mesh.h>
#include <wform/mesh/grid.h>
#include <wform/spacetime/chart.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

namespace wform
{
namespace
{
/// p4est's limit for hexahedra.
constexpr unsigned int deepest_level = 18;

/// deal.II counts cells and unknowns with 32 bits.
constexpr double most_cells = 2147483647.;

/// p4est for quadrilaterals and hexahedra. It has no 1D, where each rank keeps the whole mesh.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_empty_forest(const Communicator &communicator)
{
  if constexpr (dim == 1) {
    using Shared = dealii::parallel::shared::Triangulation<1>;
    return std::make_unique<Shared>(communicator.handle(),
                                    Shared::limit_level_difference_at_vertices, false,
                                    Shared::partition_zorder);
  } else
    return std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(
        communicator.handle());
}

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> distribute(const CoarseMesh<dim> &coarse,
                                                       const unsigned int refinements,
                                                       const Communicator &communicator)
{
  auto tria = make_empty_forest<dim>(communicator);
  tria->copy_triangulation(coarse.triangulation);

  std::vector<dealii::GridTools::PeriodicFacePair<typename Grid<dim>::Cell>> pairs;
  for (const unsigned int d : coarse.periodic_directions)
    dealii::GridTools::collect_periodic_faces(*tria, 2 * d, 2 * d + 1, d, pairs);
  if (!pairs.empty())
    tria->add_periodicity(pairs);

  tria->refine_global(refinements);
  return tria;
}

template <int dim>
std::unique_ptr<Mesh> make_grid(const MeshSettings &settings, const MeshModel::Context &context,
                                const Communicator &communicator)
{
  const Expression static_level = settings.static_level();
  CoarseMesh<dim> coarse;
  communicator.together([&] { settings.model.create(context)->create(coarse); });

  const unsigned int refinements = coarse.refinements + settings.global_refinements();
  const double n_cells =
      coarse.triangulation.n_active_cells() * std::pow(2., 1. * dim * refinements);
  if (n_cells > most_cells)
    settings.global_refinements.reject("the mesh would have " + to_text(n_cells) +
                                       " cells, and at most " + to_text(most_cells) +
                                       " can be counted");

  auto grid = std::make_unique<Grid<dim>>(
      distribute(coarse, refinements, communicator),
      typename Grid<dim>::Geometry{refinements, coarse.curved, chart_origin(context.chart)},
      coarse.boundary_names, communicator);
  coarse.triangulation.clear();

  const unsigned int most_levels = dim == 3 ? deepest_level - refinements : deepest_level;
  grid->refine_to([&](const Point &x) {
    const double level = static_level(x);
    if (!(level <= most_levels))
      settings.static_level.reject("is " + to_text(level) + " at " + to_text(x) +
                                   ", but must be at most " + std::to_string(most_levels));
    return level;
  });
  return grid;
}
} // namespace

std::unique_ptr<Mesh> make_mesh(const MeshSettings &settings, const MeshModel::Context &context,
                                const Communicator &communicator)
{
  if (context.dimension == 1)
    return make_grid<1>(settings, context, communicator);
  if (context.dimension == 2)
    return make_grid<2>(settings, context, communicator);
  return make_grid<3>(settings, context, communicator);
}
} // namespace wform
