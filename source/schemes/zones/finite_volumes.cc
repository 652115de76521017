// Finite volumes (Wu 2017, Sec. V A): reconstruction, the positivity-preserving limiter of Zhang
// and Shu (2010), and Gauss rules for the fluxes and the source.

#include <wform/schemes/zones/axis_flattening.h>
#include <wform/schemes/zones/reconstruction.h>
#include <wform/schemes/zones/shock_flattening.h>
#include <wform/schemes/zones/zone_method.h>

namespace wform
{
namespace
{
class FiniteVolumes final : public ZoneMethod
{
public:
  FiniteVolumes(const SchemeSetup &setup, ZoneGeometry &geometry, ZoneCharges *const charges)
      : layout(geometry.layout), geometry(geometry), quadrature(geometry.quadrature),
        charges(quadrature.n_zone_points > 1 ? charges : nullptr), gas(setup.physics.gas),
        use_limiter(setup.settings.limiter()), face_share(face_share_for(geometry)),
        flux(setup.settings.flux(), gas),
        boundaries(setup, layout, quadrature.line.points.size(), setup.settings.flux()),
        reconstruction(
            quadrature.line.points.size() > 1
                ? make_weno_reconstruction(geometry, setup.physics.equation,
                                           !setup.settings.shock_control())
                : make_linear_reconstruction(geometry, gas, setup.settings.shock_control())),
        face_points(layout, layout.dimension * quadrature.n_face_points, FacePoint<Simd>::closed()),
        points(reconstruction->points.size() + 1, n_components + 1),
        primitives(quadrature.n_zone_points)
  {
    WFORM_ASSERT(face_share > 0 && 2 * layout.dimension * face_share < 1,
                 "the faces leave a positive share of the mean to its remainder");
    if (setup.settings.shock_control())
      flattening.emplace(layout);
  }

  void set_metric(const MetricSlice &metric) override
  {
    for (unsigned int d = 0; d < layout.dimension; ++d)
      geometry.for_each_face(d, [&](const Block &block, const ZoneIndex &i) {
        if (layout.is_axis(block.global(i), d))
          return;
        const std::vector<Direction<double>> directions =
            ZoneQuadrature::directions(quadrature.on_face(block.global(i), d), d, metric);
        Direction<double> whole = Direction<double>::zero();
        for (unsigned int q = 0; q < directions.size(); ++q) {
          set_lane(face_point(block.batch(i), d, q), i[0] % n_lanes,
                   FacePoint<double>::along(directions[q]));
          whole = whole + directions[q];
        }
        set_lane(geometry.faces[block.batch(i)][d], i[0] % n_lanes,
                 FacePoint<double>::along(whole));
      });

    boundaries.set_metric(metric, [&](const Block &block, const ZoneIndex &i, const unsigned int d,
                                      const unsigned int q) {
      return get_lane(face_point(block.batch(i), d, q), i[0] % n_lanes);
    });
  }

  void evaluate(const BlockState &state, ZoneFluxes &fluxes, StepReport &report) override
  {
    const Block &block = state.block;
    reconstruction->evaluate(state);
    block.for_each_batch(block.zones(1), [&](const Place place, std::size_t) {
      if (flattening)
        flatten(state, place);
      limit(state, place, &fluxes.limited[block.start], report);
    });

    for (unsigned int p = 0; p < reconstruction->n_traces; ++p)
      boundaries.set_states(state, p / quadrature.n_face_points, p % quadrature.n_face_points,
                            reconstruction->points[p].view());
    for (unsigned int d = 0; d < layout.dimension; ++d)
      block.for_each_row(block.faces(d),
                         [&](const Place place, const std::size_t batch, const std::size_t n) {
                           for (std::size_t done = 0; done < n; done += face_chunk)
                             integrate_faces(state, d, place + static_cast<Place>(done * n_lanes),
                                             batch + done, std::min(face_chunk, n - done), fluxes);
                         });

    if (geometry.has_source)
      block.for_each_batch(block.zones(), [&](const Place place, const std::size_t batch) {
        store(block.part_of(fluxes.sources.view()), place, mean_source(place, batch));
      });
  }

