#include <wform/base/assertion.h>
#include <wform/output/point_sampler.h>
#include <wform/schemes/element.h>
#include <wform/schemes/recovered_cells.h>
#include <wform/spacetime/chart.h>

#include <cstring>
#include <numeric>

namespace wform
{
PointSampler::PointSampler(const Discretization &discretization, std::vector<Point> places)
    : discretization(discretization), points(std::move(places)),
      mapping_degree(Element(discretization.mesh().dimension(), discretization.scheme().degree())
                         .mapping_degree)
{}

void PointSampler::locate()
{
  if (points.empty() || generation == discretization.generation())
    return;
  generation = discretization.generation();

  const Mesh &mesh = discretization.mesh();
  std::vector<std::size_t> by_x(points.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  std::sort(by_x.begin(), by_x.end(), [&](auto a, auto b) { return points[a][0] < points[b][0]; });

  // Each point goes to the cell that it misses by least. One on a face lies in several cells, and
  // the first of them on the curve takes it, whichever rank has that.
  std::vector<Location> best(points.size());
  std::vector<double> fits(points.size(), -HUGE_VAL);
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
    const CellMap map = mesh.map(cell, mapping_degree);
    Box box = map.bounding_box();
    // A curved cell may reach a little beyond that box. A wider one costs only time.
    const Point bulge = scaled(0.1, difference(box.upper, box.lower));
    box = {difference(box.lower, bulge), sum(box.upper, bulge)};

    auto next = std::partition_point(by_x.begin(), by_x.end(),
                                     [&](auto i) { return points[i][0] < box.lower[0]; });
    for (; next != by_x.end() && points[*next][0] <= box.upper[0]; ++next) {
      const Point &x = points[*next];
      bool near = fits[*next] < 0;
      for (unsigned int d = 1; d < mesh.dimension(); ++d)
        near = near && box.lower[d] <= x[d] && x[d] <= box.upper[d];
      if (const auto at = near ? map.nearest_to(x) : std::nullopt;
          at && -at->excess > fits[*next]) {
        best[*next] = {*next, cell, at->reference, map.sample_at(at->reference).position};
        fits[*next] = -at->excess;
      }
    }
  }

  locations.clear();
  const std::vector<double> places = mesh.places_on_curve();
  const auto claim_of = [&](const Location &at) { return mesh.n_global_cells() - places[at.cell]; };
  const std::vector<double> best_fits = mesh.communicator().max(fits);
  std::vector<double> claims(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    if (fits[i] > -HUGE_VAL && fits[i] == best_fits[i]) {
      locations.push_back(best[i]);
      claims[i] = claim_of(best[i]);
    }

  claims = mesh.communicator().max(claims);
  found.assign(claims.begin(), claims.end());
  const auto is_lost = [&](const Location &location) {
    return claims[location.point] != claim_of(location);
  };
  locations.erase(std::remove_if(locations.begin(), locations.end(), is_lost), locations.end());
  locate_off_axis();
}

void PointSampler::locate_off_axis()
{
  const Mesh &mesh = discretization.mesh();
  const Chart chart = discretization.physics().spacetime.chart();
  off_axis.clear();
  n_singular.assign(points.size(), 0);
  if (chart == Chart::cartesian)
    return;

  const double first_node = gauss_rule(discretization.scheme().degree() + 1).points[0];
  for (const Location &at : locations) {
    const CellMap map = mesh.map(at.cell, mapping_degree);
    const Box box = map.bounding_box();
    const Point gap = scaled(first_node, difference(box.upper, box.lower));

    // A cell that keeps clear of the axis by more than the gap moves no point.
    Point x = at.position;
    x[0] = std::max(x[0], gap[0]);
    if (chart == Chart::spherical)
      x[1] = std::min(std::max(x[1], gap[1]), pi - gap[1]);
    if (x == at.position)
      continue;

    // A slanted cell need not hold that place.
    const Point reference = map.reference_of(x).value_or(Point{0.5, 0.5, 0.5});
    off_axis.push_back({at.point, at.cell, reference, map.sample_at(reference).position});
    n_singular[at.point] = chart == Chart::spherical && x[0] != at.position[0] ? 2 : 1;
  }
  n_singular = mesh.communicator().max(n_singular);
}

std::vector<bool> PointSampler::in_mesh()
{
  locate();
  return found;
}

std::vector<std::optional<PointSampler::Sample>> PointSampler::states(const double time)
{
  if (points.empty())
    return {};
  locate();
  return gather(time, locations, found);
}

std::vector<std::optional<PointSampler::Sample>>
PointSampler::gather(const double time, const std::vector<Location> &own,
                     const std::vector<bool> &wanted) const
{
  // A sample is nothing but doubles, and one rank adds it to the zeros of the others.
  constexpr std::size_t width = sizeof(Sample) / sizeof(double);
  std::vector<double> values(width * points.size());
  discretization.communicator().together([&] {
    const CellValues at = values_at(own);
    const std::vector<Frame> frames =
        make_frames(discretization.physics().spacetime, time, at.positions);
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Sample sample{at.positions[i], at.states[i],
                          at.scalars.empty() ? default_composition : at.scalars[i][0], frames[i],
                          at.magnetic_fields.empty() ? Point{} : at.magnetic_fields[i]};
      std::memcpy(&values[width * own[i].point], &sample, sizeof(Sample));
    }
  });
  values = discretization.communicator().sum(values);

  std::vector<std::optional<Sample>> result(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    if (wanted[i])
      std::memcpy(&result[i].emplace(), &values[width * i], sizeof(Sample));
  return result;
}

std::vector<std::optional<PointSampler::Reading>> PointSampler::sample(const double time)
{
  const auto read = [&](const Sample &sample) {
    const Primitive<double> u =
        recover(discretization.physics().gas, sample.state, sample.composition);
    return Reading{{u.density, sample.frame.from_frame(u.velocity), u.pressure},
                   u.velocity,
                   sample.frame.from_frame(sample.magnetic_field)};
  };
  std::vector<std::optional<Reading>> result;
  for (const std::optional<Sample> &sample : states(time))
    result.push_back(sample ? std::optional(read(*sample)) : std::nullopt);

  const std::vector<bool> is_near_axis(n_singular.begin(), n_singular.end());
  if (std::count(is_near_axis.begin(), is_near_axis.end(), true) == 0)
    return result;
  const std::vector<std::optional<Sample>> moved = gather(time, off_axis, is_near_axis);
  for (std::size_t i = 0; i < moved.size(); ++i)
    if (moved[i] && result[i]) {
      const Reading away = read(*moved[i]);
      for (auto d = static_cast<std::size_t>(3 - n_singular[i]); d < 3; ++d) {
        result[i]->velocity[d] = away.velocity[d];
        result[i]->magnetic_field[d] = away.magnetic_field[d];
      }
    }
  return result;
}

CellValues PointSampler::values_at(const std::vector<Location> &own) const
{
  const Equation &equation = discretization.physics().equation;
  Scheme &scheme = discretization.scheme();
  CellValues values;
  for (const Location &at : own) {
    WFORM_ASSERT_INDEX(at.cell, discretization.mesh().n_owned_cells());
    values.positions.push_back(at.position);
    values.states.push_back(scheme.state_at(at.cell, at.reference));
    if (equation.n_scalars() > 0)
      values.scalars.push_back(scalars_at(discretization, at.cell, at.reference));
    if (equation.has_field())
      values.magnetic_fields.push_back(scheme.field_at(at.cell, at.reference));
  }
  make_true(values, equation);
  return values;
}

std::pair<std::vector<std::size_t>, CellValues> PointSampler::own_values()
{
  locate();
  std::vector<std::size_t> numbers;
  numbers.reserve(locations.size());
  for (const Location &at : locations)
    numbers.push_back(at.point);
  return {numbers, values_at(locations)};
}

std::vector<std::vector<double>> PointSampler::scalars()
{
  locate();
  const std::size_t n = discretization.physics().equation.n_scalars();
  std::vector<double> values(n * points.size());
  if (!values.empty()) {
    for (const Location &at : locations)
      std::copy_n(scalars_at(discretization, at.cell, at.reference).begin(), n,
                  &values[n * at.point]);
    values = discretization.communicator().sum(values);
  }
  std::vector<std::vector<double>> result(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    result[i].assign(values.data() + n * i, values.data() + n * (i + 1));
  return result;
}
} // namespace wform
