// Conservative finite differences (Shu and Osher 1988; Wu 2017, Sec. V B 1, Step 1): WENO on the
// split fluxes of each characteristic wave. ZoneFluxLimiter then makes them positivity-preserving.

#include <wform/schemes/zones/axis_flattening.h>
#include <wform/schemes/zones/flux_splitting.h>
#include <wform/schemes/zones/scalar_differences.h>
#include <wform/schemes/zones/shock_flattening.h>
#include <wform/schemes/zones/zone_method.h>

namespace wform
{
namespace
{
/// The zones on which the flux through a face depends. The face lies in the middle.
constexpr int stencil_size = 2 * n_ghosts;
using StencilStates = std::array<State<Simd>, stencil_size>;

/// Positive in the lanes whose stencil is so smooth that WENO would choose nearly the linear
/// weights, and need not be asked (hybrid WENO: Li and Qiu 2010). Of all that is Sensed, the fifth
/// difference must be below 2% of the first, and the fourth below 10%; or both below a millionth of
/// its size. A sine passes from 20 zones to the wavelength on, and a jump only on a slope fifty
/// times as large.
WFORM_INLINE Simd smoothness_of(const BlockState &state, const Place above, const Place step)
{
  const Sensed<Simd> scales =
      scales_of_sensed(state.primitives[above - step], state.primitives[above]);
  Simd least = std::numeric_limits<double>::infinity();
#pragma GCC unroll 16
  for (unsigned int c = 0; c < Sensed<Simd>::size; ++c) {
    const auto at = [&](const int j) __attribute__((always_inline))
    {
      return copy_of(sensed_in(state.primitives[above + (j - n_ghosts) * step])[c]);
    };
    const Differences<Simd> d{at(1) - at(0), at(2) - at(1), at(4) - at(3), at(5) - at(4)};
    const Simd fifth = ((d[0] + d[3]) - 4. * (d[1] + d[2])) + 6. * (at(3) - at(2));
    const Simd fourth = (d[3] - d[0]) + 2. * (d[1] - d[2]);
    least = std::min(least, 0.01 * (std::abs(d[1]) + std::abs(d[2])) + 1e-6 * scales[c] -
                                std::max(std::abs(fifth), 0.1 * std::abs(fourth)));
  }
  return least;
}

/// What the linear weights add to twice the mean flux of the two zones: the central formula of
/// order six, and each wave's fifth difference as dissipation.
WFORM_INLINE State<Simd> linear_correction(const StencilStates &w, const StencilStates &h,
                                           const FluxSplitting &splitting)
{
  Waves<Simd> amplitudes =
      splitting.waves.decompose(((w[5] - w[0]) - 5. * (w[4] - w[1])) + 10. * (w[3] - w[2]));
  for (unsigned int k = 0; k < n_components; ++k)
    amplitudes[k] *= splitting.speeds[k];
  const State<Simd> middle = h[2] + h[3];
  return 1. / 30 *
         ((((h[0] + h[5]) - middle) - 8. * ((h[1] + h[4]) - middle)) -
          splitting.waves.recompose(amplitudes));
}

class FiniteDifferences final : public ZoneMethod
{
public:
  FiniteDifferences(const SchemeSetup &setup, ZoneGeometry &geometry, ZoneCharges *const charges)
      : layout(geometry.layout), geometry(geometry), charges(charges),
        is_linear(!setup.settings.shock_control()), flattening(layout),
        directions(layout.dimension,
                   DirectionStorage<Simd>(layout.is_uniform ? 0 : layout.n_values()))
  {}

  void set_metric(const MetricSlice &metric) override
  {
    for (unsigned int d = 0; d < layout.dimension; ++d) {
      if (!layout.is_uniform)
        for (const Block &block : layout.blocks)
          block.zones().grown(d, n_ghosts, n_ghosts).for_each([&](const ZoneIndex &i) {
            block.part_of(directions[d].view())
                .set(block.place(i), direction_at(metric, block.global(i), d));
          });

      geometry.for_each_face(d, [&](const Block &block, const ZoneIndex &i) {
        if (layout.is_axis(block.global(i), d))
          return;
        const Direction<double> direction =
            layout.is_uniform ? direction_at(metric, {0, 0, 0}, d) : direction_on_face(block, i, d);
        set_lane(geometry.faces[block.batch(i)][d], i[0] % n_lanes,
                 FacePoint<double>::along(direction));
      });
    }
  }

