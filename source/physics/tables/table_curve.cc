#include <wform/physics/tables/table_curve.h>

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace wform
{
namespace
{
/// Along the polytrope with dtheta/de = `slope` through `edge`, to the given theta.
ColdCurve::Matter along_polytrope(const ColdCurve::Matter &edge, const double slope,
                                  const double theta)
{
  const double edge_theta = edge.pressure / edge.density;
  const double density = edge.density * std::pow(theta / edge_theta, 1 / slope);
  const double heat = (theta - edge_theta) / slope;
  return {density, density * theta, edge.energy + heat,
          edge.log_enthalpy + std::log1p((1 + slope) * heat / (1 + edge.energy + edge_theta))};
}

/// The same below the first node, where e and log h keep their digits down to vacuum.
ColdCurve::Matter toward_vacuum(const ColdCurve::Matter &edge, const double share)
{
  const double edge_theta = edge.pressure / edge.density;
  const double density = edge.density * std::pow(share, edge.energy / edge_theta);
  return {density, density * share * edge_theta, share * edge.energy,
          std::log1p(share * (edge.energy + edge_theta))};
}
} // namespace

TableCurve::TableCurve(std::shared_ptr<const ResampledTable> resampled, const double fraction)
    : table(std::move(resampled)), fraction(fraction)
{
  for (const double density : table->cold_densities()) {
    if (nodes.empty()) {
      const ColdPoint point = table->locate(density, fraction).cold;
      nodes.push_back({density, density * point.theta[0], point.energy[0],
                       std::log1p(point.energy[0] + point.theta[0])});
    } else
      nodes.push_back(advance(nodes.back(), density));
    levels.push_back(std::max(nodes.back().log_enthalpy, levels.empty() ? 0 : levels.back()));
  }
}

ColdCurve::Matter TableCurve::advance(const Matter &start, const double density) const
{
  const auto slope = [&](const double at) {
    const ColdPoint point = table->locate(at, fraction).cold;
    return (point.theta[0] + point.theta_slope[0]) / (at * (1 + point.energy[0] + point.theta[0]));
  };
  const double rise =
      density > start.density
          ? boost::math::quadrature::gauss<double, 7>::integrate(slope, start.density, density)
          : 0;
  const ColdPoint point = table->locate(density, fraction).cold;
  return {density, density * point.theta[0], point.energy[0], start.log_enthalpy + rise};
}

ColdCurve::Matter TableCurve::at_density(const double density) const
{
  const Matter &first = nodes.front();
  if (density <= first.density)
    return toward_vacuum(
        first, std::pow(density / first.density, first.pressure / (first.density * first.energy)));
  if (density >= nodes.back().density)
    return along_polytrope(nodes.back(), table->hot_slope(),
                           table->locate(density, fraction).cold.theta[0]);
  const auto after = std::partition_point(
      nodes.begin(), nodes.end(), [&](const Matter &node) { return node.density <= density; });
  return advance(*(after - 1), density);
}

ColdCurve::Matter TableCurve::at_log_enthalpy(const double log_enthalpy) const
{
  if (!(log_enthalpy > 0))
    return {};
  const std::size_t after =
      std::upper_bound(levels.begin(), levels.end(), log_enthalpy) - levels.begin();
  if (after == 0)
    return toward_vacuum(nodes.front(), std::expm1(log_enthalpy) / std::expm1(levels.front()));

  const Matter &start = nodes[after - 1];
  if (after == nodes.size()) {
    const double slope = table->hot_slope();
    const double theta = start.pressure / start.density;
    const double gain = (1 + start.energy + theta) * std::expm1(log_enthalpy - start.log_enthalpy);
    return along_polytrope(start, slope, theta + gain * slope / (1 + slope));
  }

  std::uintmax_t iterations = 100;
  const auto [low, high] = boost::math::tools::toms748_solve(
      [&](const double density) { return advance(start, density).log_enthalpy - log_enthalpy; },
      start.density, nodes[after].density, start.log_enthalpy - log_enthalpy,
      nodes[after].log_enthalpy - log_enthalpy, boost::math::tools::eps_tolerance<double>(),
      iterations);
  return advance(start, (low + high) / 2);
}
} // namespace wform
