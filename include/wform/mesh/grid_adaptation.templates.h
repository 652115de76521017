#pragma once

// Grid: refinement and coarsening, with data that follow their cells to other ranks.

#include <wform/mesh/family_data.h>
#include <wform/mesh/grid.h>

#include <deal.II/distributed/tria.h>

#include <cstring>

namespace wform
{
/// The number of a cell if it is active, and otherwise that of its first child. `numbers` goes by
/// deal.II's active cells.
template <class Cell>
unsigned int first_member(const Cell &head, const std::vector<unsigned int> &numbers)
{
  return numbers[(head->is_active() ? head : head->child(0))->active_cell_index()];
}

template <class Cell>
unsigned int n_members(const Cell &head)
{
  return head->is_active() ? 1 : head->n_children();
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
    set_marks(marks);
    if (auto *const forest =
            dynamic_cast<dealii::parallel::distributed::Triangulation<dim> *>(tria.get()))
      return adapt_forest(*forest, data, width, weights);
    return adapt_whole(data, width, cells);
  }
}

template <int dim>
void Grid<dim>::set_marks(const std::vector<Mark> &marks)
{
  // deal.II does not see the marks of ghosts. So that the mesh does not depend on the ranks, no
  // cell counts on a finer neighbour to coarsen along with it.
  const std::vector<int> levels = levels_at_vertices(*tria);
  const auto coarsen = [&](const Cell &marked) {
    bool touches_finer = false;
    for (const unsigned int v : marked->vertex_indices())
      touches_finer = touches_finer || levels[marked->vertex_index(v)] > marked->level();
    if (!touches_finer)
      marked->set_coarsen_flag();
  };
  for (unsigned int i = 0; i < n_owned; ++i)
    if (marks[i] == Mark::refine)
      cell(i)->set_refine_flag();
    else if (marks[i] == Mark::coarsen)
      coarsen(cell(i));

  // Excised cells are refined only for the sake of their neighbours.
  if (cut && ranks.max(std::count(marks.begin(), marks.end(), Mark::coarsen)) > 0)
    for (const auto &other : tria->active_cell_iterators())
      if (other->is_locally_owned() && other->level() > cut->level && is_excised(other))
        coarsen(other);
}

template <int dim>
template <class Forest>
std::vector<Family> Grid<dim>::adapt_forest(Forest &forest, const std::vector<double> &data,
                                            const std::size_t width,
                                            const std::vector<unsigned int> &weights)
{
  std::vector<unsigned int> numbers = numbers_among(*tria, cells, n_owned);
  const auto pack = [&](const Cell &head, auto) {
    const Origin origin{ranks.rank(), first_member(head, numbers), n_members(head)};
    const auto *const bytes = reinterpret_cast<const char *>(&origin);
    return std::vector<char>(bytes, bytes + sizeof(Origin));
  };
  const unsigned int handle = width > 0 ? forest.register_data_attach(pack, false) : 0;

  // A rank without cells has no weights, and must take part all the same.
  boost::signals2::scoped_connection weighing;
  if (const bool has_weights = ranks.max(weights.size()) > 0; has_weights || cut)
    weighing = forest.signals.weight.connect([&, has_weights](const Cell &head, auto) {
      const unsigned int i = first_member(head, numbers);
      return i == no_cell ? 0 : has_weights ? weights[i] : 1;
    });
  forest.execute_coarsening_and_refinement();
  update();

  if (width == 0)
    return {};
  numbers = numbers_among(*tria, cells, n_owned);
  std::vector<Succession> successions;
  forest.notify_ready_to_unpack(handle, [&](const Cell &head, auto, const auto &bytes) {
    if (is_excised(head))
      return;
    successions.push_back({{}, first_member(head, numbers), n_members(head)});
    std::memcpy(&successions.back().origin, &*bytes.begin(), sizeof(Origin));
  });
  return fetch_families(ranks, data, width, successions);
}

template <int dim>
std::vector<Family> Grid<dim>::adapt_whole(std::vector<double> data, const std::size_t width,
                                           CellList old_cells)
{
  // The head of a family outlasts the change. A parent that becomes active takes the place of its
  // first child.
  CellList heads = std::move(old_cells);
  std::vector<bool> is_merged(heads.size());
  std::vector<unsigned int> numbers = numbers_among(*tria, heads, heads.size());
  const boost::signals2::scoped_connection merging =
      tria->signals.pre_coarsening_on_cell.connect([&](const Cell &parent) {
        if (const unsigned int first = first_member(parent, numbers); first != no_cell) {
          heads[first] = {parent->level(), parent->index()};
          is_merged[first] = true;
        }
      });
  tria->execute_coarsening_and_refinement();
  update();

  // deal.II gives all children of a new family to one rank.
  numbers = numbers_among(*tria, cells, n_owned);
  const auto store = std::make_shared<const std::vector<double>>(std::move(data));
  std::vector<Family> families;
  families.reserve(n_owned);
  for (std::size_t i = 0; i < heads.size();) {
    const Cell head(tria.get(), heads[i].first, heads[i].second);
    const unsigned int n_old = is_merged[i] ? power(2, dim) : 1;
    if (const unsigned int first = first_member(head, numbers); first != no_cell)
      families.push_back(
          {first, n_members(head), n_old, {store, store->data() + i * width}, width});
    i += n_old;
  }
  return families;
}

template <int dim>
std::vector<Family> Grid<dim>::adapt_copies(const std::vector<Mark> &marks,
                                            const std::vector<double> &data,
                                            const std::size_t width)
{
  // Each rank changes its own copy of the mesh, so it needs all marks and all data.
  CellList all = cells_in_order([](const Cell &) { return true; });
  const std::vector<unsigned int> places = numbers_among(*tria, all, all.size());
  std::vector<double> all_marks(all.size());
  std::vector<double> all_data(all.size() * width);
  for (unsigned int i = 0; i < n_owned; ++i) {
    const std::size_t place = places[cell(i)->active_cell_index()];
    all_marks[place] = static_cast<double>(marks[i]);
    std::copy_n(data.data() + i * width, width, all_data.data() + place * width);
  }
  all_marks = ranks.sum(all_marks);
  for (const auto &any : tria->active_cell_iterators())
    if (const auto mark = static_cast<Mark>(all_marks[places[any->active_cell_index()]]);
        mark == Mark::refine)
      any->set_refine_flag();
    else if (mark == Mark::coarsen)
      any->set_coarsen_flag();
  return adapt_whole(ranks.sum(all_data), width, std::move(all));
}
} // namespace wform
