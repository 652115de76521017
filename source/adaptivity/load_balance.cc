#include <wform/adaptivity/load_balance.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wform
{
namespace
{
struct Load
{
  unsigned int group;

  /// Of one of its own steps, in that of a smooth cell.
  double cost;

  /// For each of the shortest steps.
  double work() const { return cost / (1U << group); }
};

/// By owned cell.
std::vector<Load> loads_of_cells(const Discretization &discretization, const unsigned int depth)
{
  Scheme &scheme = discretization.scheme();
  CellRecords record = scheme.make_records();
  std::vector<Load> loads(discretization.mesh().n_owned_cells());
  for (unsigned int cell = 0; cell < loads.size(); ++cell) {
    scheme.get_cell(cell, record[0]);
    const unsigned int group = depth > 0 ? scheme.local_steps()->step_groups().of_cells()[cell] : 0;
    loads[cell] = {std::min(group, depth), record[0].shock_control() > 0 ? troubled_cost : 1};
  }
  return loads;
}

/// For the cells that this rank has on the curve. The sums are exact, so the result does not depend
/// on where the curve is cut.
std::vector<unsigned int> owners_by_group(const std::vector<Load> &loads, const unsigned int depth,
                                          const Communicator &communicator)
{
  std::vector<double> own(depth + 1);
  for (const Load &load : loads)
    own[load.group] += load.cost;
  const std::vector<double> totals = communicator.sum(own);
  std::vector<double> before = communicator.sum_below(own);

  std::vector<unsigned int> owners;
  owners.reserve(loads.size());
  for (const auto &[group, cost] : loads) {
    owners.push_back(static_cast<unsigned int>((before[group] + cost / 2) * communicator.size() /
                                               totals[group]));
    before[group] += cost;
  }
  return owners;
}
} // namespace

std::vector<unsigned int> partition_weights(const Discretization &discretization,
                                            const unsigned int depth,
                                            const std::vector<Mark> &marks)
{
  if (!discretization.mesh().takes_weights())
    return {};

  // No cell counts for less than 1/64 of a fast one. So no rank holds far more than its share of
  // the memory, and regrouping, which costs the same for all cells, is shared too.
  constexpr double unit = 64;
  const std::vector<Load> loads = loads_of_cells(discretization, depth);
  std::vector<unsigned int> weights(loads.size());
  for (std::size_t cell = 0; cell < loads.size(); ++cell) {
    const double work = loads[cell].work();
    const int change = depth > 0 ? static_cast<int>(marks[cell]) : 0;
    weights[cell] = static_cast<unsigned int>(
        std::ceil(unit * std::min(std::ldexp(work, change), std::max(work, 1.))));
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
  auto place = static_cast<std::size_t>(
      mesh.communicator().sum_below({static_cast<double>(mesh.n_owned_cells())})[0]);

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

std::vector<unsigned int> former_ranks(const Mesh &mesh, const std::vector<double> &places)
{
  std::vector<double> ends = cells_by_rank(mesh);
  std::partial_sum(ends.begin(), ends.end(), ends.begin());

  // Each cell is named by its distance from the end of its stretch.
  std::vector<std::vector<unsigned int>> distances(ends.size());
  for (const double place : places) {
    const auto end = std::upper_bound(ends.begin(), ends.end(), place);
    distances[end - ends.begin()].push_back(static_cast<unsigned int>(*end - place));
  }
  distances = mesh.communicator().all_to_all(std::move(distances));

  std::vector<unsigned int> ranks(mesh.n_owned_cells());
  for (unsigned int rank = 0; rank < distances.size(); ++rank)
    for (const unsigned int distance : distances[rank])
      ranks[ranks.size() - distance] = rank;
  return ranks;
}

Imbalance imbalance(const Discretization &discretization, const unsigned int depth)
{
  // By the slowest group that is active: the work of such a step, times their share of all steps.
  std::vector<double> work(depth + 1);
  for (const Load &load : loads_of_cells(discretization, depth))
    work[load.group] += load.cost;
  std::partial_sum(work.begin(), work.end(), work.begin());
  for (unsigned int group = 0; group <= depth; ++group)
    work[group] /= 1U << std::min(group + 1, depth);

  const Communicator &communicator = discretization.communicator();
  const auto total = [](const std::vector<double> &parts) {
    return std::accumulate(parts.begin(), parts.end(), 0.);
  };
  const double mean = communicator.sum(total(work)) / communicator.size();
  const double most = total(communicator.max(work));

  // A partition keeps cells whole, and p4est's keeps families, so none can do much better than
  // this.
  const double best = 1.05 * mean + troubled_cost;
  const double reducible =
      can_share_out_groups(discretization, depth) ? most : communicator.max(total(work));
  return {mean / most, std::max(reducible - best, 0.) * communicator.size() /
                           discretization.mesh().n_global_cells()};
}

bool can_share_out_groups(const Discretization &discretization, const unsigned int depth)
{
  // The solver of self-gravity needs compact parts more than the few steps between two solves gain.
  return depth > 0 && discretization.cargo == nullptr;
}

void share_out_groups(Discretization &discretization, const unsigned int depth)
{
  // The group and the cost of each cell travel behind its record.
  const CellRecords shape = discretization.scheme().make_records(0);
  const std::size_t length = shape.length();
  const std::size_t width = length + 2;
  const std::vector<Load> loads = loads_of_cells(discretization, depth);
  std::vector<double> data(loads.size() * width);
  for (unsigned int cell = 0; cell < loads.size(); ++cell) {
    discretization.scheme().get_cell(cell, shape.at(&data[cell * width]));
    data[cell * width + length] = loads[cell].group;
    data[cell * width + length + 1] = loads[cell].cost;
  }

  data = discretization.assign_cells(std::move(data), width, [&](const std::vector<double> &own) {
    std::vector<Load> on_curve;
    for (std::size_t i = length; i < own.size(); i += width)
      on_curve.push_back({static_cast<unsigned int>(own[i]), own[i + 1]});
    return owners_by_group(on_curve, depth, discretization.communicator());
  });
  discretization.build_scheme();
  for (unsigned int cell = 0; cell < discretization.mesh().n_owned_cells(); ++cell)
    discretization.scheme().set_cell(cell, shape.at(&data[cell * width]));
}
} // namespace wform
