#include <wform/base/errors.h>
#include <wform/mesh/grid.h>
#include <wform/mesh/grid_adaptation.templates.h>
#include <wform/mesh/grid_assignment.templates.h>
#include <wform/mesh/grid_excision.templates.h>
#include <wform/mesh/shapes.h>

#include <deal.II/base/mpi.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q.h>

namespace wform
{
/// The nodes of deal.II's MappingQ of one degree.
template <int dim>
class Grid<dim>::Mapper : private dealii::MappingQ<dim>
{
public:
  explicit Mapper(const unsigned int degree)
      : dealii::MappingQ<dim>(degree), basis(gauss_lobatto_rule(degree + 1).points),
        numbers(dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree))
  {}

  /// As the manifold gives them. Evaluating the mapping there would add rounding.
  std::vector<dealii::Point<dim>> nodes(const Cell &cell) const
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    boost::container::small_vector<dealii::Point<dim>, 200> points;
    this->compute_mapping_support_points(cell, points);
#else
    const std::vector<dealii::Point<dim>> points = this->compute_mapping_support_points(cell);
#endif
    std::vector<dealii::Point<dim>> result;
    result.reserve(numbers.size());
    for (const unsigned int number : numbers)
      result.push_back(points[number]);
    return result;
  }

  const LagrangeBasis basis;

private:
  std::vector<unsigned int> numbers;
};

template <int dim>
Grid<dim>::Grid(std::unique_ptr<dealii::Triangulation<dim>> triangulation, const Geometry &geometry,
                std::map<std::string, unsigned int> boundary_names,
                const Communicator &communicator)
    : tria(std::move(triangulation)), geometry(geometry), names(std::move(boundary_names)),
      ranks(communicator)
{
  std::vector<std::pair<dealii::types::coarse_cell_id, int>> by_id;
  for (const auto &root : tria->cell_iterators_on_level(0))
    // Without p4est, a rank that has no cells holds a dummy, which has no id.
    if (geometry.most_levels > 0 || root->has_children() || root->is_locally_owned())
      by_id.emplace_back(root->id().get_coarse_cell_id(), root->index());
  std::sort(by_id.begin(), by_id.end());
  for (const auto &[id, index] : by_id)
    roots.push_back(index);

  update();
  update_boundary_ids();
  update_extent();
}

template <int dim>
Grid<dim>::~Grid() = default;

template <int dim>
bool Grid<dim>::lacks_static_level(const Cell &cell) const
{
  // The formula is not asked about the inside of a hole, where it may well be infinite.
  if (cut && cut->region.meets(box_around(cell))) {
    if (cell->level() < cut->level)
      return true;
    if (cut->region.contains(box_around(cell)))
      return false;
  }
  return cell->level() + 0.5 <
         geometry.base_level + wanted_static_level(map_of(cell, geometry.curved ? 2 : 1).centre());
}

template <int dim>
void Grid<dim>::find_static_levels()
{
  // That of a cell is the level of its first ancestor that Static level left unrefined.
  static_levels.resize(n_owned);
  for (unsigned int i = 0; i < n_owned; ++i) {
    static_levels[i] = level(i);
    for (Cell ancestor = cell(i); ancestor->level() > static_cast<int>(geometry.base_level);) {
      ancestor = ancestor->parent();
      if (!lacks_static_level(ancestor))
        static_levels[i] = ancestor->level() - geometry.base_level;
    }
  }
}

template <int dim>
void Grid<dim>::refine_to(std::function<double(const Point &)> wanted_level,
                          const std::function<void(double)> &check_size)
{
  wanted_static_level = std::move(wanted_level);
  for (;;) {
    unsigned int n_flagged = 0;
    ranks.together([&] {
      // In 1D each rank refines its own copy of the whole mesh, so it must set all the flags.
      for (const auto &cell : tria->active_cell_iterators())
        if ((dim == 1 || cell->is_locally_owned()) && lacks_static_level(cell)) {
          cell->set_refine_flag();
          ++n_flagged;
        }
    });
    const double n_refined = dim == 1 ? n_flagged : ranks.sum(n_flagged);
    if (n_refined == 0)
      return;
    check_size(static_cast<double>(n_global_cells()) + n_refined * (power(2, dim) - 1));
    tria->execute_coarsening_and_refinement();
    update();
  }
}

template <int dim>
template <class Filter>
CellList Grid<dim>::cells_in_order(const Filter &wants) const
{
  CellList list;
  const auto descend = [&](const auto &self, const Cell &cell) -> void {
    if (cell->has_children())
      for (unsigned int child = 0; child < cell->n_children(); ++child)
        self(self, cell->child(child));
    else if (wants(cell))
      list.emplace_back(cell->level(), cell->index());
  };
  for (const int root : roots)
    descend(descend, {tria.get(), 0, root});
  return list;
}

