#pragma once

// Grid: giving each cell to any rank. p4est gives a rank only one stretch of its curve, so the cells
// move to a fully distributed copy of the forest, and back again before the mesh changes.

#include <wform/base/compatibility.h>
#include <wform/mesh/grid.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <cstring>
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

/// Sends each item of `width` doubles to its rank, and takes one item from each of `sources`. Those
/// between two ranks keep their order.
inline std::vector<double> move_items(const Communicator &ranks, const std::vector<double> &data,
                                      const std::size_t width,
                                      const std::vector<unsigned int> &targets,
                                      const std::vector<unsigned int> &sources)
{
  const std::size_t size = width * sizeof(double);
  std::vector<std::string> messages(ranks.size());
  for (std::size_t i = 0; i < targets.size() && width > 0; ++i)
    messages[targets[i]].append(reinterpret_cast<const char *>(&data[i * width]), size);
  messages = ranks.all_to_all(messages);

  std::vector<double> result(sources.size() * width);
  std::vector<std::size_t> taken(ranks.size());
  for (std::size_t i = 0; i < sources.size() && width > 0; ++i) {
    const std::size_t start = taken[sources[i]]++ * size;
    WFORM_ASSERT(start + size <= messages[sources[i]].size(), "each cell has been sent");
    std::memcpy(&result[i * width], &messages[sources[i]][start], size);
  }
  return result;
}

template <int dim>
std::vector<double> Grid<dim>::return_to_forest(const std::vector<double> &data,
                                                const std::size_t width)
{
  std::vector<double> result = move_items(ranks, data, width, assignment->origins, assignment->owners);
  tria = std::move(assignment->forest);
  assignment.reset();
  update();
  return result;
}

template <int dim>
std::vector<Family> Grid<dim>::return_and_adapt(const std::vector<Mark> &marks, const std::vector<double> &data, const std::size_t width, const std::vector<unsigned int> &weights)
{
  // A rank without cells has no weights, and must take part all the same.
  const bool has_weights = ranks.max(weights.size()) > 0;
  std::vector<double> both;
  for (unsigned int i = 0; i < n_owned; ++i)
    both.insert(both.end(), {static_cast<double>(marks[i]), has_weights ? weights[i] : 0.});
  both = move_items(ranks, both, 2, assignment->origins, assignment->owners);

  std::vector<Mark> own_marks;
  std::vector<unsigned int> own_weights;
  for (std::size_t i = 0; i < both.size(); i += 2) {
    own_marks.push_back(static_cast<Mark>(both[i]));
    if (has_weights)
      own_weights.push_back(static_cast<unsigned int>(both[i + 1]));
  }
  return adapt(own_marks, return_to_forest(data, width), width, own_weights);
}

template <int dim> std::vector<double> Grid<dim>::assign(std::vector<double> data, const std::size_t width,
                                      const OwnerChoice &choose)
{
  WFORM_ASSERT(takes_weights(), "the mesh is a forest on several ranks");
  if (assignment)
    data = return_to_forest(data, width);
  std::vector<unsigned int> owners = choose(data);

  // Excised cells stay where they are.
  const auto &forest = dynamic_cast<const dealii::parallel::TriangulationBase<dim> &>(*tria);
  dealii::LinearAlgebra::distributed::Vector<double> partition(
      forest.global_active_cell_index_partitioner().lock());
  partition = ranks.rank();
  for (unsigned int i = 0; i < n_owned; ++i)
    partition[cell(i)->global_active_cell_index()] = owners[i];
  auto description =
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(forest,
                                                                                         partition);
  describe_all_roots(forest, description);

  auto copy =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(ranks.handle());
  for (const unsigned int id : manifold_ids_of_roots(forest))
    copy->set_manifold(id, forest.get_manifold(id));
  copy->create_triangulation(description);
  copy_periodicity(forest, *copy);

  // The cells of a rank follow the curve, and so do the ranks of the forest.
  std::vector<std::string> tallies(ranks.size());
  for (const unsigned int owner : owners)
    tallies[owner] += '|';
  tallies = ranks.all_to_all(tallies);
  std::vector<unsigned int> origins;
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    origins.insert(origins.end(), tallies[rank].size(), rank);

  data = move_items(ranks, data, width, owners, origins);
  assignment = Assignment{std::exchange(tria, std::move(copy)), std::move(owners), std::move(origins)};
  update();
  return data;
}
} // namespace wform
