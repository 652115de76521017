#pragma once

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <optional>

namespace wform
{
/// A corner or an edge at which a quadrilateral or hexahedron touches another cell, although all
/// its faces there lie on the boundary. p4est looks for neighbours only from faces that have one,
/// so at such a place it neither keeps the levels close nor finds all ghosts.
template <int dim>
std::optional<dealii::Point<dim>> find_pinch(const dealii::Triangulation<dim> &coarse)
{
  std::vector<unsigned int> cells_at_vertex(coarse.n_vertices());
  std::vector<unsigned int> cells_at_line(coarse.n_raw_lines());
  for (const auto &cell : coarse.active_cell_iterators()) {
    for (const unsigned int v : cell->vertex_indices())
      ++cells_at_vertex[cell->vertex_index(v)];
    for (const unsigned int l : cell->line_indices())
      ++cells_at_line[cell->line_index(l)];
  }

  for (const auto &cell : coarse.active_cell_iterators()) {
    // Whether all faces that hold both vertices lie on the boundary.
    const auto is_exposed = [&](const unsigned int a, const unsigned int b) {
      for (unsigned int d = 0; d < dim; ++d)
        if (const unsigned int side = (a >> d) & 1U;
            side == ((b >> d) & 1U) && !cell->at_boundary(2 * d + side))
          return false;
      return true;
    };
    for (const unsigned int v : cell->vertex_indices())
      if (cells_at_vertex[cell->vertex_index(v)] > 1 && is_exposed(v, v))
        return cell->vertex(v);
    for (const unsigned int l : cell->line_indices())
      if (cells_at_line[cell->line_index(l)] > 1 &&
          is_exposed(dealii::GeometryInfo<dim>::line_to_cell_vertices(l, 0),
                     dealii::GeometryInfo<dim>::line_to_cell_vertices(l, 1)))
        return cell->line(l)->center();
  }
  return {};
}
} // namespace wform
