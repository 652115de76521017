#pragma once

// Grid: refinement and coarsening, with data that follow their cells to other ranks.

#include <wform/mesh/family_data.h>
#include <wform/mesh/grid.h>

#include <deal.II/distributed/tria.h>

#include <cstring>

namespace wform
{
template <class Cell>
void set_mark(const Cell &cell, const Mark mark)
{
  if (mark == Mark::refine)
    cell->set_refine_flag();
  else if (mark == Mark::coarsen)
    cell->set_coarsen_flag();
}

/// The cell itself if it is active, and otherwise its children.
template <class Cell>
std::vector<Cell> active_members(const Cell &cell)
{
  if (cell->is_active())
    return {cell};
  std::vector<Cell> children;
  for (unsigned int child = 0; child < cell->n_children(); ++child)
    children.push_back(cell->child(child));
  return children;
}

/// By vertex: the highest level of the cells around it, also across periodic boundaries.
template <int dim>
std::vector<int> levels_at_vertices(const dealii::Triangulation<dim> &triangulation)
{
  std::vector<int> levels(triangulation.n_vertices());
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      levels[cell->vertex_index(v)] = std::max(levels[cell->vertex_index(v)], cell->level());

  // A corner needs a pass for each direction.
  for (unsigned int pass = 0; pass < dim; ++pass)
    for (const auto &[here, beyond] : triangulation.get_periodic_face_map()) {
      const auto &there = beyond.first;
      if (here.first->level() != there.first->level())
        continue;
      for (unsigned int v = 0; v < dealii::GeometryInfo<dim>::vertices_per_face; ++v) {
        const auto level_at = [&](const auto &face) -> int & {
          return levels[face.first->vertex_index(
              dealii::GeometryInfo<dim>::face_to_cell_vertices(face.second, v))];
        };
        level_at(here) = level_at(there) = std::max(level_at(here), level_at(there));
      }
    }
  return levels;
}

template <int dim>
std::vector<Family> Grid<dim>::adapt(const std::vector<Mark> &marks,
                                     const std::vector<double> &data, const std::size_t width,
                                     const std::vector<unsigned int> &weights)
{
  if (assignment)
    return return_and_adapt(marks, data, width, weights);
  if constexpr (dim == 1)
    return adapt_copies(marks, data, width);
  else {
    auto &forest = dynamic_cast<dealii::parallel::distributed::Triangulation<dim> &>(*tria);

    // deal.II does not see the marks of ghosts. So that the mesh does not depend on the ranks, no
    // cell counts on a finer neighbour to coarsen along with it.
    const std::vector<int> levels = levels_at_vertices(*tria);
    const auto mark = [&](const Cell &marked, const Mark how) {
      bool touches_finer = false;
      for (const unsigned int v : marked->vertex_indices())
        touches_finer = touches_finer || levels[marked->vertex_index(v)] > marked->level();
      if (how != Mark::coarsen || !touches_finer)
        set_mark(marked, how);
    };
    for (unsigned int i = 0; i < n_owned; ++i)
      mark(cell(i), marks[i]);

    // Excised cells are refined only for the sake of their neighbours.
    if (cut && ranks.max(std::count(marks.begin(), marks.end(), Mark::coarsen)) > 0)
      for (const auto &other : tria->active_cell_iterators())
        if (other->is_locally_owned() && other->level() > cut->level && is_excised(other))
          mark(other, Mark::coarsen);

    std::vector<unsigned int> numbers = numbers_among(*tria, cells, n_owned);
    const auto pack = [&](const Cell &head, auto) {
      const Cell first = head->is_active() ? head : head->child(0);
      const Origin origin{ranks.rank(), numbers[first->active_cell_index()],
                          head->is_active() ? 1 : head->n_children()};
      const auto *const bytes = reinterpret_cast<const char *>(&origin);
      return std::vector<char>(bytes, bytes + sizeof(Origin));
    };
    const unsigned int handle = width > 0 ? forest.register_data_attach(pack, false) : 0;

    // A rank without cells has no weights, and must take part all the same.
    boost::signals2::scoped_connection weighing;
    if (const bool has_weights = ranks.max(weights.size()) > 0; has_weights || cut)
      weighing = forest.signals.weight.connect([&, has_weights](const Cell &head, auto) {
        const unsigned int i =
            numbers[(head->is_active() ? head : head->child(0))->active_cell_index()];
        return i == no_cell ? 0 : has_weights ? weights[i] : 1;
      });
    forest.execute_coarsening_and_refinement();
    update();

    std::vector<Family> families;
    if (width == 0)
      return families;
    numbers = numbers_among(*tria, cells, n_owned);
    std::vector<Origin> origins;
    forest.notify_ready_to_unpack(handle, [&](const Cell &head, auto, const auto &bytes) {
      if (is_excised(head))
        return;
      Family &family = families.emplace_back();
      for (const Cell &member : active_members(head))
        family.cells.push_back(numbers[member->active_cell_index()]);
      std::memcpy(&origins.emplace_back(), &*bytes.begin(), sizeof(Origin));
    });
    fetch_data(ranks, data, width, origins, families);
    return families;
  }
}

// Each rank changes its own copy of the whole mesh, so it needs all marks and all data.
template <int dim>
std::vector<Family> Grid<dim>::adapt_copies(const std::vector<Mark> &marks,
                                            const std::vector<double> &data,
                                            const std::size_t width)
{
  std::vector<double> all(tria->n_active_cells() * (width + 1));
  const auto entry = [&](const Cell &cell) {
    return all.data() + cell->active_cell_index() * (width + 1);
  };
  for (unsigned int i = 0; i < n_owned; ++i) {
    entry(cell(i))[0] = static_cast<double>(marks[i]);
    std::copy_n(data.data() + i * width, width, entry(cell(i)) + 1);
  }
  all = ranks.sum(all);

  // The data of each active cell, and of each parent that may become one.
  std::map<dealii::CellId, std::vector<double>> old_data;
  for (const auto &cell : tria->cell_iterators())
    for (const Cell &member : active_members(cell))
      if (member->is_active()) {
        std::vector<double> &values = old_data[cell->id()];
        values.insert(values.end(), entry(member) + 1, entry(member) + 1 + width);
        set_mark(member, static_cast<Mark>(entry(member)[0]));
      }
  tria->execute_coarsening_and_refinement();
  update();

  // deal.II gives all children of a new family to one rank.
  std::vector<Family> families;
  const std::vector<unsigned int> numbers = numbers_among(*tria, cells, n_owned);
  for (unsigned int i = 0; i < n_owned; ++i) {
    const Cell head = old_data.count(cell(i)->id()) != 0 ? cell(i) : cell(i)->parent();
    const std::vector<Cell> members = active_members(head);
    if (members[0] != cell(i))
      continue;
    families.push_back({{}, old_data.at(head->id())});
    for (const Cell &member : members)
      families.back().cells.push_back(numbers[member->active_cell_index()]);
  }
  return families;
}
} // namespace wform
