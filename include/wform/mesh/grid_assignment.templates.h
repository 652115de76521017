#pragma once

// Grid: giving each cell to any rank. p4est gives a rank only one stretch of its curve, so the
// cells move to a fully distributed copy of the forest, and back again before the mesh changes.

#include <wform/mesh/forest_copy.h>
#include <wform/mesh/grid.h>

#include <algorithm>
#include <iterator>

namespace wform
{
/// Sends each item of `width` doubles to its rank, and takes one item from each of `sources`. Those
/// between two ranks keep their order.
inline std::vector<double> move_items(const Communicator &ranks, const std::vector<double> &data,
                                      const std::size_t width,
                                      const std::vector<unsigned int> &targets,
                                      const std::vector<unsigned int> &sources)
{
  std::vector<std::vector<double>> messages(ranks.size());
  for (std::size_t i = 0; i < targets.size(); ++i)
    std::copy_n(data.data() + i * width, width, std::back_inserter(messages[targets[i]]));
  messages = ranks.all_to_all(std::move(messages));

  std::vector<double> result(sources.size() * width);
  std::vector<std::size_t> taken(ranks.size());
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const std::vector<double> &message = messages[sources[i]];
    const std::size_t start = taken[sources[i]]++ * width;
    WFORM_ASSERT(start + width <= message.size(), "each cell has been sent");
    std::copy_n(message.data() + start, width, result.data() + i * width);
  }
  return result;
}

template <int dim>
std::vector<double> Grid<dim>::places_on_curve() const
{
  if (!assignment)
    return Mesh::places_on_curve();
  return move_items(ranks, ranks.number_in_turn(assignment->owners.size()), 1, assignment->owners,
                    assignment->origins);
}

template <int dim>
std::vector<double> Grid<dim>::return_to_forest(const std::vector<double> &data,
                                                const std::size_t width)
{
  std::vector<double> result =
      move_items(ranks, data, width, assignment->origins, assignment->owners);
  tria = std::move(assignment->forest);
  assignment.reset();
  update();
  return result;
}

template <int dim>
std::vector<Family>
Grid<dim>::return_and_adapt(const std::vector<Mark> &marks, const std::vector<double> &data,
                            const std::size_t width, const std::vector<unsigned int> &weights)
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

template <int dim>
std::vector<double> Grid<dim>::assign(std::vector<double> data, const std::size_t width,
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
  auto copy = copy_forest(forest, partition, ranks);

  // The cells of a rank follow the curve, and so do the ranks of the forest.
  std::vector<std::vector<unsigned int>> senders(ranks.size());
  for (const unsigned int owner : owners)
    senders[owner].push_back(ranks.rank());
  std::vector<unsigned int> origins;
  for (const std::vector<unsigned int> &part : ranks.all_to_all(std::move(senders)))
    origins.insert(origins.end(), part.begin(), part.end());

  data = move_items(ranks, data, width, owners, origins);
  assignment =
      Assignment{std::exchange(tria, std::move(copy)), std::move(owners), std::move(origins)};
  update();
  return data;
}
} // namespace wform
