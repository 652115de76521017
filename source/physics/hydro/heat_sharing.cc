#include <wform/physics/hydro/admissible_set.h>
#include <wform/physics/hydro/heat_sharing.h>

#include <algorithm>

namespace wform
{
namespace
{
/// The energy that a state would have without heat.
double energy_of_dust(const State<double> &w)
{
  const Point four_velocity = scaled(1 / w.mass(), w.momentum());
  return w.mass() * std::sqrt(1 + dot(four_velocity, four_velocity));
}

double mean_heat(const WeightedStates &points)
{
  double heat = 0;
  for (const auto &[share, w] : points)
    heat += share * (w.energy() - energy_of_dust(w));
  return heat;
}
} // namespace

bool share_heat(const WeightedStates &old, const State<double> &mean, WeightedStates &points)
{
  const auto all = [&](const auto &test) {
    return std::all_of(points.begin(), points.end(),
                       [&](const auto &point) { return test(point.second); });
  };
  if (all([](const State<double> &w) { return is_admissible(w); }) ||
      !all([](const State<double> &w) { return w.mass() > 0; }))
    return false;

  // With one velocity for all, the heat would be that of the mean. The rest is kinetic energy,
  // which goes with the square of the differences.
  const double least = mean_heat(old) / 2;
  const double most = mean.energy() - energy_of_dust(mean);
  if (const double heat = mean_heat(points); heat < std::min(least, most)) {
    const double kept = std::sqrt(std::max(most - least, 0.) / (most - heat));
    for (auto &[share, w] : points)
      for (unsigned int a = 1; a < 4; ++a)
        w[a] += (1 - kept) * (w.mass() / mean.mass() * mean[a] - w[a]);
  }

  const double specific_heat = mean_heat(points) / mean.mass();
  for (auto &[share, w] : points)
    w[4] = energy_of_dust(w) + specific_heat * w.mass();
  return true;
}
} // namespace wform
