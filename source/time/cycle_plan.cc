#include <wform/time/cell_neighbours.h>
#include <wform/time/cycle_plan.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
/// Below this estimate of the gain, half-empty batches and failed cycles use it up.
constexpr double least_gain = 1.3;

/// Each of the shortest steps costs about as much as this many more cells, however few are active.
constexpr double idle_cells = 8;

/// What each side of a face between two groups adds to a step, in smooth cells of DG.
constexpr double link_cost = 0.25;

/// A longer cycle must save more than this, as it is more likely to fail and delays a signal.
constexpr double least_saving = 0.1;

/// The share of its way out of the admissible set that a mean may go in a step. The later stages
/// and the later steps of the cycle need the rest.
constexpr double exit_share = 0.5;

/// The group whose step suits a rate. Levels of a mesh have rates in ratios of exactly two, and the
/// margin keeps rounding from parting their cells. It is a fifth of that of a step.
std::uint8_t group_for(const double inverse_step, const CycleLimits &limits)
{
  const double ratio = 1.02 * limits.inverse_step / inverse_step;
  return ratio >= 1 ? std::min<unsigned int>(std::ilogb(ratio), limits.depth) : 0;
}

/// The work for each of the shortest steps, in cycles of each depth.
class Costs
{
public:
  explicit Costs(const CycleLimits &limits) : limits(limits), sums(limits.depth + 1) {}

  /// For a cell that is in `group`, or in cycles deeper than `calm_depth` in `faster_group`.
  void add(const double cost, const unsigned int group, const unsigned int calm_depth = -1,
           const unsigned int faster_group = 0)
  {
    for (unsigned int depth = 0; depth < sums.size(); ++depth)
      sums[depth] += cost / (1U << std::min(depth, depth > calm_depth ? faster_group : group));
  }

  void add_link(const unsigned int group)
  {
    for (unsigned int depth = 1; depth < sums.size(); ++depth)
      sums[depth] += link_cost / (1U << std::min(depth, group));
  }

  /// 0 if none pays. The sums are exact, so all numbers of ranks agree.
  unsigned int best_depth(const Communicator &communicator) const
  {
    std::vector<double> work = communicator.sum(sums);
    for (unsigned int depth = work.size(); depth-- > 0;)
      work[depth] += idle_cells + (depth > 0 ? limits.overhead * work[0] / (1U << depth) : 0);
    const double least = *std::min_element(work.begin(), work.end());
    unsigned int depth = 0;
    while (least * least_gain < work[0] && work[depth] * (1 - least_saving) > least)
      ++depth;
    return depth;
  }

private:
  CycleLimits limits;
  std::vector<double> sums;
};

/// A wave that is faster than those in a cell, and may get there.
struct Signal
{
  double speed;

  /// When it enters the cell, and when it leaves it.
  double entry;
  double exit;
};

/// Follows the fastest wave of each cell for the time `horizon`, wherever it is at least a tenth
/// faster than the waves that are there. The margin of the step covers less than that. A smooth
/// cell of DG must be 30% faster than its neighbour, or its speed is taken for part of a steady
/// profile.
std::vector<Signal> look_ahead(const CellNeighbours &neighbours, const std::vector<CellRate> &rates,
                               const double horizon)
{
  std::vector<Signal> signals(rates.size(), {0, horizon, horizon});
  struct Waves
  {
    double own_speed;
    double least_ratio;
    Signal passing;
  };
  neighbours.spread(
      [&](const unsigned int cell) {
        return Waves{rates[cell].speed, rates[cell].is_smooth ? 1.3 : 1.1, signals[cell]};
      },
      [&](const Waves &waves, const unsigned int cell, const unsigned int face) {
        bool changed = false;
        const auto take = [&](const double speed, const double time) {
          if (!(speed > 1.1 * rates[cell].speed && time < horizon))
            return;

          // With few distinct speeds, a cell changes only a few times.
          const double rounded = std::exp2(std::ceil(8 * std::log2(speed) - 1e-6) / 8);
          Signal &signal = signals[cell];
          const double exit = time + 1 / (rounded * rates[cell].crossing_rates[face / 2]);
          changed = changed || rounded > signal.speed || time < signal.entry || exit < signal.exit;
          signal = {std::max(rounded, signal.speed), std::min(time, signal.entry),
                    std::min(exit, signal.exit)};
        };
        if (waves.own_speed > waves.least_ratio * rates[cell].speed)
          take(waves.own_speed, 0);
        take(waves.passing.speed, waves.passing.exit);
        return changed;
      });
  return signals;
}

