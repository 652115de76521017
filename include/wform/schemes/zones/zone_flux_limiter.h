#pragma once

#include <wform/schemes/stage.h>
#include <wform/schemes/zones/block_exchange.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// Moves the high-order fluxes toward the low-order ones, until a stage keeps all zones
/// admissible.
///
/// Next to a smooth near-vacuum, the first stage of a step overshoots however fine the zones are,
/// and the later stages would make up for that. So what one stage has held back is offered again
/// in the next, which keeps the order at longer steps.
class ZoneFluxLimiter
{
public:
  /// The state after the stage with the low-order fluxes, and the factor on its fluxes.
  struct Safe
  {
    State<Simd> state;
    Simd weight;
  };

  ZoneFluxLimiter(const ZoneLayout &layout, FluxLimiting kind);

  /// `safe(block, place)` gives the weight zero where the block has no zone. All ranks call it.
  void limit(const Stage &stage, const std::function<Safe(const Block &, Place)> &safe,
             ZoneFluxes &fluxes);

private:
  /// What the register `debtor` lacks of the unlimited transport through a SIMD value of faces.
  struct Debt
  {
    unsigned int d;
    Place place;
    State<Simd> amount;
  };

  void find_factors(const std::function<Safe(const Block &, Place)> &safe, ZoneFluxes &fluxes);
  void blend(unsigned int d, double duration, ZoneFluxes &fluxes);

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
  std::vector<Debt> debts;
  Register debtor = current;
};
} // namespace wform