  std::vector<BoundaryFlux> close_boundaries(const double time, ZoneFluxes &fluxes,
                                             ZoneBoundaries &, StepReport &report) override
  {
    boundaries.compute_fluxes(time, fluxes.high, fluxes.speeds, report);
    if (charges != nullptr)
      boundaries.pass_charges(fluxes.high, *charges);
    return boundaries.totals();
  }

private:
  FacePoint<Simd> &face_point(const std::size_t batch, const unsigned int d, const unsigned int q)
  {
    WFORM_ASSERT_INDEX(d, layout.dimension);
    WFORM_ASSERT_INDEX(q, quadrature.n_face_points);
    return face_points[batch][d * quadrature.n_face_points + q];
  }

  void flatten(const BlockState &state, const Place place)
  {
    // Opposite traces meet half way, which keeps how they vary across the shock.
    const unsigned int n_points = quadrature.n_face_points;
    for (unsigned int d = 0; d < layout.dimension; ++d)
      if (const Simd level = flattening_along_shock(state, place, d); any_positive(level))
        for (unsigned int q = 0; q < n_points; ++q) {
          const StateArray<double> lower = reconstruction->points[2 * d * n_points + q].view();
          const StateArray<double> upper =
              reconstruction->points[(2 * d + 1) * n_points + q].view();
          const State<Simd> change = 0.5 * level * (load(upper, place) - load(lower, place));
          store(lower, place, load(lower, place) + change);
          store(upper, place, load(upper, place) - change);
        }

    if (const Simd level = flattening->level(state, place); any_positive(level))
      for (StateStorage<double> &point : reconstruction->points)
        store(point.view(), place,
              blend_between(level, load(point.view(), place), load(state.values, place)));
  }

  /// The Zhang-Shu limiter, on a SIMD value of zones. It makes all points admissible, and the
  /// remainder Pi of each mean (Wu 2017, after Theorem 2): assumptions 1 and 3 of doc/proof.md.
  void limit(const BlockState &state, const Place place, double *limited, StepReport &report)
  {
    const StateArray<Simd> values = points.view();
    const std::size_t n = reconstruction->points.size();
    const State<Simd> mean = load(state.values, place);
    State<Simd> excess = State<Simd>::zero();
    for (unsigned int p = 0; p < n; ++p) {
      values.set(p, load(reconstruction->points[p].view(), place));
      if (p < reconstruction->n_traces)
        excess =
            excess + quadrature.face_weights[p % quadrature.n_face_points] * (values[p] - mean);
    }
    values.set(n, mean - face_share / (1 - 2 * layout.dimension * face_share) * excess);

    const Simd untouched = use_limiter ? limit_states(mean, n + 1, values)
                                       : ScalingLimiter<Simd>(mean).accepts(n, values, false);
    for (std::size_t p = 0; has_assertions && use_limiter && p <= n; ++p)
      WFORM_ASSERT(owned_are_admissible(values[p], load(state.owned, place)),
                   "the limited points and the remainder are admissible");
    if (all_positive(untouched))
      return;
    for (unsigned int p = 0; p < n; ++p)
      store(reconstruction->points[p].view(), place,
            use_limiter ? values[p] : if_less(Simd(0.), untouched, values[p], mean));

    const Simd acted = (1. - untouched) * load(state.owned, place);
    std::max(acted, load(limited, place)).store(limited + place);
    for (unsigned int lane = 0; lane < n_lanes && !use_limiter && !report.failure; ++lane)
      if (acted[lane] > 0)
        report.fail(
            unlimited_failure(layout.mesh, state.block.cell(state.block.index_at(place + lane))));
  }

