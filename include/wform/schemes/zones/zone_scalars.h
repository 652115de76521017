#pragma once

#include <wform/schemes/mean_registers.h>
#include <wform/schemes/zones/block_exchange.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// Takes the scalars of zones through a stage, by flux-corrected transport (Zalesak 1979). The mass
/// carries the upwind zone's value, and each face adds as much of its high-order correction as the
/// bounds of both zones allow.
class ZoneScalars
{
public:
  ZoneScalars(const ZoneLayout &layout, Equation &equation, MeanRegisters &registers);

  /// Once the mass fluxes are final, and before the fluid is advanced. All ranks call it.
  void advance(const Stage &stage, ZoneFluxes &fluxes, const double *volumes, StepReport &report);

private:
  /// What a stage works with.
  struct Work
  {
    const Stage &stage;
    ZoneFaceFluxes &fluxes;
    const double *volumes;
    unsigned int k;
  };

  /// Only gas crosses a boundary, and what comes in may widen the bounds.
  void close_boundaries(const Work &work);

  /// Sets `overdrafts`, and returns whether any zone of any rank has one.
  bool find_overdrafts(const Stage &stage, ZoneFaceFluxes &fluxes, const double *volumes);

  /// A flux limiter may let more gas through a thin zone than it holds. The rest is then gas that
  /// has come in during the stage. Sets `leaving` to the values that the outflows so carry.
  void pass_through(const Work &work);

  /// Sets `results` without the corrections, and the shares of them that each zone allows.
  void find_shares(const Work &work, const double *carried);

  void limit_corrections(const Work &work, unsigned int d);
  void add_corrections(const Work &work, StepReport &report);

  /// A double for each place of all blocks.
  double *corrections(const Work &work, const unsigned int d) const
  {
    return as_doubles(work.fluxes[d].view()).scalar(work.k);
  }

  const ZoneLayout &layout;
  Equation &equation;
  MeanRegisters &registers;
  std::size_t stride;
  std::vector<BlockExchange> exchanges;

  /// By place: each scalar after the stage, and how much of one a unit of flux adds.
  LargeVector<double> results;
  LargeVector<double> responses;

  /// By place: the share of the outflow that the zone does not hold, and two rounds of its value.
  LargeVector<double> overdrafts;
  LargeVector<double> leaving;

  /// The shares of what would raise a zone's value, and then of what would lower it.
  LargeVector<double> shares;
};
} // namespace wform
