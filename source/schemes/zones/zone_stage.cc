// ZoneScheme: from the fluxes to the result of a stage.

#include <wform/schemes/zones/zone_scheme.h>

namespace wform
{
WFORM_INLINE State<Simd> ZoneScheme::result_with(const Stage &stage, ZoneFaceFluxes &faces,
                                                 const Block &block, const Place place)
{
  const std::size_t batch = (block.start + place) / n_lanes;
  const State<Simd> base = registers[stage.base][batch];
  return base + stage.weight * ((registers[stage.source][batch] - base) +
                                stage.dt * change_with(faces, block, place));
}

bool ZoneScheme::try_unlimited(const Stage &stage)
{
  bool is_calm = true;
  for (const Block &block : layout.blocks)
    block.for_each_row(block.zones(), [&](const Place first, std::size_t, const std::size_t n) {
      for (std::size_t b = 0; is_calm && b < n; ++b) {
        const Place place = first + static_cast<Place>(b * n_lanes);
        const std::size_t batch = (block.start + place) / n_lanes;
        const State<Simd> result = result_with(stage, fluxes.high, block, place);
        unlimited.view().set(batch, result);
        is_calm = all_positive(if_positive(
            registers.owned[batch], keeps_half(result, registers[stage.source][batch]), Simd(1.)));
      }
    });
  return layout.mesh.communicator().max(is_calm ? 0. : 1.) == 0;
}

void ZoneScheme::lend(const Stage &stage, const Block &block, const Place place,
                      const std::size_t batch, State<Simd> &result, StepReport &report)
{
  const std::size_t value = (block.start + place) / n_lanes;
  loans.renew_means(
      stage, value, registers, result, load(&geometry.volumes[block.start], place),
      [&] { return dust_at(registers[stage.source][value], batch); }, report);
}

void ZoneScheme::limit_fluxes(const Stage &stage, StepReport &report)
{
  flux_limiter->limit(
      stage,
      [&](const Block &block, const Place place, const std::size_t batch) {
        const Simd &owned = owned_at(block, place);
        const Simd weight = stage.weight * stage.dt / load(&geometry.volumes[block.start], place);
        State<Simd> safe = result_with(stage, fluxes.low, block, place);
        if (loans.are_allowed()) {
          const State<Simd> without_loans = safe;
          lend(stage, block, place, batch, safe, report);
          store(block.part_of(unlimited.view()), place, safe - without_loans);
        }
        return ZoneFluxLimiter::Safe{
            if_less(Simd(0.), owned, safe, load(block.part_of(registers[stage.source]), place)),
            if_positive(owned, weight, Simd(0.))};
      },
      fluxes);
}

void ZoneScheme::book_charges(const Stage &stage, StepReport &report)
{
  for_each_charged(
      stage.target, [&](const Block &block, const Place place, const ChargedPoints &result) {
        const std::size_t value = (block.start + place) / n_lanes;
        const Simd &owned = registers.owned[value];
        Charges<Simd> outflow = charges->outflow(fluxes.high, block, place);
        if (!stage_rates.empty())
          outflow = outflow - *result.volumes * charges_of(stage_rates[value], *result.frames);
        accounts.book(stage, value, if_less(Simd(0.), owned, outflow, Charges<Simd>::zero()));
        if (accounts.settles_in(stage))
          accounts.settle(stage, value, result, registers[stage.start].from(value), owned, report);
      });
}

BoundaryFlux ZoneScheme::advance(const Stage &stage, StepReport &report)
{
  WFORM_ASSERT(stage.weight >= 0 && stage.weight <= 1 && stage.dt >= 0,
               "a stage is a convex combination with a forward Euler step");
  // The limiter takes a third of a stage, and a flow that is calm everywhere can do without it.
  // Once a stage has needed it, so will the rest of the step.
  bool is_calm = false;
  if (flux_limiter) {
    flux_limiter->repay(stage, fluxes);
    first_order.stop_inflow(fluxes);
    is_calm = was_calm = (was_calm || stage.source == current) && try_unlimited(stage);
  }
  if (is_calm)
    loans.clear(stage.target);
  if (flux_limiter && !is_calm)
    limit_fluxes(stage, report);
  else
    std::fill(fluxes.limited.begin(), fluxes.limited.end(), 0.);
  if (scalars)
    scalars->advance(stage, fluxes, geometry.volumes.data(), report);

  for (const Block &block : layout.blocks)
    block.for_each_batch(block.zones(), [&](const Place place, const std::size_t batch) {
      const std::size_t value = (block.start + place) / n_lanes;
      State<Simd> result =
          is_calm ? unlimited.view()[value] : result_with(stage, fluxes.high, block, place);
      if (loans.are_allowed() && !flux_limiter)
        lend(stage, block, place, batch, result, report);
      else if (loans.are_allowed() && !is_calm)
        result = result + unlimited.view()[value];
      registers.store(stage.target, value, result, registers[stage.source][value],
                      [&](const unsigned int lane, State<double> &mean, const State<double> &old) {
                        const unsigned int cell = block.cell(block.index_at(place + lane));
                        if (use_limiter)
                          return report.accepts(mean, old, layout.mesh, cell);
                        if (!report.failure)
                          report.fail(unlimited_failure(layout.mesh, cell));
                        return false;
                      });
    });
  if (accounts.are_kept())
    book_charges(stage, report);
  return first_order.outflow(fluxes.high, charge_fluxes());
}
} // namespace wform
