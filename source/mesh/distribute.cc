#include <wform/base/compatibility.h>
#include <wform/mesh/distribute.h>
#include <wform/mesh/forest_links.h>
#include <wform/mesh/partition.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>

namespace wform
{
namespace
{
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

/// Opposite faces of a box have the same coordinates to the last bit, but for one. deal.II's
/// collect_periodic_faces() would compare all pairs, with an absolute tolerance.
template <int dim>
void join_periodic_faces(dealii::Triangulation<dim> &tria,
                         const std::vector<unsigned int> &directions)
{
  using Pair =
      dealii::GridTools::PeriodicFacePair<typename dealii::Triangulation<dim>::cell_iterator>;
  std::vector<Pair> pairs;
  for (const unsigned int d : directions) {
    std::map<Point, Pair> by_place;
    for (const auto &cell : tria.cell_iterators_on_level(0))
      for (const unsigned int side : {0U, 1U})
        if (cell->at_boundary(2 * d + side)) {
          Point place = from_deal_ii(cell->vertex(0));
          place[d] = 0;
          Pair &pair = by_place[place];
          pair.cell[side] = cell;
          pair.face_idx[side] = 2 * d + side;
          pair.orientation = aligned_faces;
        }
    for (const auto &[place, pair] : by_place)
      pairs.push_back(pair);
  }
  if (!pairs.empty())
    tria.add_periodicity(pairs);
}

/// Refines once, and makes the children the coarse cells.
template <int dim>
void refine_and_flatten(dealii::Triangulation<dim> &tria, const Log &log)
{
  MeshLists mesh = Triangulator<dim>::lists_of(tria);
  const Manifolds<dim> manifolds = Triangulator<dim>::manifolds_of(tria, mesh);
  if constexpr (dim == 3) {
    refine_tetrahedra(mesh, middle_on(manifolds), log);
    Triangulator<dim>::create(std::move(mesh), manifolds, tria);
    return;
  }

  const auto refined = [&](const Manifolds<dim> &followed) {
    Triangulator<dim>::create(mesh, followed, tria);
    tria.refine_global(1);
    return Triangulator<dim>::lists_of(tria);
  };

  // Only the vertices move in a refinement of simplices, which may invert a cell. So the straight
  // children are made too, to fall back on.
  const std::vector<Point> targets =
      manifolds.empty() ? std::vector<Point>() : refined(manifolds).vertices;
  mesh = refined({});
  orient_cells(mesh);
  if (!targets.empty())
    move_vertices(mesh, targets, log);
  Triangulator<dim>::create(std::move(mesh), manifolds, tria);
}
} // namespace

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
Distributor<dim>::as_forest(CoarseMesh<dim> &coarse, const unsigned int refinements,
                            const Communicator &communicator)
{
  auto tria = make_empty_forest<dim>(communicator);
  tria->copy_triangulation(coarse.triangulation);
  if constexpr (dim == 3)
    correct_forest_links(dynamic_cast<dealii::parallel::distributed::Triangulation<3> &>(*tria));
  Triangulator<dim>::adopt_manifolds(*tria);
  coarse.triangulation.clear();
  join_periodic_faces(*tria, coarse.periodic_directions);
  tria->refine_global(refinements);
  return tria;
}

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
Distributor<dim>::in_parts(CoarseMesh<dim> &coarse, const unsigned int refinements,
                           const Communicator &communicator, const Log &log)
{
  dealii::Triangulation<dim> &whole = coarse.triangulation;
  communicator.together([&] {
    for (unsigned int i = 0; i < refinements; ++i)
      refine_and_flatten(whole, log);
  });

  // A distributed copy would double the peak of memory for nothing.
  if (communicator.size() == 1)
    return std::make_unique<dealii::Triangulation<dim>>(std::move(whole));

  std::vector<Point> centres;
  centres.reserve(whole.n_active_cells());
  for (const auto &cell : whole.active_cell_iterators())
    centres.push_back(from_deal_ii(cell->center()));
  const std::vector<unsigned int> owners = partition(std::move(centres), communicator);
  for (const auto &cell : whole.active_cell_iterators())
    cell->set_subdomain_id(owners[cell->active_cell_index()]);

  const auto description =
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(
          whole, communicator.handle());
  whole.clear();
  auto part = std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(
      communicator.handle());
  part->create_triangulation(description);
  return part;
}

template struct Distributor<1>;
template struct Distributor<2>;
template struct Distributor<3>;
} // namespace wform
