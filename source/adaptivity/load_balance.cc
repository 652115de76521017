#include <wform/adaptivity/load_balance.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wform
{
std::vector<double> work_of_cells(const Discretization &discretization, const unsigned int depth)
{
  Scheme &scheme = discretization.scheme();
  CellRecords record = scheme.make_records();
  std::vector<double> work(discretization.mesh().n_owned_cells());
  for (unsigned int cell = 0; cell < work.size(); ++cell) {
    scheme.get_cell(cell, record[0]);
    const unsigned int group = depth > 0 ? scheme.local_steps()->step_groups().of_cells()[cell] : 0;
    work[cell] =
        (record[0].shock_control() > 0 ? troubled_cost : 1) / (1U << std::min(group, depth));
  }
  return work;
}

std::vector<unsigned int> partition_weights(const Discretization &discretization,
                                            const unsigned int depth,
                                            const std::vector<Mark> &marks)
{
  if (!discretization.mesh().takes_weights())
    return {};

  // No cell counts for less than 1/64 of a fast one. So no rank holds far more than its share of
  // the memory, and regrouping, which costs the same for all cells, is shared too.
  constexpr double unit = 64;
  const std::vector<double> work = work_of_cells(discretization, depth);
  std::vector<unsigned int> weights(work.size());
  for (std::size_t cell = 0; cell < work.size(); ++cell) {
    const int change = depth > 0 ? static_cast<int>(marks[cell]) : 0;
    weights[cell] = static_cast<unsigned int>(
        std::ceil(unit * std::min(std::ldexp(work[cell], change), std::max(work[cell], 1.))));
  }
  return weights;
}

std::vector<double> cells_by_rank(const Mesh &mesh)
{
  std::vector<double> counts(mesh.communicator().size());
  counts[mesh.communicator().rank()] = mesh.n_owned_cells();
  return mesh.communicator().sum(counts);
}

std::vector<unsigned int> weights_for_counts(const Mesh &mesh, const std::vector<double> &counts)
{
  const std::vector<double> present = cells_by_rank(mesh);
  auto place = static_cast<std::size_t>(
      std::accumulate(present.begin(), present.begin() + mesh.communicator().rank(), 0.));

  // The cells of each rank to be share the same total, and none has the weight 0.
  const auto total = static_cast<std::size_t>(*std::max_element(counts.begin(), counts.end()));
  std::vector<unsigned int> weights;
  for (const double count : counts) {
    const auto n = static_cast<std::size_t>(count);
    for (; place < n && weights.size() < mesh.n_owned_cells(); ++place)
      weights.push_back(total / n + (place < total % n ? 1 : 0));
    place -= std::min(place, n);
  }
  return weights;
}

double imbalance(const Discretization &discretization, const unsigned int depth)
{
  const Communicator &communicator = discretization.communicator();
  const std::vector<double> work = work_of_cells(discretization, depth);
  const double own = std::accumulate(work.begin(), work.end(), 0.);
  const double most = communicator.size() * communicator.max(own);

  // The partition keeps families of cells together, so it cannot do much better than this.
  constexpr double tolerated = 1.05;
  return std::max(most - tolerated * communicator.sum(own), 0.) /
         discretization.mesh().n_global_cells();
}
} // namespace wform
