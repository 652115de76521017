#pragma once

#include <deal.II/distributed/tria.h>

namespace wform
{
/// Stands in for p4est on one rank, and refines and coarsens in less than half its time. The cells
/// have the same ids, which fix their order and name them in checkpoints. Cells that share a vertex
/// differ by at most one level. That is p4est's rule too, on a mesh that is neither periodic nor
/// pinched (see find_pinch()).
template <int dim>
class SerialForest final : public dealii::Triangulation<dim>
{
public:
  SerialForest(const dealii::Triangulation<dim> &coarse, MPI_Comm communicator)
      : ids(tree_numbers(coarse, communicator)), indices(dealii::Utilities::invert_permutation(ids))
  {
    // The copy takes the smoothing of its original, so this must come after it.
    dealii::Triangulation<dim>::copy_triangulation(coarse);
    this->smooth_grid = dealii::Triangulation<dim>::limit_level_difference_at_vertices;
  }

private:
  using Id = dealii::types::coarse_cell_id;

  /// deal.II tells how it would order the trees of p4est only by doing so.
  static std::vector<Id> tree_numbers(const dealii::Triangulation<dim> &coarse,
                                      MPI_Comm communicator)
  {
    dealii::parallel::distributed::Triangulation<dim> forest(communicator);
    forest.copy_triangulation(coarse);
    std::vector<Id> numbers;
    for (const auto &root : forest.cell_iterators_on_level(0))
      numbers.push_back(root->id().get_coarse_cell_id());
    return numbers;
  }

  Id coarse_cell_index_to_coarse_cell_id(const unsigned int index) const override
  {
    return ids[index];
  }

  unsigned int coarse_cell_id_to_coarse_cell_index(const Id id) const override
  {
    return indices[id];
  }

  std::vector<Id> ids;
  std::vector<Id> indices;
};
} // namespace wform
