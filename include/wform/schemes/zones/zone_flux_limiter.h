#pragma once

#include <wform/schemes/stage.h>
#include <wform/schemes/zones/block_exchange.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// The positivity-preserving flux limiter (Wu 2017, Sec. V B 2 and Theorem 3; Xu 2014; Hu, Adams
/// and Shu 2013). It takes F = F_low + theta (F_high - F_low), with a theta in [0, 1] for each face
/// such that the stage keeps all zones admissible.
///
/// Next to a smooth near-vacuum, the first stage of a step overshoots however fine the zones are,
/// and the later stages would cancel that. So, unlike in those papers, the flux that one stage has
/// withheld is added to the next stage's F_high. That keeps the order at longer steps.
class ZoneFluxLimiter
{
public:
  /// The result of the stage with theta = 0, and the factor by which a flux changes that result.
  struct Safe
  {
    State<Simd> state;
    Simd weight;
  };

  /// Gives it for the zones at a place and their Block::batch(), with the weight zero where the
  /// block has no zone.
  using SafeStates = std::function<Safe(const Block &, Place, std::size_t batch)>;

  ZoneFluxLimiter(const ZoneLayout &layout, FluxLimiting kind);

  /// Adds what the last stage has withheld to the high-order fluxes. It comes before limit().
  void repay(const Stage &stage, ZoneFluxes &fluxes);

  /// All ranks call it.
  void limit(const Stage &stage, const SafeStates &safe, ZoneFluxes &fluxes);

private:
  /// The withheld flux through a SIMD value of faces, times its duration. It is missing from the
  /// register `debtor`.
  struct Debt
  {
    unsigned int d;
    Place place;
    State<Simd> amount;
  };

  void find_factors(const SafeStates &safe, ZoneFluxes &fluxes);
  void blend(unsigned int d, double duration, ZoneFluxes &fluxes);

  /// The largest theta that the zones of a block allow on their face 2 d + side: Wu's Lambda.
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
