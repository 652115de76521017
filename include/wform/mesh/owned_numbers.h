#pragma once

#include <wform/mesh/faces.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace wform
{
/// The number in the Mesh of each of deal.II's active cells, or `no_cell` if it is not owned.
template <int dim>
std::vector<unsigned int> owned_numbers(const dealii::Triangulation<dim> &triangulation)
{
  std::vector<unsigned int> numbers;
  numbers.reserve(triangulation.n_active_cells());
  unsigned int n_owned = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    numbers.push_back(cell->is_locally_owned() ? n_owned++ : no_cell);
  return numbers;
}
} // namespace wform
