#include <wform/schemes/zones/zone_boundaries.h>
#include <wform/schemes/zones/zone_geometry.h>

namespace wform
{
ZoneBoundaries::ZoneBoundaries(const SchemeSetup &setup, const ZoneLayout &layout,
                               const unsigned int n_points, const NumericalFlux::Kind kind)
    : layout(layout), quadrature(layout, n_points), flux(kind, setup.physics.gas),
      conditions(make_boundary_conditions(setup.boundary, layout.mesh, setup.physics))
{
  for (const auto &[id, condition] : conditions) {
    Patch patch{id, BoundaryPatch(id, *condition, layout.mesh)};
    for (const Block &block : layout.blocks) {
      patch.firsts.push_back(patch.places.size());
      faces_on(block, id).for_each(
          [&](const ZoneIndex &i) { patch.places.push_back(block.start + block.place(i)); });
    }
    if (patch.places.empty())
      continue;

    const std::size_t n_values = n_batches_for(patch.places.size() * quadrature.n_face_points);
    patch.inner = StateStorage<Simd>(n_values, layout.width);
    patch.outer = StateStorage<Simd>(n_values, layout.width);
    patch.geometry.resize(n_values, FacePoint<Simd>::closed());
    patch.speeds.resize(n_values);
    patches.push_back(std::move(patch));
  }
}

ZoneRange ZoneBoundaries::faces_on(const Block &block, const unsigned int id) const
{
  if (layout.boundary_of(block, id) == nullptr)
    return {};
  return block.zones().layer(id / 2, id % 2 == 0 ? 0 : block.size[id / 2]);
}

std::vector<Point> ZoneBoundaries::positions_on(const unsigned int id) const
{
  std::vector<Point> positions;
  for (const Block &block : layout.blocks)
    faces_on(block, id).for_each([&](const ZoneIndex &i) {
      for (const Point &x : quadrature.on_face(block.global(i), id / 2).positions)
        positions.push_back(x);
    });
  return positions;
}

void ZoneBoundaries::check_axes(const Chart chart) const
{
  for (const Patch &patch : patches)
    for (const Point &x : positions_on(patch.id))
      patch.patch.check_axis(x, chart);
}

void ZoneBoundaries::set_metric(const MetricSlice &metric, const Geometry &geometry)
{
  for (Patch &patch : patches) {
    std::size_t point = 0;
    for (const Block &block : layout.blocks)
      faces_on(block, patch.id).for_each([&](const ZoneIndex &i) {
        for (unsigned int q = 0; q < quadrature.n_face_points; ++q, ++point) {
          const FacePoint<double> up = geometry(block, i, patch.id / 2, q);
          set_lane(patch.geometry[point / n_lanes], point % n_lanes,
                   patch.outward() > 0 ? up : up.reversed());
        }
      });
    patch.patch.attach(metric, positions_on(patch.id), patch.geometry.data());
  }
}

void ZoneBoundaries::set_states(const BlockState &state, const unsigned int face,
                                const unsigned int q, const StateArray<double> traces)
{
  WFORM_ASSERT_INDEX(face, 2 * layout.dimension);
  WFORM_ASSERT_INDEX(q, quadrature.n_face_points);
  const Block &block = state.block;
  for (Patch &patch : patches) {
    if (patch.id != face)
      continue;
    std::size_t point = patch.firsts[&block - layout.blocks.data()] * quadrature.n_face_points + q;
    faces_on(block, face).for_each([&](const ZoneIndex &i) {
      const Place zone = block.place(i) - (face % 2 == 0 ? 0 : block.strides[face / 2]);
      copy_states(1, traces.from(zone), as_doubles(patch.inner.view()).from(point), layout.width);
      copy_states(1, state.values.from(zone), as_doubles(patch.outer.view()).from(point),
                  layout.width);
      point += quadrature.n_face_points;
    });
  }
}

void ZoneBoundaries::compute_fluxes(const double time, ZoneFaceFluxes &fluxes,
                                    std::vector<LargeVector<double>> &speeds, StepReport &report)
{
  for (Patch &patch : patches) {
    patch.patch.compute_fluxes(time, flux,
                               {patch.geometry.size(), patch.inner.view(), patch.outer.view(),
                                patch.geometry.data(), patch.speeds.data()},
                               report);
    std::size_t point = 0;
    for (const std::size_t place : patch.places) {
      State<double> sum = State<double>::zero();
      double fastest = 0;
      for (unsigned int q = 0; q < quadrature.n_face_points; ++q, ++point) {
        sum = sum + as_doubles(patch.inner.view())[point];
        fastest = std::max(fastest, as_doubles(patch.speeds.data())[point] *
                                        patch.geometry[point / n_lanes].area[point % n_lanes] /
                                        quadrature.face_weights[q]);
      }
      as_doubles(fluxes[patch.id / 2].view()).set(place, patch.outward() * sum);
      speeds[patch.id / 2][place] = fastest;
    }
  }
}

void ZoneBoundaries::revise(ZoneFaceFluxes &fluxes, const Revision &revision)
{
  WFORM_ASSERT(quadrature.n_face_points == 1, "each face has one point");
  for (Patch &patch : patches)
    for (std::size_t k = 0; k < patch.places.size(); ++k) {
      const State<double> up =
          revision(patch.patch.condition(), get_lane(patch.geometry[k / n_lanes], k % n_lanes),
                   patch.places[k], patch.id / 2);

      // The condition's own flux stays where it has closed, or where the new one would enter.
      if (!patch.patch.condition().lets_gas_in() &&
          !(as_doubles(patch.inner.view())[k].mass() > 0 && patch.outward() * up.mass() > 0)) {
        as_doubles(fluxes[patch.id / 2].view())
            .set(patch.places[k], patch.outward() * as_doubles(patch.inner.view())[k]);
        continue;
      }
      as_doubles(fluxes[patch.id / 2].view()).set(patch.places[k], up);
      as_doubles(patch.inner.view()).set(k, patch.outward() * up);
    }
}

std::vector<BoundaryFlux> ZoneBoundaries::totals()
{
  std::vector<BoundaryFlux> result(conditions.size());
  for (Patch &patch : patches)
    result[patch.patch.number()] = patch.patch.total(as_doubles(patch.inner.view()));
  return result;
}

void ZoneBoundaries::stop_inflow(ZoneFluxes &fluxes) const
{
  for (const Patch &patch : patches) {
    if (patch.patch.condition().lets_gas_in())
      continue;
    const StateArray<double> high = as_doubles(fluxes.high[patch.id / 2].view());
    for (const std::size_t place : patch.places)
      if (patch.outward() * high[place].mass() < 0)
        high.set(place, as_doubles(fluxes.low[patch.id / 2].view())[place]);
  }
}

BoundaryFlux ZoneBoundaries::outflow(ZoneFaceFluxes &fluxes, ZoneCharges *const charges) const
{
  WFORM_ASSERT(quadrature.n_face_points == 1, "each face has one point");
  BoundaryFlux total;
  for (const Patch &patch : patches)
    for (std::size_t k = 0; k < patch.places.size(); ++k) {
      const State<double> up = as_doubles(fluxes[patch.id / 2].view())[patch.places[k]];
      Charges<double> carried = charges_of(up, patch.patch.killing_frame(k));
      if (charges != nullptr)
        carried = carried + charges->remainder(patch.id / 2, patch.places[k]);
      total.add(patch.outward() * up.mass(), patch.outward() * carried);
    }
  return total;
}

void ZoneBoundaries::pass_charges(ZoneFaceFluxes &fluxes, ZoneCharges &charges)
{
  const unsigned int n = quadrature.n_face_points;
  for (Patch &patch : patches)
    for (std::size_t k = 0; k < patch.places.size(); ++k) {
      const BoundaryFlux leaving = patch.patch.total(as_doubles(patch.inner.view()), k * n, n);
      charges.set_boundary_face(patch.id / 2, patch.places[k],
                                patch.outward() *
                                    Charges<double>{{leaving.energy, leaving.angular_momentum}},
                                as_doubles(fluxes[patch.id / 2].view())[patch.places[k]]);
    }
}
} // namespace wform
