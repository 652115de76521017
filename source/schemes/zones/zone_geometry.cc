#include <wform/schemes/zones/zone_geometry.h>

namespace wform
{
namespace
{
Connection<double> scaled_connection(const double factor, const Connection<double> &c)
{
  const auto rows = [&](const Matrix<double> &m) {
    return Matrix<double>{scaled(factor, m[0]), scaled(factor, m[1]), scaled(factor, m[2])};
  };
  return {{scaled(factor, c.gravity), rows(c.strain), rows(c.twist)}, factor * c.pressure_terms};
}
} // namespace

ZoneGeometry::ZoneGeometry(const ZoneLayout &layout, const Spacetime &spacetime,
                           const unsigned int n_points)
    : layout(layout), quadrature(layout, n_points), has_source(!spacetime.is_trivial()),
      volumes(layout.n_values() * n_lanes, 1.),
      faces(layout, layout.dimension, FacePoint<Simd>::closed()),
      connections(layout, has_source ? quadrature.n_zone_points : 0)
{}

void ZoneGeometry::set_volumes(const MetricSlice &metric)
{
  const auto volume_of = [&](const ZoneIndex &zone) {
    const ZoneLayout::Image image = layout.image_of(zone);
    const ZoneQuadrature::Samples samples = quadrature.in_zone(image.zone);
    std::vector<Frame> frames;
    for_ghost(layout.mesh, image.zone, [&] { frames = metric.frames(samples.positions); });
    double volume = 0;
    for (std::size_t q = 0; q < frames.size(); ++q)
      volume += samples.weights[q] * frames[q].volume;
    return image.sign * volume;
  };

  if (layout.is_uniform) {
    std::fill(volumes.begin(), volumes.end(), volume_of({0, 0, 0}));
    return;
  }

  // Owned zones come first, so that an error names a place inside the box if there is one.
  for (const bool of_ghosts : {false, true})
    for (const Block &block : layout.blocks)
      block.zones(n_ghosts).for_each([&](const ZoneIndex &i) {
        bool is_ghost = false;
        for (unsigned int d = 0; d < 3; ++d)
          is_ghost = is_ghost || i[d] < 0 || i[d] >= block.size[d];
        if (is_ghost == of_ghosts)
          volumes[block.start + block.place(i)] = volume_of(block.global(i));
      });
}

void ZoneGeometry::set_connections(MetricSlice &metric)
{
  if (!has_source)
    return;
  for (const Block &block : layout.blocks)
    block.zones().for_each([&](const ZoneIndex &i) {
      const double volume = volumes[block.start + block.place(i)];
      WFORM_ASSERT(volume > 0, "a zone has a positive volume");
      const ZoneQuadrature::Samples samples = quadrature.in_zone(block.global(i));
      std::vector<LocalMetric> metrics = metric.local_metrics(samples.positions);
      const auto share = [&](const std::size_t q) {
        return samples.weights[q] * metrics[q].frame.volume / volume;
      };

      // The discrete divergence of the directions, less the quadrature of the exact one.
      // Adding this defect at each point gives the A and B of doc/proof.md.
      Direction<double> defect = Direction<double>::zero();
      for (unsigned int d = 0; d < layout.dimension; ++d) {
        ZoneIndex above = i;
        ++above[d];
        defect = defect +
                 1 / volume * (face(block, above, d).direction() - face(block, i, d).direction());
      }
      for (std::size_t q = 0; q < metrics.size(); ++q) {
        Direction<double> exact = metrics[q].connection.pressure_terms;
        exact.shift += metrics[q].expansion;
        defect = defect - share(q) * exact;
      }

      for (std::size_t q = 0; q < metrics.size(); ++q) {
        Direction<double> &terms = metrics[q].connection.pressure_terms;
        terms = terms + defect;
        set_lane(connections[block.batch(i)][q], i[0] % n_lanes,
                 scaled_connection(share(q), metrics[q].connection));
      }
    });
}

void ZoneGeometry::for_each_face(
    const unsigned int d, const std::function<void(const Block &, const ZoneIndex &)> &visit) const
{
  const ZoneRange one_batch{{0, 0, 0}, {n_lanes, 1, 1}};
  for (const Block &block : layout.blocks)
    (layout.is_uniform ? one_batch : block.faces(d)).for_each([&](const ZoneIndex &i) {
      visit(block, i);
    });
}
} // namespace wform
