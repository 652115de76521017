#include <wform/schemes/zones/zone_quadrature.h>

namespace wform
{
ZoneQuadrature::ZoneQuadrature(const ZoneLayout &layout, const unsigned int n_points)
    : line(gauss_rule(n_points)), n_face_points(power(n_points, layout.dimension - 1)),
      n_zone_points(power(n_points, layout.dimension)),
      face_weights(tensor_weights(line.weights, layout.dimension - 1)), layout(layout)
{}

ZoneQuadrature::Samples ZoneQuadrature::sample(ZoneIndex zone, const unsigned int normal,
                                               const bool through_middle) const
{
  const ZoneMesh &mesh = layout.mesh;

  // The two ends of a periodic direction are one face, to the last bit.
  if (normal != no_direction && mesh.axes()[normal].periodic)
    zone[normal] %= mesh.axes()[normal].n;

  const unsigned int n = normal == no_direction ? n_zone_points : n_face_points;
  Samples samples{std::vector<Point>(n), std::vector<double>(n, 1.)};
  for (unsigned int q = 0; q < n; ++q) {
    Point index{};
    std::size_t rest = q;
    for (unsigned int d = 0; d < mesh.dimension(); ++d) {
      if (d == normal) {
        index[d] = zone[d] + (through_middle ? 0.5 : 0);
        continue;
      }
      index[d] = zone[d] + line.points[rest % line.points.size()];
      samples.weights[q] *= line.weights[rest % line.points.size()] *
                            mesh.axes()[d].stretch(index[d]) * layout.counted_width(zone, d);
      rest /= line.points.size();
    }
    samples.positions[q] = mesh.position(index);
  }
  return samples;
}

std::vector<Direction<double>>
ZoneQuadrature::directions(const Samples &samples, const unsigned int d, const MetricSlice &metric)
{
  std::vector<Direction<double>> result;
  for (const Frame &frame : metric.frames(samples.positions)) {
    Point area{};
    area[d] = samples.weights[result.size()];
    result.push_back(frame.direction(area));
  }
  return result;
}

void ZoneQuadrature::set_mean(const Physics &physics, const MetricSlice &metric,
                              const ZoneIndex &zone, const double time,
                              const StateArray<double> mean) const
{
  const Samples samples = in_zone(zone);
  const std::vector<Frame> frames = metric.frames(samples.positions);
  double volume = 0;
  for (unsigned int q = 0; q < n_zone_points; ++q)
    volume += samples.weights[q] * frames[q].volume;

  // Summing deviations from the middle point keeps a constant state exact.
  std::vector<double> memory(std::size_t{layout.width} * n_zone_points);
  const StateArray<double> points{memory.data(), n_zone_points};
  for (unsigned int q = 0; q < n_zone_points; ++q)
    physics.equation.set_data(frames[q], samples.positions[q], time, points.from(q));
  for (unsigned int c = 0; c < layout.width; ++c) {
    const double middle = points.component(c)[n_zone_points / 2];
    double change = 0;
    for (unsigned int q = 0; q < n_zone_points; ++q) {
      // A scalar is a mean over the mass.
      const double share = samples.weights[q] * frames[q].volume / volume *
                           (c < n_components ? 1 : points.data[q] / *mean.data);
      change += share * (points.component(c)[q] - middle);
    }
    *mean.component(c) = middle + change;
  }
}

void for_ghost(const ZoneMesh &mesh, const ZoneIndex &zone, const std::function<void()> &work)
{
  try {
    work();
  } catch (const InputError &error) {
    for (unsigned int d = 0; d < mesh.dimension(); ++d)
      if (zone[d] < 0 || zone[d] >= mesh.axes()[d].n)
        throw InputError(error.what() + std::string("; that is in one of the ") +
                         std::to_string(n_ghosts) + " ghost zones beyond boundary " +
                         std::to_string(2 * d + (zone[d] < 0 ? 0 : 1)) +
                         ", so use more zones or move that boundary");
    throw;
  }
}
} // namespace wform
