#include <wform/mesh/triangulate.h>

#include <deal.II/grid/grid_tools.h>

namespace wform
{
namespace
{
static_assert(no_manifold == dealii::numbers::flat_manifold_id);
static_assert(no_boundary == dealii::numbers::internal_face_boundary_id);

template <class Iterator>
MeshElement to_element(const Iterator &object, const unsigned int n_vertices, const unsigned int id)
{
  MeshElement element{{}, n_vertices, id, object->manifold_id()};
  for (unsigned int v = 0; v < n_vertices; ++v)
    element.vertices[v] = object->vertex_index(v);
  return element;
}

/// `id` gives the boundary or material id of an element.
template <int structdim, class Id>
std::vector<dealii::CellData<structdim>> to_cell_data(const std::vector<MeshElement> &elements,
                                                      const Id &id)
{
  std::vector<dealii::CellData<structdim>> result;
  result.reserve(elements.size());
  for (const MeshElement &element : elements) {
    dealii::CellData<structdim> &data = result.emplace_back(element.size);
    std::copy(element.begin(), element.end(), data.vertices.begin());
    data.boundary_id = id(element);
    data.manifold_id = element.manifold;
  }
  return result;
}

/// deal.II tangles the children of a quadrilateral that runs against one of its edges. So the
/// quadrilaterals are turned until they agree, and go first, as an edge follows its first cell.
void align_quadrilaterals(std::vector<dealii::CellData<2>> &cells)
{
  const auto first_triangle = std::stable_partition(
      cells.begin(), cells.end(), [](const auto &cell) { return cell.vertices.size() == 4; });
  if (first_triangle == cells.begin())
    return;
  const std::vector<dealii::CellData<2>> triangles(first_triangle, cells.end());
  cells.erase(first_triangle, cells.end());
  dealii::GridTools::consistently_order_cells(cells);
  cells.insert(cells.end(), triangles.begin(), triangles.end());
}
} // namespace

template <int dim>
MeshLists Triangulator<dim>::lists_of(const dealii::Triangulation<dim> &triangulation)
{
  MeshLists mesh;
  mesh.dimension = dim;
  for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
    mesh.vertices.push_back(from_deal_ii(vertex));

  mesh.cells().reserve(triangulation.n_active_cells());
  for (const auto &cell : triangulation.active_cell_iterators()) {
    mesh.cells().push_back(to_element(cell, cell->n_vertices(), 0));
    if constexpr (dim == 1)
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          mesh.faces().push_back({{cell->vertex_index(f)}, 1, cell->face(f)->boundary_id()});
  }

  if constexpr (dim > 1) {
    std::vector<bool> listed(triangulation.n_raw_lines());
    for (const auto &face : triangulation.active_face_iterators()) {
      if (face->at_boundary() || face->manifold_id() != no_manifold)
        mesh.faces().push_back(to_element(face, face->n_vertices(), face->boundary_id()));
      if constexpr (dim == 3)
        for (const unsigned int l : face->line_indices()) {
          const auto line = face->line(l);
          if (line->manifold_id() != no_manifold && !listed[line->index()])
            mesh.elements[1].push_back(to_element(line, 2, 0));
          listed[line->index()] = true;
        }
    }
  }
  return mesh;
}

template <int dim>
Manifolds<dim> Triangulator<dim>::manifolds_of(const dealii::Triangulation<dim> &triangulation,
                                               const MeshLists &mesh)
{
  // Transfinite interpolation is for hypercubes only.
  Manifolds<dim> manifolds;
  for (const unsigned int id : mesh.manifold_ids())
    if (!is_transfinite(triangulation.get_manifold(id)) || mesh.has_only_hypercubes())
      manifolds[id] = triangulation.get_manifold(id).clone();
  return manifolds;
}

template <int dim>
void Triangulator<dim>::create(MeshLists mesh, const Manifolds<dim> &manifolds,
                               dealii::Triangulation<dim> &triangulation)
{
  triangulation.clear();

  std::vector<dealii::Point<dim>> vertices;
  vertices.reserve(mesh.vertices.size());
  for (const Point &vertex : mesh.vertices)
    vertices.push_back(to_deal_ii<dim>(vertex));

  const auto own_id = [](const MeshElement &face) { return face.id; };
  dealii::SubCellData parts;
  if (dim == 2)
    parts.boundary_lines = to_cell_data<1>(mesh.faces(), own_id);
  if (dim == 3) {
    parts.boundary_quads = to_cell_data<2>(mesh.faces(), own_id);
    parts.boundary_lines =
        to_cell_data<1>(mesh.elements[1], [](const MeshElement &) { return no_boundary; });
  }

  auto cells = to_cell_data<dim>(mesh.cells(), [](const MeshElement &) { return 0U; });
  if constexpr (dim == 2)
    align_quadrilaterals(cells);

  const std::set<unsigned int> ids = mesh.manifold_ids();
  mesh.cells() = std::vector<MeshElement>();
  triangulation.create_triangulation(vertices, cells, parts);

  if constexpr (dim == 1) {
    std::map<unsigned int, unsigned int> end_ids;
    for (const MeshElement &end : mesh.faces())
      end_ids[end.vertices[0]] = end.id;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          cell->face(f)->set_boundary_id(end_ids.at(cell->vertex_index(f)));
  }

  for (const unsigned int id : ids)
    if (manifolds.count(id) > 0)
      triangulation.set_manifold(id, *manifolds.at(id));
    else
      triangulation.set_manifold(id, dealii::FlatManifold<dim>());
  adopt_manifolds(triangulation);
}

template <int dim>
void Triangulator<dim>::adopt_manifolds(dealii::Triangulation<dim> &triangulation)
{
  std::set<unsigned int> ids;
  for (const auto &cell : triangulation.active_cell_iterators())
    ids.insert(cell->manifold_id());
  for (const unsigned int id : ids)
    if (is_transfinite(triangulation.get_manifold(id))) {
      dealii::TransfiniteInterpolationManifold<dim> manifold;
      manifold.initialize(triangulation);
      triangulation.set_manifold(id, manifold);
    }
}

template struct Triangulator<1>;
template struct Triangulator<2>;
template struct Triangulator<3>;
} // namespace wform