template <int dim>
void Grid<dim>::update()
{
  cells = cells_in_order(
      [&](const Cell &cell) { return cell->is_locally_owned() && !is_excised(cell); });
  n_owned = cells.size();
  n_global =
      excision_id() ? static_cast<std::size_t>(ranks.sum(n_owned)) : tria->n_global_active_cells();
  ranks.together([&] {
    faces = find_faces(*this, cells);
    if (wanted_static_level)
      find_static_levels();
  });
}

template <int dim>
void Grid<dim>::update_boundary_ids()
{
  ids.clear();
  for (const FaceGroup &group : faces.boundary)
    ids.insert(group.label);
  ids = dealii::Utilities::MPI::compute_set_union(ids, ranks.handle());
}

template <int dim>
void Grid<dim>::update_extent()
{
  std::vector<double> extremes(6, -std::numeric_limits<double>::infinity());
  for (unsigned int i = 0; i < n_owned; ++i) {
    const std::vector<Point> points =
        geometry.curved ? positions_of(map(i, 2).sample_cell({0, 0.5, 1})) : corners(i);
    for (const Point &point : points)
      for (unsigned int d = 0; d < 3; ++d) {
        extremes[d] = std::max(extremes[d], -point[d]);
        extremes[3 + d] = std::max(extremes[3 + d], point[d]);
      }
  }
  extremes = ranks.max(extremes);
  box = {{-extremes[0], -extremes[1], -extremes[2]}, {extremes[3], extremes[4], extremes[5]}};
}

template <int dim>
Point Grid<dim>::to_point(const dealii::Point<dim> &p) const
{
  Point point = geometry.origin;
  for (unsigned int d = 0; d < dim; ++d)
    point[d] = p[d];
  return point;
}

template <int dim>
Shape Grid<dim>::shape(const unsigned int i) const
{
  return shape_with(dim, cell(i)->n_vertices());
}

template <int dim>
unsigned int Grid<dim>::level(const unsigned int i) const
{
  return cells[i].first - geometry.base_level;
}

template <int dim>
std::string Grid<dim>::key(const unsigned int i) const
{
  return cell(i)->id().to_string();
}

template <int dim>
CellMap Grid<dim>::map(const unsigned int i, const unsigned int degree) const
{
  return map_of(cell(i), geometry.curved && cell(i)->reference_cell().is_hyper_cube() ? degree : 1);
}

template <int dim>
CellMap Grid<dim>::map_of(const Cell &cell, const unsigned int degree) const
{
  if (cell->level() > static_cast<int>(geometry.base_level)) {
    const Cell parent = cell->parent();
    unsigned int child = 0;
    while (parent->child_index(child) != cell->index())
      ++child;
    return map_of(parent, degree).child(child);
  }

  std::unique_ptr<Mapper> &mapper = mappers[degree];
  if (!mapper)
    mapper = std::make_unique<Mapper>(degree);

  std::vector<Point> nodes;
  nodes.reserve(power(degree + 1, dim));
  if (degree == 1)
    for (const unsigned int vertex : cube_corners(shape_with(dim, cell->n_vertices())))
      nodes.push_back(to_point(cell->vertex(vertex)));
  else
    for (const dealii::Point<dim> &node : mapper->nodes(cell))
      nodes.push_back(to_point(node));
  return {dim, mapper->basis, std::move(nodes)};
}

template <int dim>
std::vector<Point> Grid<dim>::corners(const unsigned int i) const
{
  if (level(i) > 0)
    return positions_of(map(i, 1).sample_cell({0, 1}));
  std::vector<Point> points;
  for (const unsigned int vertex : cell(i)->vertex_indices())
    points.push_back(to_point(cell(i)->vertex(vertex)));
  return points;
}

template <int dim>
std::vector<Point> Grid<dim>::face_corners(const unsigned int i, const unsigned int face) const
{
  if (level(i) > 0)
    return positions_of(map(i, 1).sample_face(face, {0, 1}));

  // The order follows from the cell alone. That of deal.II's face depends on the partition.
  const Cell owner = cell(i);
  Corners numbers = faces_of(shape(i))[face];
  if (owner->reference_cell().is_hyper_cube())
    std::sort(numbers.begin(), numbers.end());
  else if (numbers.size() == 4)
    std::swap(numbers[2], numbers[3]);

  std::vector<Point> points;
  points.reserve(numbers.size());
  for (const unsigned int vertex : numbers)
    points.push_back(to_point(owner->vertex(vertex)));
  return points;
}

template class Grid<1>;
template class Grid<2>;
template class Grid<3>;

std::optional<unsigned int> excision_boundary(const Mesh &mesh)
{
  if (const auto *const grid = dynamic_cast<const Grid<2> *>(&mesh))
    return grid->excision_id();
  const auto *const grid = dynamic_cast<const Grid<3> *>(&mesh);
  return grid != nullptr ? grid->excision_id() : std::nullopt;
}
} // namespace wform