  void evaluate(const BlockState &state, ZoneFluxes &fluxes, StepReport &) override
  {
    const Block &block = state.block;
    for (unsigned int d = 0; d < layout.dimension; ++d) {
      const StateArray<double> high = block.part_of(fluxes.high[d].view());
      block.for_each_row(
          block.faces(d), [&](const Place first, const std::size_t batch, const std::size_t n) {
            // A splitting is a long chain of divisions. In a loop of their own, the chains overlap.
            row.clear();
            for (std::size_t b = 0; b < n; ++b)
              row.emplace_back(state, first + static_cast<Place>(b * n_lanes), d,
                               geometry.faces[batch + b][d]);
            for (std::size_t b = 0; b < n; ++b) {
              const Place place = first + static_cast<Place>(b * n_lanes);
              if (d == 0 && layout.has_centre())
                row[b].speeds = damping_near_centre(block, place) * row[b].speeds;
              const FacePoint<Simd> &face = geometry.faces[batch + b][d];
              store(high, place,
                    layout.is_uniform ? face_flux<true>(state, place, d, face, row[b])
                                      : face_flux<false>(state, place, d, face, row[b]));
            }
          });
      if ((flattening.has_axis() || layout.dimension > 1) && !is_linear)
        flatten(state, d, fluxes);
      if (layout.width > n_components)
        correct_scalars(state, d, high);
      if (charges != nullptr)
        charges->set_central_remainders(state, d, block.part_of(directions[d].view()), fluxes);
    }

    if (geometry.has_source)
      block.for_each_batch(block.zones(), [&](const Place place, const std::size_t batch) {
        store(block.part_of(fluxes.sources.view()), place,
              source(load(state.values, place), state.primitives[place],
                     *geometry.connections[batch]));
      });
  }

  std::vector<BoundaryFlux> close_boundaries(double, ZoneFluxes &fluxes,
                                             ZoneBoundaries &first_order, StepReport &) override
  {
    first_order.revise(fluxes.high,
                       [&](const BoundaryCondition &condition, const FacePoint<double> &face,
                           const std::size_t place, const unsigned int d) {
                         if (condition.is_axis() || condition.beyond() == Beyond::unknown)
                           return as_doubles(fluxes.low[d].view())[place];
                         const State<double> high = as_doubles(fluxes.high[d].view())[place];
                         if (condition.beyond() != Beyond::mirror_image)
                           return high;

                         // A wall passes only a normal force, even if the metric is not symmetric
                         // about it.
                         return through_wall(high, face);
                       });
    return first_order.totals();
  }

private:
  /// Blends the fluxes toward those of first order, beside an axis and along slow shocks.
  void flatten(const BlockState &state, const unsigned int d, ZoneFluxes &fluxes) const
  {
    const Block &block = state.block;
    const StateArray<double> high = block.part_of(fluxes.high[d].view());
    const StateArray<double> low = block.part_of(fluxes.low[d].view());
    block.for_each_batch(block.faces(d), [&](const Place place, std::size_t) {
      const auto level_at = [&](const Place zone) __attribute__((always_inline))
      {
        return std::max(flattening.level(state, zone), flattening_along_shock(state, zone, d));
      };
      const Simd level = std::max(level_at(place - block.strides[d]), level_at(place));
      if (any_positive(level))
        store(high, place, blend_between(level, load(high, place), load(low, place)));
    });
  }

  void correct_scalars(const BlockState &state, const unsigned int d, const StateArray<double> high)
  {
    const Block &block = state.block;
    block.for_each_batch(block.faces(d), [&](const Place place, const std::size_t batch) {
      const auto at = [&](const int j) { return place + (j - n_ghosts) * block.strides[d]; };
      std::array<Simd, stencil_size> masses;
      std::array<Simd, stencil_size> mass_fluxes;
      for (int j = 0; j < stencil_size; ++j) {
        const Direction<Simd> direction = layout.is_uniform
                                              ? geometry.faces[batch][d].direction()
                                              : load(block.part_of(directions[d].view()), at(j));
        const State<Simd> w = load(state.values, at(j));
        masses[j] = w.mass();
        mass_fluxes[j] = flux(w, state.primitives[at(j)], direction).mass();
      }
      // In rough flow the zones' fluxes say little of that through the face, which then stands in.
      const Simd is_smooth = is_linear ? Simd(1.) : smoothness_of(state, place, block.strides[d]);
      for (Simd &mass_flux : mass_fluxes)
        mass_flux = if_positive(is_smooth, mass_flux, load(high.data, place));
      for (unsigned int c = n_components; c < layout.width; ++c) {
        std::array<Simd, stencil_size> values;
        for (int j = 0; j < stencil_size; ++j)
          values[j] = load(state.values.component(c), at(j));
        scalar_flux_correction(load(high.data, place), masses, mass_fluxes, values, is_linear)
            .store(high.component(c) + place);
      }
    });
  }

  /// The direction along `d` at the centre of a zone of the box.
  Direction<double> direction_at(const MetricSlice &metric, const ZoneIndex &zone,
                                 const unsigned int d) const
  {
    const ZoneLayout::Image image = layout.image_of(zone);
    const Direction<double> direction =
        ZoneQuadrature::directions(geometry.quadrature.on_middle(image.zone, d), d, metric)[0];
    return (image.crossed[d] ? -image.sign : image.sign) * mirrored(direction, image.leg_signs());
  }

  /// That which gives the numerical flux of a unit pressure, by the central formula of order six,
  /// whose weights are (1, -8, 37, 37, -8, 1) / 60.
  Direction<double> direction_on_face(const Block &block, const ZoneIndex &i, const unsigned int d)
  {
    const auto pair = [&](const int k) {
      const DirectionArray<double> all = block.part_of(directions[d].view());
      return all[block.place(i) + k * block.strides[d]] +
             all[block.place(i) - (k + 1) * block.strides[d]];
    };
    return 0.5 * pair(0) + 1. / 60 * ((pair(2) - pair(0)) - 8. * (pair(1) - pair(0)));
  }

