#include <wform/output/point_sampler.h>
#include <wform/schemes/element.h>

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

  // A point on a face lies in several cells. The first cell of the lowest rank takes it.
  locations.clear();
  const double own_claim = mesh.communicator().size() - mesh.communicator().rank();
  std::vector<double> claims(points.size());
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
    const CellMap map = mesh.map(cell, mapping_degree);
    Box box = map.bounding_box();
    const Point bulge = scaled(0.1, difference(box.upper, box.lower));
    box = {difference(box.lower, bulge), sum(box.upper, bulge)};

    auto next = std::partition_point(by_x.begin(), by_x.end(),
                                     [&](auto i) { return points[i][0] < box.lower[0]; });
    for (; next != by_x.end() && points[*next][0] <= box.upper[0]; ++next) {
      const Point &x = points[*next];
      bool near = claims[*next] == 0;
      for (unsigned int d = 1; d < mesh.dimension(); ++d)
        near = near && box.lower[d] <= x[d] && x[d] <= box.upper[d];
      if (const std::optional<Point> reference = near ? map.reference_of(x) : std::nullopt) {
        locations.push_back({*next, cell, *reference, map.sample_at(*reference).position});
        claims[*next] = own_claim;
      }
    }
  }

  claims = mesh.communicator().max(claims);
  found.assign(claims.begin(), claims.end());
  const auto is_lost = [&](const Location &location) {
    return claims[location.point] != own_claim;
  };
  locations.erase(std::remove_if(locations.begin(), locations.end(), is_lost), locations.end());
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

  // A sample is nothing but doubles, and one rank adds it to the zeros of the others.
  constexpr std::size_t width = sizeof(Sample) / sizeof(double);
  std::vector<double> values(width * points.size());
  discretization.communicator().together([&] {
    std::vector<Point> positions(locations.size());
    for (std::size_t i = 0; i < locations.size(); ++i)
      positions[i] = locations[i].position;
    const std::vector<Frame> frames =
        make_frames(discretization.physics().spacetime, time, positions);
    for (std::size_t i = 0; i < locations.size(); ++i) {
      const Location &at = locations[i];
      const Sample sample{at.position, discretization.scheme().state_at(at.cell, at.reference),
                          frames[i]};
      std::memcpy(&values[width * at.point], &sample, sizeof(Sample));
    }
  });
  values = discretization.communicator().sum(values);

  std::vector<std::optional<Sample>> result(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    if (found[i])
      std::memcpy(&result[i].emplace(), &values[width * i], sizeof(Sample));
  return result;
}

std::vector<std::optional<Fluid>> PointSampler::sample(const double time)
{
  const Physics &physics = discretization.physics();
  std::vector<std::optional<Fluid>> result;
  for (const std::optional<Sample> &sample : states(time)) {
    result.emplace_back();
    if (!sample)
      continue;
    const Primitive<double> u = recover(physics.gas, sample->state);
    result.back() = Fluid{u.density, sample->frame.from_frame(u.velocity), u.pressure};
  }
  return result;
}
} // namespace wform
