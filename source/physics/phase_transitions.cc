#include <wform/physics/phase_transitions.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
/// Below this index, a change of the density looks like a contact to the troubled-cell indicator.
constexpr double softest_index = 0.5;

/// A jump of the density below 2% counts as smooth, as it does for that indicator.
constexpr double least_jump = 0.02;

/// The share of a ratio of densities that a transition must make up. That leaves out the neutron
/// drip at the surface of a star, where one cell spans many powers of ten.
constexpr double least_share = 0.2;

/// The index of the thermal pressure. Where that is large enough to matter, the gas is not soft,
/// and an error of this index only changes a slope by a little.
constexpr double thermal_index = 5. / 3;
} // namespace

PhaseTransitions::PhaseTransitions(const ColdCurve &curve, const std::vector<double> &densities)
{
  for (const double density : densities)
    nodes.push_back({std::log(density), std::log(curve.at_density(density).pressure), 0});
  for (std::size_t i = 0; i + 1 < nodes.size(); ++i) {
    const double rise = std::max(nodes[i + 1].pressure - nodes[i].pressure, 0.);
    nodes[i].index = nodes[i + 1].index = rise / (nodes[i + 1].density - nodes[i].density);
    if (nodes[i].index >= softest_index)
      continue;
    if (ranges.empty() || ranges.back().second != densities[i])
      ranges.emplace_back(densities[i], 0);
    ranges.back().second = densities[i + 1];
  }
}

bool PhaseTransitions::lie_between(const double a, const double b) const
{
  const double lowest = std::min(a, b);
  const double highest = std::max(a, b);
  return std::any_of(ranges.begin(), ranges.end(), [&](const std::pair<double, double> &range) {
    const double overlap = std::min(highest, range.second) / std::max(lowest, range.first);
    return overlap > 1 && (lowest < range.first || highest > range.second) &&
           std::log(range.second / range.first) >
               std::max(least_jump, least_share * std::log(highest / lowest));
  });
}

double PhaseTransitions::density_at(const double new_pressure, const double density,
                                    const double pressure, const double limit) const
{
  const bool rises = limit > density;
  double wanted = (rises ? 1 : -1) * std::log(new_pressure / pressure);
  if (!(wanted > 0))
    return density;

  // The first and the last piece go on without end.
  double x = std::log(density);
  const double end = std::log(limit);
  auto piece = std::partition_point(nodes.begin() + 1, nodes.end(),
                                    [&](const Node &node) { return node.density <= x; }) -
               1;
  const double cold_share =
      std::min(std::exp(piece->pressure + piece->index * (x - piece->density)) / pressure, 1.);
  for (;; piece += rises ? 1 : -1) {
    const double next = rises ? std::min(end, piece + 1 == nodes.end() ? end : piece[1].density)
                              : std::max(end, piece == nodes.begin() ? end : piece->density);
    const double change =
        (cold_share * piece->index + (1 - cold_share) * thermal_index) * std::abs(next - x);
    if (change > wanted)
      return std::clamp(std::exp(x + wanted / change * (next - x)), std::min(density, limit),
                        std::max(density, limit));
    if (next == end)
      return limit;
    wanted -= change;
    x = next;
  }
}
} // namespace wform
