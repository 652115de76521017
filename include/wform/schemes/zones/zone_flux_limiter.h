#pragma once

#include <wform/schemes/zones/block_exchange.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// Moves the high-order fluxes toward the low-order ones, until a forward Euler step keeps all
/// zones admissible.
class ZoneFluxLimiter
{
public:
  /// The state after that step with the low-order fluxes, and dt over the volume.
  struct Safe
  {
    State<Simd> state;
    Simd weight;
  };

  ZoneFluxLimiter(const ZoneLayout &layout, FluxLimiting kind);

  /// `safe(block, place)` gives the weight zero where the block has no zone. All ranks call it.
  void limit(const std::function<Safe(const Block &, Place)> &safe, ZoneFluxes &fluxes);

private:
  /// What the zones of a block allow on their face 2 d + side.
  double *factors_for(const Block &block, const unsigned int face)
  {
    return &factors[face * stride + block.start];
  }

  const ZoneLayout &layout;
  FluxLimiting kind;
  std::size_t stride;
  LargeVector<double> factors;
  std::vector<BlockExchange> exchanges;
};
} // namespace wform
