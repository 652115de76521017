#include <wform/schemes/zones/zone_flux_limiter.h>

namespace wform
{
ZoneFluxLimiter::ZoneFluxLimiter(const ZoneLayout &layout, const FluxLimiting kind)
    : layout(layout), kind(kind), stride(layout.n_values() * n_lanes),
      factors(2 * stride * layout.dimension, 1.)
{
  for (unsigned int d = 0; d < layout.dimension; ++d)
    exchanges.emplace_back(layout, d, 2, 1);
}

void ZoneFluxLimiter::repay(const Stage &stage, ZoneFluxes &fluxes)
{
  if (stage.source == debtor && stage.source != current)
    for (const Debt &debt : debts) {
      const StateArray<double> high = as_doubles(fluxes.high[debt.d].view());
      store(high, debt.place, load(high, debt.place) + 1 / stage.dt * debt.amount);
    }
  debts.clear();
  debtor = stage.target;
}

void ZoneFluxLimiter::limit(const Stage &stage, const SafeStates &safe, ZoneFluxes &fluxes)
{
  WFORM_ASSERT(fluxes.low.size() == layout.dimension, "there are low-order fluxes to fall back on");
  find_factors(safe, fluxes);
  for (unsigned int d = 0; d < layout.dimension; ++d) {
    exchanges[d].fill(&factors[2 * stride * d], stride);
    blend(d, stage.weight * stage.dt, fluxes);
  }
}

void ZoneFluxLimiter::find_factors(const SafeStates &safe, ZoneFluxes &fluxes)
{
  const unsigned int n_faces = 2 * layout.dimension;
  for (const Block &block : layout.blocks)
    block.for_each_batch(block.zones(), [&](const Place place, const std::size_t batch) {
      // In 3D this reads 30 arrays, too many for the hardware's prefetcher. The distance is three
      // cache lines, and changes only the speed.
      constexpr Place ahead = 24;
      for (unsigned int d = 0; d < layout.dimension; ++d)
        for (ZoneFaceFluxes *const all : {&fluxes.high, &fluxes.low})
          for (unsigned int c = 0; c < n_components; ++c)
            __builtin_prefetch(block.part_of((*all)[d].view()).component(c) + place +
                                   block.strides[d] + ahead,
                               1, 2);

      const Safe start = safe(block, place, batch);
      std::array<State<Simd>, 6> corrections;
      for (unsigned int f = 0; f < n_faces; ++f) {
        const Place face = place + (f % 2 == 0 ? 0 : block.strides[f / 2]);
        const State<Simd> excess = load(block.part_of(fluxes.high[f / 2].view()), face) -
                                   load(block.part_of(fluxes.low[f / 2].view()), face);
        corrections[f] =
            if_less(Simd(0.), start.weight, (f % 2 == 0 ? start.weight : -start.weight) * excess,
                    State<Simd>::zero());
      }

      std::array<Simd, 6> allowed;
      FluxLimiter<Simd>(start.state)
          .find_factors(kind, n_faces, corrections.data(), allowed.data());
      Simd least = 1.;
      for (unsigned int f = 0; f < n_faces; ++f) {
        allowed[f] = if_positive(start.weight, allowed[f], Simd(1.));
        allowed[f].store(factors_for(block, f) + place);
        least = std::min(least, allowed[f]);
      }
      if_less(least, Simd(1.), Simd(1.), Simd(0.)).store(&fluxes.limited[block.start + place]);
    });
}

void ZoneFluxLimiter::blend(const unsigned int d, const double duration, ZoneFluxes &fluxes)
{
  for (const Block &block : layout.blocks) {
    const StateArray<double> high = block.part_of(fluxes.high[d].view());
    const StateArray<double> low = block.part_of(fluxes.low[d].view());
    block.for_each_batch(block.faces(d), [&](const Place place, std::size_t) {
      // Step 3.2 of Wu 2017, Sec. V B 2.
      const Simd theta = std::min(load(factors_for(block, 2 * d), place),
                                  load(factors_for(block, 2 * d + 1), place - block.strides[d]));
      WFORM_ASSERT(smallest_lane(theta) >= 0 && largest_lane(theta) <= 1,
                   "the flux is a convex combination of the low-order and the high-order one");
      if (!any_positive(1. - theta))
        return;
      const State<Simd> unlimited = load(high, place);
      const State<Simd> limited = blend_between(theta, load(low, place), unlimited);
      store(high, place, limited);

      // A theta below a half is taken for a discontinuity, where there is no order to keep and the
      // withheld flux is dropped. The proof holds for any threshold, as the next stage limits
      // again.
      debts.push_back(
          {d, static_cast<Place>(block.start) + place,
           if_less(Simd(0.5), theta, duration * (unlimited - limited), State<Simd>::zero())});
    });
  }
}
} // namespace wform