/// Lowers groups until those of neighbours differ by one at most.
void balance(const CellNeighbours &neighbours, CellGroups &groups)
{
  neighbours.spread([&](const unsigned int cell) { return 1. + groups[cell]; },
                    [&](const double most, const unsigned int cell, unsigned int) {
                      const bool lowers = most < groups[cell];
                      groups[cell] = lowers ? static_cast<std::uint8_t>(most) : groups[cell];
                      return lowers;
                    });
}

/// With `neighbours`, it counts the faces between the groups.
unsigned int best_depth(const Mesh &mesh, const std::vector<CellRate> &rates,
                        const CellGroups &groups, const CycleLimits &limits,
                        const CellNeighbours *const neighbours = nullptr)
{
  Costs costs(limits);
  if (neighbours != nullptr)
    neighbours->visit_all([&](const unsigned int cell) { return 1. * groups[cell]; },
                          [&](const double theirs, const unsigned int cell, unsigned int) {
                            if (theirs != groups[cell])
                              costs.add_link(groups[cell]);
                          });
  for (unsigned int cell = 0; cell < groups.size(); ++cell)
    costs.add(rates[cell].cost, groups[cell]);
  return costs.best_depth(mesh.communicator());
}
} // namespace

bool CycleLimits::leave_room() const
{
  return (1U << depth) > least_gain * (1 + overhead);
}

CyclePlan plan_cycle(LocalSteps &scheme, const CycleLimits &given)
{
  const Mesh &mesh = scheme.step_groups().mesh();
  const std::vector<CellRate> rates = scheme.cell_rates();
  CellGroups groups(rates.size());
  for (unsigned int cell = 0; cell < groups.size(); ++cell)
    groups[cell] = group_for(rates[cell].inverse_step, given);

  // What follows can only lower groups, so a flow with one rate is spared it.
  CycleLimits limits = given;
  limits.depth = best_depth(mesh, rates, groups, given);
  if (limits.depth == 0)
    return {};

  const std::vector<double> exit_rates = scheme.exit_rates();
  const CellNeighbours neighbours(mesh);
  const std::vector<Signal> signals =
      look_ahead(neighbours, rates, (1U << limits.depth) * limits.dt);

  std::vector<std::array<std::uint8_t, 2>> alarms(groups.size());
  Costs costs(limits);
  for (unsigned int cell = 0; cell < groups.size(); ++cell) {
    const CellRate &rate = rates[cell];
    const double exit_limit = exit_rates[cell] / exit_share;
    groups[cell] = std::min(groups[cell], group_for(exit_limit, limits));

    auto &[calm_depth, faster_group] = alarms[cell];
    const double gain = std::max(signals[cell].speed - rate.speed, 0.);
    calm_depth = std::max(std::ilogb(signals[cell].entry / limits.dt), 0);
    faster_group =
        std::min(groups[cell], group_for(rate.inverse_step + gain * rate.response, limits));
    costs.add(rate.cost, groups[cell], calm_depth, faster_group);
  }
  limits.depth = costs.best_depth(mesh.communicator());
  if (limits.depth == 0)
    return {};

  for (unsigned int cell = 0; cell < groups.size(); ++cell)
    groups[cell] = std::min<unsigned int>(
        limits.depth > alarms[cell][0] ? alarms[cell][1] : groups[cell], limits.depth);
  balance(neighbours, groups);
  if (best_depth(mesh, rates, groups, limits, &neighbours) == 0)
    return {};

  double cell_steps = 0;
  for (const unsigned int group : groups)
    cell_steps += 1U << (limits.depth - group);
  return {limits.depth, std::move(groups), mesh.communicator().sum(cell_steps)};
}
} // namespace wform
