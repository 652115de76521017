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

void ZoneFluxLimiter::limit(const std::function<Safe(const Block &, Place)> &safe,
                            ZoneFluxes &fluxes)
{
  const unsigned int n_faces = 2 * layout.dimension;
  for (const Block &block : layout.blocks)
    block.for_each_batch(block.zones(), [&](const Place place, std::size_t) {
      const Safe start = safe(block, place);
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

  for (unsigned int d = 0; d < layout.dimension; ++d) {
    exchanges[d].fill(&factors[2 * stride * d], stride);
    for (const Block &block : layout.blocks) {
      const StateArray<double> high = block.part_of(fluxes.high[d].view());
      const StateArray<double> low = block.part_of(fluxes.low[d].view());
      block.for_each_batch(block.faces(d), [&](const Place place, std::size_t) {
        const Simd theta = std::min(load(factors_for(block, 2 * d), place),
                                    load(factors_for(block, 2 * d + 1), place - block.strides[d]));
        if (any_positive(1. - theta))
          store(high, place, FluxLimiter<Simd>::blend(theta, load(low, place), load(high, place)));
      });
    }
  }
}
} // namespace wform
