#include <wform/schemes/zones/zone_charges.h>
#include <wform/spacetime/killing_frame.h>

namespace wform
{
namespace
{
std::vector<KillingFrame<double>> killing_frames_at(const MetricSlice &metric,
                                                    const std::vector<Point> &positions)
{
  const std::vector<Frame> frames = metric.frames(positions);
  std::vector<KillingFrame<double>> result(frames.size());
  for (std::size_t q = 0; q < frames.size(); ++q)
    result[q] = make_killing_frame(frames[q], metric.spacetime().chart(), positions[q]);
  return result;
}
} // namespace

ZoneCharges::ZoneCharges(const ZoneGeometry &geometry, const bool has_fluxes)
    : geometry(geometry), layout(geometry.layout), has_fluxes(has_fluxes),
      has_many_points(geometry.quadrature.n_zone_points > 1), zone_frames(layout.n_values()),
      point_frames(
          layout,
          has_fluxes && has_many_points ? layout.dimension * geometry.quadrature.n_face_points : 0,
          KillingFrame<Simd>::zero()),
      changes(has_fluxes && has_many_points ? layout.n_values() : 0),
      point_fluxes(layout.n_scratch_values())
{
  for (unsigned int d = 0; has_fluxes && d < layout.dimension; ++d) {
    face_frames.emplace_back(layout.n_values());
    remainders.emplace_back(layout.n_values());
    if (has_many_points)
      exchanges.emplace_back(layout, d, n_components, 1);
  }
}

KillingFrame<double> ZoneCharges::frame_of_zone(const MetricSlice &metric,
                                                const ZoneIndex &zone) const
{
  const ZoneLayout::Image image = layout.image_of(zone);
  const std::vector<KillingFrame<double>> frames =
      killing_frames_at(metric, geometry.quadrature.in_zone(image.zone).positions);

  // Means are weighed with the frame whose own mean would be that at the centre. Their sum is then
  // the integral to fourth order.
  const KillingFrame<double> centre = frames[frames.size() / 2];
  const std::vector<double> weights =
      tensor_weights(geometry.quadrature.line.weights, layout.dimension);
  KillingFrame<double> result = centre;
  for (std::size_t q = 0; q < frames.size(); ++q)
    result = result - weights[q] * (frames[q] - centre);
  return mirrored(result, image.leg_signs(), 1.);
}

void ZoneCharges::set_face_frames(const MetricSlice &metric, const unsigned int d)
{
  const unsigned int n_points = geometry.quadrature.n_face_points;
  geometry.for_each_face(d, [&](const Block &block, const ZoneIndex &i) {
    if (layout.is_axis(block.global(i), d))
      return;
    const std::vector<KillingFrame<double>> frames =
        killing_frames_at(metric, geometry.quadrature.on_face(block.global(i), d).positions);
    const KillingFrame<double> middle = frames[n_points / 2];
    block.part_of(face_frames[d].view()).set(block.place(i), middle);
    for (unsigned int q = 0; has_many_points && q < n_points; ++q)
      set_lane(point_frames[block.batch(i)][d * n_points + q], i[0] % n_lanes, frames[q] - middle);
  });
}

void ZoneCharges::set_metric(const MetricSlice &metric)
{
  const int depth = !has_fluxes ? 0 : layout.holds_means ? 1 : n_ghosts;
  for (const Block &block : layout.blocks) {
    const auto set = [&](const ZoneIndex &i) {
      block.part_of(zone_frames.view()).set(block.place(i), frame_of_zone(metric, block.global(i)));
    };
    block.zones().for_each(set);
    for (unsigned int d = 0; d < layout.dimension; ++d)
      for (int layer = 0; layer < depth; ++layer) {
        block.zones().layer(d, -1 - layer).for_each(set);
        block.zones().layer(d, block.size[d] + layer).for_each(set);
      }
  }
  for (unsigned int d = 0; d < face_frames.size(); ++d)
    set_face_frames(metric, d);
}

// A remainder that is made of the states some zones away may be far more than a thin zone holds.
// The bound is what its fastest wave would carry across the difference of the frames, and is
// several times any remainder of a resolved flow.
Charges<Simd> ZoneCharges::bounded(const Charges<Simd> &remainder, const Block &block,
                                   const unsigned int d, const Place place,
                                   const StateArray<double> values, const ZoneFluxes &fluxes)
{
  const KillingFrame<Simd> middle = load(block.part_of(face_frames[d].view()), place);
  const Place below = place - block.strides[d];
  const auto most_of = [&](const State<Simd> &w) {
    return largest_charges(w, frame(block, below) - middle) +
           largest_charges(w, frame(block, place) - middle);
  };
  const Charges<Simd> lower = most_of(load(values, below));
  const Charges<Simd> upper = most_of(load(values, place));
  const Simd speed = load(&fluxes.speeds[d][block.start], place);
  Charges<Simd> result;
  for (unsigned int k = 0; k < result.size; ++k) {
    const Simd most = speed * std::min(lower[k], upper[k]);
    result[k] = if_positive(most, clamp_between(remainder[k], -most, most), Simd(0.));
  }
  return result;
}

// The linear scheme differentiates the flux H by the central difference D of order six. So the
// charge changes by frame . D H, and through the source by D frame . H. This sum has a numerical
// flux (the split form of Pirozzoli 2010), in which each point's H is weighed with the frames
// across the face. The numerical flux of frame . H would have the same order, but would differ from
// the scheme on waves of a few zones, and make those grow in cold gas.
void ZoneCharges::set_central_remainders(const BlockState &state, const unsigned int d,
                                         const DirectionArray<double> directions,
                                         const ZoneFluxes &fluxes)
{
  const Block &block = state.block;
  const StateArray<double> at_points = as_doubles(point_fluxes.view());
  block.for_each_batch(
      block.zones().grown(d, n_ghosts, n_ghosts), [&](const Place place, std::size_t) {
        store(at_points, place,
              flux(load(state.values, place), state.primitives[place], load(directions, place)));
      });

  constexpr std::array<double, n_ghosts> weights{3. / 4, -3. / 20, 1. / 60};
  block.for_each_batch(block.faces(d), [&](const Place place, std::size_t) {
    const KillingFrame<Simd> middle = load(block.part_of(face_frames[d].view()), place);

    // From the zones that start at `first` and follow each other by `step`, away from the face.
    const auto of_side = [&](const Place first, const Place step) {
      const auto across = [&](const int k) {
        return frame(block, first - (k + 1) * step) - middle;
      };
      const std::array<KillingFrame<Simd>, n_ghosts> others{across(0), across(1), across(2)};
      return charges_of(load(at_points, first),
                        weights[0] * others[0] + weights[1] * others[1] + weights[2] * others[2]) +
             charges_of(load(at_points, first + step),
                        weights[1] * others[0] + weights[2] * others[1]) +
             charges_of(load(at_points, first + 2 * step), weights[2] * others[0]);
    };
    const Place step = block.strides[d];
    store(block.part_of(remainders[d].view()), place,
          bounded(of_side(place, step) + of_side(place - step, -step), block, d, place,
                  state.values, fluxes));
  });
}

void ZoneCharges::add_face_point(const Block &block, const unsigned int d, const Place place,
                                 const std::size_t batch, const unsigned int q,
                                 const State<Simd> &flux)
{
  const TupleArray<Charges, double> sums = block.part_of(remainders[d].view());
  const Charges<Simd> part =
      charges_of(flux, point_frames[batch][d * geometry.quadrature.n_face_points + q]);
  store(sums, place, q == 0 ? part : load(sums, place) + part);
}

void ZoneCharges::set_boundary_face(const unsigned int d, const std::size_t face,
                                    const Charges<double> &charges, const State<double> &flux)
{
  as_doubles(remainders[d].view())
      .set(face, charges - charges_of(flux, as_doubles(face_frames[d].view())[face]));
}

template <class Visitor>
void ZoneCharges::for_each_boundary_face(const unsigned int d, const Visitor &visit) const
{
  for (const Block &block : layout.blocks)
    for (const int side : {0, 1})
      if (layout.boundary_of(block, 2 * d + side) != nullptr)
        block.zones().layer(d, side * block.size[d]).for_each([&](const ZoneIndex &i) {
          visit(block, block.place(i), 2 * side - 1);
        });
}

// With U for the integral of the state over a zone, the integral of a charge is the weighed U plus
// the differences, over the zone's faces, of (frame above - frame below) (U above + U below) / 24.
// So the rate of change of that term passes through each face. This holds to fourth order.
void ZoneCharges::add_remainders_of_means(const StateArray<Simd> values, ZoneFluxes &fluxes)
{
  const StateArray<double> all = as_doubles(changes.view());
  for (const Block &block : layout.blocks)
    block.for_each_batch(block.zones(), [&](const Place place, std::size_t) {
      store(all.from(block.start), place,
            net_inflow(fluxes.high, block, place) +
                load(&geometry.volumes[block.start], place) *
                    load(block.part_of(fluxes.sources.view()), place));
    });

  for (unsigned int d = 0; d < layout.dimension; ++d) {
    exchanges[d].fill(all.data, all.stride);

    // Beyond a boundary the change is extrapolated, or cancels that inside if no gas crosses.
    for_each_boundary_face(d, [&](const Block &block, const Place face, const int outward) {
      const StateArray<double> own = all.from(block.start);
      const Place step = outward * block.strides[d];
      const Place last = outward > 0 ? face - step : face;
      const bool is_closed = block.part_of(fluxes.high[d].view())[face].mass() == 0;
      own.set(last + step, is_closed
                               ? -1. * own[last]
                               : 2. * own[last] - own[block.size[d] > 1 ? last - step : last]);
    });

    for (const Block &block : layout.blocks)
      block.for_each_batch(block.faces(d), [&](const Place place, std::size_t) {
        const Place below = place - block.strides[d];
        const StateArray<double> own = all.from(block.start);
        const Charges<Simd> passing = 1. / 24 *
                                      charges_of(load(own, below) + load(own, place),
                                                 frame(block, place) - frame(block, below));
        const TupleArray<Charges, double> sums = block.part_of(remainders[d].view());
        store(sums, place,
              load(sums, place) + bounded(passing, block, d, place, block.part_of(values), fluxes));
      });
  }
}

void ZoneCharges::complete(const StateArray<Simd> values, ZoneFluxes &fluxes)
{
  if (has_many_points)
    add_remainders_of_means(values, fluxes);

  // Finite differences pass nothing but the pressure through a boundary that no gas crosses.
  for (unsigned int d = 0; !layout.holds_means && d < layout.dimension; ++d)
    for_each_boundary_face(d, [&](const Block &block, const Place face, int) {
      if (block.part_of(fluxes.high[d].view())[face].mass() == 0)
        block.part_of(remainders[d].view()).set(face, Charges<double>::zero());
    });
}

Charges<Simd> ZoneCharges::outflow(ZoneFaceFluxes &fluxes, const Block &block, const Place place)
{
  Charges<Simd> sum = Charges<Simd>::zero();
  for (unsigned int d = 0; d < layout.dimension; ++d) {
    const auto through = [&](const Place face) {
      return charges_of(load(block.part_of(fluxes[d].view()), face),
                        load(block.part_of(face_frames[d].view()), face)) +
             load(block.part_of(remainders[d].view()), face);
    };
    sum = sum + (through(place + block.strides[d]) - through(place));
  }
  return sum;
}
} // namespace wform