  /// For `n` SIMD values of faces in a row.
  void integrate_faces(const BlockState &state, const unsigned int d, const Place first,
                       const std::size_t batch, const std::size_t n, ZoneFluxes &fluxes)
  {
    WFORM_ASSERT(n <= face_chunk, "the faces fit the buffers");
    const Block &block = state.block;
    std::array<Simd, 2 * (n_components + 1) * face_chunk> memory;
    std::array<FacePoint<Simd>, face_chunk> shapes;
    std::array<Simd, face_chunk> speeds;
    const FaceStates faces{n,
                           {memory.data(), 2 * face_chunk},
                           {&memory[face_chunk], 2 * face_chunk},
                           shapes.data(),
                           speeds.data()};
    const StateArray<double> sums = block.part_of(fluxes.high[d].view());
    double *const fastest = &fluxes.speeds[d][block.start];

    const unsigned int n_points = quadrature.n_face_points;
    for (unsigned int q = 0; q < n_points; ++q) {
      const StateArray<double> lower = reconstruction->points[2 * d * n_points + q].view();
      const StateArray<double> upper = reconstruction->points[(2 * d + 1) * n_points + q].view();
      for (std::size_t b = 0; b < n; ++b) {
        const Place place = first + static_cast<Place>(b * n_lanes);
        faces.inner.set(b, load(upper, place - block.strides[d]));
        faces.outer.set(b, load(lower, place));
        if (layout.width > n_components) {
          faces.inner.scalar(0)[b] = load(upper.scalar(0), place - block.strides[d]);
          faces.outer.scalar(0)[b] = load(lower.scalar(0), place);
        }
        shapes[b] = face_point(batch + b, d, q);
      }
      flux(faces);
      for (std::size_t b = 0; b < n; ++b) {
        const Place place = first + static_cast<Place>(b * n_lanes);
        const Simd speed = speeds[b] * shapes[b].area / quadrature.face_weights[q];
        store(sums, place, q == 0 ? faces.inner[b] : load(sums, place) + faces.inner[b]);
        (q == 0 ? speed : std::max(speed, load(fastest, place))).store(fastest + place);
        if (charges != nullptr)
          charges->add_face_point(block, d, place, batch + b, q, faces.inner[b]);
        for (unsigned int c = n_components; c < layout.width; ++c) {
          const Simd carried =
              upwind_flux(faces.inner.data[b], load(upper.component(c), place - block.strides[d]),
                          load(lower.component(c), place));
          (q == 0 ? carried : load(sums.component(c), place) + carried)
              .store(sums.component(c) + place);
        }
      }
    }

    for (unsigned int c = n_components; c < layout.width; ++c)
      for (Place place = first; place < first + static_cast<Place>(n * n_lanes); place += n_lanes) {
        const double *const own = state.values.component(c);
        (load(sums.component(c), place) -
         upwind_flux(load(sums.data, place), load(own, place - block.strides[d]), load(own, place)))
            .store(sums.component(c) + place);
      }
  }

  State<Simd> mean_source(const Place place, const std::size_t batch)
  {
    const StateArray<Simd> values = points.view();
    for (unsigned int q = 0; q < quadrature.n_zone_points; ++q) {
      const StateArray<double> point = reconstruction->points[reconstruction->n_traces + q].view();
      values.set(q, load(point, place));
      if (layout.width > n_components)
        values.scalar(0)[q] = load(point.scalar(0), place);
    }
    recover(gas, quadrature.n_zone_points, values, primitives.data());

    State<Simd> sum = State<Simd>::zero();
    for (unsigned int q = 0; q < quadrature.n_zone_points; ++q)
      sum = sum + source(values[q], primitives[q], geometry.connections[batch][q]);
    return sum;
  }

  const ZoneLayout &layout;
  ZoneGeometry &geometry;
  const ZoneQuadrature &quadrature;

  /// Null also if each face has one point, which leaves no remainder.
  ZoneCharges *charges;

  const Gas &gas;
  bool use_limiter;
  double face_share;
  std::optional<AxisFlattening> flattening;
  NumericalFlux flux;
  ZoneBoundaries boundaries;
  std::unique_ptr<Reconstruction> reconstruction;

  /// By direction and point, pointing up.
  PerBatch<FacePoint<Simd>> face_points;

  StateStorage<Simd> points;
  std::vector<Primitive<Simd>> primitives;
};
} // namespace

unsigned int zone_points_for(const SchemeSettings &settings)
{
  const bool is_weno = settings.method() == Method::finite_volume &&
                       settings.reconstruction() == SchemeSettings::Reconstruction::weno5;
  return is_weno ? 3 : 1;
}

double face_share_for(const ZoneGeometry &geometry)
{
  // The end weight 1 / (L (L - 1)) of the Gauss-Lobatto rule of L points (Wu 2017, Theorem 2). Four
  // are exact for the quartic of WENO, and the linear reconstruction takes three. As Pi is limited
  // itself, the proof holds for any share; the proved step is in proportion to it.
  return (geometry.quadrature.line.points.size() > 1 ? 1. / 12 : 1. / 6) /
         geometry.layout.dimension;
}

std::unique_ptr<ZoneMethod> make_finite_volumes(const SchemeSetup &setup, ZoneGeometry &geometry,
                                                ZoneCharges *const charges)
{
  return std::make_unique<FiniteVolumes>(setup, geometry, charges);
}
} // namespace wform
