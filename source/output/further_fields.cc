#include <wform/output/flow_point.h>
#include <wform/output/further_fields.h>
#include <wform/problems/self_gravitating_problem.h>
#include <wform/spacetime/chart.h>

namespace wform
{
namespace
{
/// That of Misner and Sharp (1964), as if the metric were that of a sphere. `outward` is r d/dr.
/// The areal radius is R = psi^2 r, and psi^4 is the first component of the spatial metric in each
/// chart.
double enclosed_mass(const Point &outward, const MetricWithDerivatives &metric)
{
  const double r = std::sqrt(dot(outward, outward));
  if (r == 0)
    return 0;

  const double psi_4 = metric.value.spatial[0][0];
  const auto slope = [&](const int k) { return metric.derivatives[k].spatial[0][0] / (2 * psi_4); };
  const Point gradient{slope(1), slope(2), slope(3)};
  const double areal = std::sqrt(psi_4) * r;

  // The derivatives of R by proper length, less 1, and by the observer's time.
  const double stretch = dot(outward, gradient);
  const double speed =
      areal / metric.value.lapse *
      (slope(0) - dot(metric.value.shift, sum(gradient, scaled(1 / (r * r), outward))));
  return areal / 2 * (speed * speed - stretch * (2 + stretch));
}

/// Contravariant. On an axis, the components along the angles that have no meaning there are those
/// of the nearest point of the cell that is off it.
std::vector<std::array<double, 4>> four_velocities(const Physics &physics, const double time,
                                                   CellValues cell)
{
  const Chart chart = physics.spacetime.chart();
  const std::vector<Point> places = cell.positions;
  double largest_radius = 0;
  for (const Point &x : places)
    largest_radius = std::max(largest_radius, x[0]);
  const auto is_on_axis = [&](const Point &x) {
    return distance_from_axis(chart, x, largest_radius) < axis_tolerance;
  };
  for (Point &x : cell.positions)
    x = beside_axis(chart, x, largest_radius);

  std::vector<std::array<double, 4>> result;
  for (const FlowPoint &point : flow_points(physics, time, cell)) {
    const double rate = point.lorentz_factor() / point.frame.lapse;
    const Point u =
        difference(scaled(point.lorentz_factor(), point.frame.from_frame(point.gas.velocity)),
                   scaled(rate, point.frame.shift));
    result.push_back({rate, u[0], u[1], u[2]});
  }

  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!is_on_axis(places[i]))
      continue;
    const auto distance = [&](const Point &x) {
      return is_on_axis(x) ? HUGE_VAL : dot(difference(x, places[i]), difference(x, places[i]));
    };
    const auto nearest =
        std::min_element(places.begin(), places.end(),
                         [&](const Point &a, const Point &b) { return distance(a) < distance(b); });
    const bool is_centre =
        chart == Chart::spherical && places[i][0] < axis_tolerance * largest_radius;
    for (unsigned int k = is_centre ? 2 : 3; k < 4; ++k)
      result[i][k] = result[nearest - places.begin()][k];
  }
  return result;
}
} // namespace

FurtherFields::FurtherFields(const Physics &physics, std::vector<Group> groups)
    : physics(physics), groups(std::move(groups)), all_names(physics.equation.tracers().names())
{
  std::vector<std::string> offered;
  if (physics.spacetime.is_made_by_the_gas())
    offered.emplace_back(conformal_factor_field);
  if (has(Group::star))
    offered.insert(offered.end(), {"lapse", "areal_radius", "enclosed_mass"});
  if (has(Group::metric))
    offered.insert(offered.end(),
                   {"lapse", "shift_1", "shift_2", "shift_3", "metric_11", "metric_12", "metric_13",
                    "metric_22", "metric_23", "metric_33"});
  if (has(Group::weights))
    offered.emplace_back("weight");
  if (has(Group::four_velocity))
    offered.insert(offered.end(),
                   {"four_velocity_0", "four_velocity_1", "four_velocity_2", "four_velocity_3"});

  // A tracer hides a field of its name.
  for (std::size_t k = 0; k < offered.size(); ++k)
    if (std::count(all_names.begin(), all_names.end(), offered[k]) == 0) {
      all_names.push_back(offered[k]);
      kept.push_back(k);
    }
}

std::vector<std::vector<double>> FurtherFields::values(const double time,
                                                       const CellValues &cell) const
{
  const Spacetime &spacetime = physics.spacetime;
  std::vector<MetricWithDerivatives> metrics;
  if (has(Group::star))
    metrics = spacetime.evaluate(time, cell.positions);
  else if (spacetime.is_made_by_the_gas() || has(Group::metric))
    for (const Metric<double> &value : spacetime.values(time, cell.positions))
      metrics.push_back({value, {}});
  const auto velocities = has(Group::four_velocity) ? four_velocities(physics, time, cell)
                                                    : std::vector<std::array<double, 4>>();

  std::vector<std::vector<double>> values(cell.positions.size());
  for (std::size_t i = 0; i < values.size() && !all_names.empty(); ++i) {
    std::vector<double> offered;
    if (spacetime.is_made_by_the_gas())
      offered.push_back(std::pow(metrics[i].value.spatial[0][0], 0.25));
    if (has(Group::star)) {
      const Point outward = radius_vector(spacetime.chart(), cell.positions[i]);
      offered.insert(offered.end(),
                     {metrics[i].value.lapse,
                      std::sqrt(metrics[i].value.spatial[0][0] * dot(outward, outward)),
                      enclosed_mass(outward, metrics[i])});
    }
    if (has(Group::metric)) {
      const auto &[lapse, shift, g] = metrics[i].value;
      offered.insert(offered.end(), {lapse, shift[0], shift[1], shift[2], g[0][0], g[0][1], g[0][2],
                                     g[1][1], g[1][2], g[2][2]});
    }
    if (has(Group::weights))
      offered.push_back(cell.weights[i]);
    if (has(Group::four_velocity))
      offered.insert(offered.end(), velocities[i].begin(), velocities[i].end());

    for (std::size_t k = 0; k < all_names.size() - kept.size(); ++k)
      values[i].push_back(cell.scalars[i][k]);
    for (const std::size_t k : kept)
      values[i].push_back(offered[k]);
  }
  return values;
}
} // namespace wform