  /// The factor on the splitting speeds near the centre of a sphere. Across the stencil of the
  /// first face r^2 grows fiftyfold, which makes sound waves unstable in the first zone. A factor
  /// of 2 on that face is just stable, and 2.5 leaves a margin. No finite factor changes the order.
  static Simd damping_near_centre(const Block &block, const Place place)
  {
    const int first = block.global(block.index_at(place))[0];
    Simd factor;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      factor[lane] = first + lane == 1 ? 2.5 : 1;
    return factor;
  }

  template <bool is_uniform>
  State<Simd> face_flux(const BlockState &state, const Place place, const unsigned int d,
                        const FacePoint<Simd> &face, const FluxSplitting &here)
  {
    const Place step = state.block.strides[d];

    // The flux of the face's own pressure stays out of WENO, so that the source cancels it exactly.
    // That makes the scheme well-balanced for a uniform pressure.
    const Simd pressure = 0.5 * (isotropic_pressure(state.primitives[place - step]) +
                                 isotropic_pressure(state.primitives[place]));
    const Simd inverse_area = 1. / face.area;
    StencilStates w;
    StencilStates h;
    for (int j = 0; j < stencil_size; ++j) {
      const Place at = place + (j - n_ghosts) * step;
      Direction<Simd> direction = face.unit_direction();
      if constexpr (!is_uniform)
        direction = inverse_area * load(state.block.part_of(directions[d].view()), at);
      const Primitive<Simd> u = state.primitives[at];
      w[j] = load(state.values, at);
      h[j] = flux(w[j], u, direction) - pressure * pressure_flux(direction);
    }

    State<Simd> correction = linear_correction(w, h, here);
    if (const Simd is_smooth = is_linear ? Simd(1.) : smoothness_of(state, place, step);
        !all_positive(is_smooth))
      correction = if_less(Simd(0.), is_smooth, correction,
                           weno_correction<is_uniform>(state, place, step, w, h, here));
    return face.area *
           (0.5 * ((h[2] + h[3]) + correction) + pressure * pressure_flux(face.unit_direction()));
  }

  /// As linear_correction(), with the weights of WENO-Z.
  template <bool is_uniform>
  static State<Simd> weno_correction(const BlockState &state, const Place place, const Place step,
                                     const StencilStates &w, const StencilStates &h,
                                     const FluxSplitting &here)
  {
    const auto &[waves, speeds] = here;
    std::array<Waves<Simd>, stencil_size - 1> dw;
    std::array<Waves<Simd>, stencil_size - 1> dh;
    for (int j = 0; j + 1 < stencil_size; ++j) {
      dw[j] = waves.decompose(w[j + 1] - w[j]);
      dh[j] = waves.decompose(h[j + 1] - h[j]);
    }

    Simd background = background_of(dw);
    if constexpr (!is_uniform) {
      const Simd below = std::abs(load(state.volumes, place - step));
      const Simd above = std::abs(load(state.volumes, place));
      background *= axis_allowance(2. * (above - below) / (above + below));
    }

    // For each wave: the differences of h + a w and of h - a w, each on its own upwind stencil.
    std::array<std::array<Differences<Simd>, 2>, n_components> split_fluxes;
    std::array<std::array<Vector<Simd>, 2>, n_components> factors;
    for (unsigned int k = 0; k < n_components; ++k) {
      auto &[upward, downward] = split_fluxes[k];
      for (int j = 0; j < 4; ++j) {
        upward[j] = dh[j][k] + speeds[k] * dw[j][k];
        downward[j] = dh[j + 1][k] - speeds[k] * dw[j + 1][k];
      }
      const Simd epsilon = speeds[k] * speeds[k] * background;
      factors[k] = {weno_z_factors(smoothness_indicators(upward), epsilon),
                    weno_z_factors(smoothness_indicators(downward), epsilon)};
    }

    // A loop of its own, as two short loops hide the latency of their divisions better than one.
    Waves<Simd> amplitudes;
    for (unsigned int k = 0; k < n_components; ++k)
      amplitudes[k] = to_upper_face(split_fluxes[k][0], factors[k][0]) +
                      to_lower_face(split_fluxes[k][1], factors[k][1]) - speeds[k] * dw[2][k];
    return waves.recompose(amplitudes);
  }

  const ZoneLayout &layout;
  ZoneGeometry &geometry;
  ZoneCharges *charges;
  bool is_linear;
  AxisFlattening flattening;

  /// By direction: direction_at() in all blocks. Empty on a uniform layout.
  std::vector<DirectionStorage<Simd>> directions;

  std::vector<FluxSplitting> row;
};
} // namespace

std::unique_ptr<ZoneMethod> make_finite_differences(const SchemeSetup &setup,
                                                    ZoneGeometry &geometry,
                                                    ZoneCharges *const charges)
{
  return std::make_unique<FiniteDifferences>(setup, geometry, charges);
}
} // namespace wform
