#pragma once

// A fully distributed copy of a forest, with the same cells to the last bit.

#include <wform/base/communicator.h>
#include <wform/base/compatibility.h>
#include <wform/mesh/triangulate.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <set>

namespace wform
{
/// Puts the whole coarse mesh in the place of the part that a rank needs. Its faces and edges then
/// point as those of the forest do, and the new vertices and the curved cells round alike.
template <int dim>
void describe_all_roots(const dealii::Triangulation<dim> &forest,
                        dealii::TriangulationDescription::Description<dim, dim> &description)
{
  description.coarse_cells.clear();
  description.coarse_cell_index_to_coarse_cell_id.clear();
  unsigned int n_vertices = 0;
  for (const auto &root : forest.cell_iterators_on_level(0)) {
    dealii::CellData<dim> &cell = description.coarse_cells.emplace_back();
    for (const unsigned int v : root->vertex_indices()) {
      cell.vertices[v] = root->vertex_index(v);
      n_vertices = std::max(n_vertices, root->vertex_index(v) + 1);
    }
    description.coarse_cell_index_to_coarse_cell_id.push_back(root->id().get_coarse_cell_id());
  }
  description.coarse_cell_vertices.assign(forest.get_vertices().begin(),
                                          forest.get_vertices().begin() + n_vertices);
}

/// Those of the coarse cells, their faces and their edges, which pass them on to their children.
template <int dim>
std::set<unsigned int> manifold_ids_of_roots(const dealii::Triangulation<dim> &triangulation)
{
  std::set<unsigned int> ids;
  for (const auto &root : triangulation.cell_iterators_on_level(0)) {
    ids.insert(root->manifold_id());
    for (const unsigned int f : root->face_indices())
      ids.insert(root->face(f)->manifold_id());
    if constexpr (dim == 3)
      for (const unsigned int l : root->line_indices())
        ids.insert(root->line(l)->manifold_id());
  }
  ids.erase(dealii::numbers::flat_manifold_id);
  return ids;
}

/// A transfinite manifold serves only the triangulation that owns it, and cannot be cloned once
/// that is refined. So the copy asks the forest's. deal.II treats this type apart, hence the base
/// class.
template <int dim>
class BorrowedManifold : public dealii::TransfiniteInterpolationManifold<dim>
{
public:
  using Points = dealii::ArrayView<const dealii::Point<dim>>;

  explicit BorrowedManifold(const dealii::Manifold<dim> &original) : original(original) {}

  std::unique_ptr<dealii::Manifold<dim>> clone() const override
  {
    return std::make_unique<BorrowedManifold>(original);
  }

  dealii::Point<dim> get_new_point(const Points &points,
                                   const dealii::ArrayView<const double> &weights) const override
  {
    return original.get_new_point(points, weights);
  }

  void get_new_points(const Points &points, const dealii::Table<2, double> &weights,
                      dealii::ArrayView<dealii::Point<dim>> results) const override
  {
    original.get_new_points(points, weights, results);
  }

private:
  const dealii::Manifold<dim> &original;
};

template <int dim>
void copy_manifolds(const dealii::Triangulation<dim> &from, dealii::Triangulation<dim> &to)
{
  for (const unsigned int id : manifold_ids_of_roots(from))
    if (is_transfinite(from.get_manifold(id)))
      to.set_manifold(id, BorrowedManifold<dim>(from.get_manifold(id)));
    else
      to.set_manifold(id, from.get_manifold(id));
}

/// For two triangulations of one coarse mesh.
template <int dim>
void copy_periodicity(const dealii::Triangulation<dim> &from, dealii::Triangulation<dim> &to)
{
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  std::vector<dealii::GridTools::PeriodicFacePair<Cell>> pairs;
  for (const auto &root : from.cell_iterators_on_level(0))
    for (unsigned int f = 0; f < 2 * dim; f += 2)
      if (root->has_periodic_neighbor(f)) {
        auto &pair = pairs.emplace_back();
        pair.cell[0] = Cell(&to, 0, root->index());
        pair.cell[1] = Cell(&to, 0, root->periodic_neighbor(f)->index());
        pair.face_idx[0] = f;
        pair.face_idx[1] = f + 1;
        pair.orientation = aligned_faces;
      }
  if (!pairs.empty())
    to.add_periodicity(pairs);
}

/// `partition` has the new rank of each active cell. The forest must outlive the copy.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
copy_forest(const dealii::Triangulation<dim> &forest,
            const dealii::LinearAlgebra::distributed::Vector<double> &partition,
            const Communicator &ranks)
{
  auto description =
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(forest,
                                                                                         partition);
  describe_all_roots(forest, description);

  auto copy =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(ranks.handle());
  copy_manifolds(forest, *copy);
  copy->create_triangulation(description);
  copy_periodicity(forest, *copy);
  return copy;
}
} // namespace wform
