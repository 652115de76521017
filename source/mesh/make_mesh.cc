#include <wform/base/compatibility.h>
#include <wform/base/text.h>
#include <wform/mesh/forest_links.h>
#include <wform/mesh/grid.h>
#include <wform/mesh/pinch.h>
#include <wform/mesh/serial_forest.h>
#include <wform/mesh/triangulate.h>
#include <wform/spacetime/chart.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>

namespace wform
{
namespace
{
/// p4est's limit for hexahedra.
constexpr unsigned int deepest_level = 18;

bool has_static_levels(const MeshSettings &settings)
{
  return on_one_line(settings.static_level.text()) != "0";
}

template <int dim>
void check_refinements(const dealii::Triangulation<dim> &coarse, const unsigned int refinements,
                       const SizeLimit &limit, const Entry &parameter)
{
  limit.check(coarse.n_active_cells() * std::pow(2., 1. * dim * refinements), parameter);

  const auto &shapes = coarse.get_reference_cells();
  if (dim == 3 && refinements > 0 &&
      (shapes.size() > 1 || !(shapes[0].is_simplex() || shapes[0].is_hyper_cube())))
    parameter.reject("must be 0, as deal.II cannot refine wedges, pyramids or mixed meshes in 3D");
}

/// The coarse cells have been checked, but their children on a manifold may still be inverted.
void check_curved_cells(const Mesh &mesh)
{
  const std::vector<double> points = gauss_rule(3).points;
  mesh.communicator().together([&] {
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      for (const CellMap::Sample &sample : mesh.map(cell, 2).sample_cell(points))
        if (!(sample.volume > 0))
          throw InputError("Mesh/Model", "the curved cell at " + to_text(sample.position) +
                                             " is inverted; the coarse mesh must be finer there");
  });
}

/// A copy that can be refined. In 1D, which p4est lacks, each rank keeps the whole mesh. Otherwise
/// p4est distributes it, unless a SerialForest would make the same meshes.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
plant_forest(const CoarseMesh<dim> &coarse, const Communicator &communicator, const Log &log)
{
  if constexpr (dim == 1) {
    using Shared = dealii::parallel::shared::Triangulation<1>;
    auto copy = std::make_unique<Shared>(communicator.handle(), Shared::none, false,
                                         Shared::partition_zorder);
    copy->copy_triangulation(coarse.triangulation);
    return copy;
  } else {
    const std::optional<dealii::Point<dim>> pinch = find_pinch(coarse.triangulation);
    if (pinch && communicator.size() > 1)
      log("Warning: parts of the mesh touch without a common face at " +
          to_text(from_deal_ii(*pinch)) +
          ". On several ranks, a run that refines the mesh there may fail or hang. Give the parts "
          "separate nodes.");
    if (communicator.size() == 1 && coarse.periodic_directions.empty() && !pinch)
      return std::make_unique<SerialForest<dim>>(coarse.triangulation, communicator.handle());
    auto forest =
        std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(communicator.handle());
    forest->copy_triangulation(coarse.triangulation);
    if constexpr (dim == 3)
      correct_forest_links(*forest);
    return forest;
  }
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

/// For lines, quadrilaterals and hexahedra. The refinements are levels of the result.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
as_forest(CoarseMesh<dim> &coarse, const unsigned int refinements, const Communicator &communicator,
          const Log &log)
{
  auto tria = plant_forest(coarse, communicator, log);
  Triangulator<dim>::adopt_manifolds(*tria);
  coarse.triangulation.clear();
  join_periodic_faces(*tria, coarse.periodic_directions);
  tria->refine_global(refinements);
  return tria;
}

/// For any shapes. The result has one level, and cannot be refined further.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
in_parts(CoarseMesh<dim> &coarse, const unsigned int refinements, const Communicator &communicator,
         const Log &log)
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
  const std::vector<unsigned int> owners =
      bisect(centres, std::min<std::size_t>(communicator.size(), centres.size()));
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

/// Every rank holds the coarse mesh, and they share the refined one. It empties the first.
template <int dim>
std::unique_ptr<Grid<dim>> distribute_grid(CoarseMesh<dim> &coarse, const unsigned int refinements,
                                           const MeshModel::Context &context,
                                           const Communicator &communicator)
{
  const bool forest = coarse.triangulation.all_reference_cells_are_hyper_cube();
  const bool curved = forest && coarse.curved;
  const unsigned int most_levels = forest ? deepest_level - (dim == 3 ? refinements : 0) : 0;
  auto grid = std::make_unique<Grid<dim>>(
      forest ? as_forest(coarse, refinements, communicator, context.log)
             : in_parts(coarse, refinements, communicator, context.log),
      typename Grid<dim>::Geometry{forest ? refinements : 0, curved, most_levels,
                                   chart_origin(context.chart)},
      coarse.boundary_names, communicator);
  if (curved)
    check_curved_cells(*grid);
  return grid;
}

template <int dim>
std::unique_ptr<Mesh> make_grid(CoarseMesh<dim> &coarse, const MeshSettings &settings,
                                const MeshModel::Context &context, const Communicator &communicator)
{
  const Expression static_level = settings.static_level();
  const std::optional<ExcisedRegion> excised = excised_region(settings, context);
  communicator.together([&] { settings.model.create(context)->create(coarse); });

  const unsigned int refinements = coarse.refinements + settings.global_refinements();
  check_refinements(coarse.triangulation, refinements, context.size_limit,
                    settings.global_refinements);
  const bool forest = coarse.triangulation.all_reference_cells_are_hyper_cube();
  std::unique_ptr<Grid<dim>> grid = distribute_grid(coarse, refinements, context, communicator);
  const unsigned int most_levels = grid->most_levels();
  if (excised && !forest)
    settings.excision.reject("needs a mesh of quadrilaterals or hexahedra alone");
  if (!has_static_levels(settings) && !excised)
    return grid;

  const auto wanted_level = [=, parameter = settings.static_level](const Point &x) {
    const double level = static_level(x);
    const auto reject = [&](const std::string &limit) {
      parameter.reject("is " + to_text(level) + " at " + to_text(x) + ", but " + limit);
    };
    if (!forest && level > 0.5)
      reject("only a mesh of quadrilaterals or hexahedra alone can be refined locally");
    if (!(level <= most_levels + 0.5))
      reject("must be at most " + std::to_string(most_levels));
    return level;
  };
  const auto check_size = [&](const double n_cells) {
    if (has_static_levels(settings))
      context.size_limit.check(n_cells, settings.static_level);
    else
      context.size_limit.check(n_cells, settings.excision);
  };
  if (excised)
    grid->refine_and_excise(wanted_level, check_size, *excised, settings.excision);
  else
    grid->refine_to(wanted_level, check_size);
  return grid;
}

/// Hands `make` an empty coarse mesh of that dimension.
template <class Make>
std::unique_ptr<Mesh> in_dimension(const unsigned int dimension, const Make &make)
{
  if (dimension == 1)
    return make(CoarseMesh<1>());
  if (dimension == 2)
    return make(CoarseMesh<2>());
  return make(CoarseMesh<3>());
}
} // namespace

std::unique_ptr<Mesh> make_mesh(const MeshSettings &settings, const MeshModel::Context &context,
                                const Communicator &communicator)
{
  return in_dimension(context.dimension, [&](auto &&coarse) {
    return make_grid(coarse, settings, context, communicator);
  });
}

std::unique_ptr<Mesh> make_box_mesh(const BoxAxes &axes, const MeshModel::Context &context,
                                    const Communicator &communicator)
{
  return in_dimension(context.dimension, [&](auto &&coarse) {
    make_box_model(axes)->create(coarse);
    return distribute_grid(coarse, coarse.refinements, context, communicator);
  });
}

BoxAxes zone_axes(const MeshSettings &settings, const MeshModel::Context &context,
                  const std::string &method,
                  const std::function<double(const std::vector<double> &)> &bytes_per_zone)
{
  BoxAxes axes = settings.model.create(context)->axes();
  if (axes.empty())
    settings.model.entry.reject("must be 'box' for Scheme/Method = " + method);
  if (has_static_levels(settings))
    settings.static_level.reject("must be 0 for Scheme/Method = " + method +
                                 ", which has no local refinement");
  if (settings.excision())
    settings.excision.reject("must be false for Scheme/Method = " + method +
                             "; dg and lax friedrichs can cut out cells");

  const double factor = std::pow(2., settings.global_refinements());
  std::vector<double> counts;
  double n_zones = 1;
  for (const BoxAxis &axis : axes)
    n_zones *= counts.emplace_back(factor * axis.n);
  SizeLimit limit = context.size_limit;
  limit.bytes_per_cell = std::max(limit.bytes_per_cell, bytes_per_zone(counts));
  if (factor > 1)
    limit.check(n_zones, settings.global_refinements);
  else
    limit.check(n_zones, settings.model.entry);

  for (BoxAxis &axis : axes)
    axis.n *= static_cast<int>(factor);
  return axes;
}
} // namespace wform
