#include <wform/schemes/zones/zone_scalars.h>

namespace wform
{
namespace
{
/// Calls `visit(block, place)` for the SIMD values that cover the zones, or their faces along `d`.
/// The places count from the start of an array over all blocks.
template <class Visitor>
void for_each_place(const ZoneLayout &layout, const std::optional<unsigned int> d,
                    const Visitor &visit)
{
  for (const Block &block : layout.blocks)
    block.for_each_batch(d ? block.faces(*d) : block.zones(), [&](const Place place, std::size_t) {
      visit(block, static_cast<Place>(block.start) + place);
    });
}

/// Calls `visit(inflow, neighbour)` for each face of the zones at a place.
template <class Visitor>
WFORM_INLINE void for_each_side(ZoneFaceFluxes &fluxes, const Block &block, const Place place,
                                const Visitor &visit)
{
  for (unsigned int d = 0; d < block.dimension; ++d) {
    const double *const up = as_doubles(fluxes[d].view()).data;
    const Place step = block.strides[d];
    visit(load(up, place), place - step);
    visit(-load(up, place + step), place + step);
  }
}
} // namespace

ZoneScalars::ZoneScalars(const ZoneLayout &layout, Equation &equation, MeanRegisters &registers)
    : layout(layout), equation(equation), registers(registers), stride(layout.n_values() * n_lanes),
      results(stride * equation.n_scalars()), responses(stride), overdrafts(stride),
      leaving(2 * stride), shares(2 * stride, 1.)
{
  for (unsigned int d = 0; d < layout.dimension; ++d)
    exchanges.emplace_back(layout, d, 2, 1);
}

void ZoneScalars::advance(const Stage &stage, ZoneFluxes &fluxes, const double *const volumes,
                          StepReport &report)
{
  const bool is_overdrawn = find_overdrafts(stage, fluxes.high, volumes);
  for (unsigned int k = 0; k < equation.n_scalars(); ++k) {
    const Work work{stage, fluxes.high, volumes, k};
    close_boundaries(work);
    if (is_overdrawn)
      pass_through(work);
    find_shares(work,
                is_overdrawn ? leaving.data() : as_doubles(registers[stage.source]).scalar(k));
    for (unsigned int d = 0; d < layout.dimension; ++d) {
      exchanges[d].fill(shares.data(), stride);
      limit_corrections(work, d);
    }
  }

  // A zone can bear any part of each correction.
  const Fractions &fractions = equation.tracers().fractions();
  for (unsigned int d = 0; !fractions.empty() && d < layout.dimension; ++d) {
    const StateArray<double> all = as_doubles(fluxes.high[d].view());
    for (const Block &block : layout.blocks)
      block.faces(d).for_each([&](const ZoneIndex &i) {
        balance_fractions(
            fractions,
            [&](const unsigned int k) -> double & {
              return all.scalar(k)[block.start + block.place(i)];
            },
            [](unsigned int) { return 0.; });
      });
  }
  for (unsigned int k = 0; k < equation.n_scalars(); ++k)
    add_corrections({stage, fluxes.high, volumes, k}, report);
}

void ZoneScalars::close_boundaries(const Work &work)
{
  const double *const values = as_doubles(registers[work.stage.source]).scalar(work.k);
  for (const Block &block : layout.blocks)
    for (unsigned int face = 0; face < 2 * layout.dimension; ++face) {
      const BoundaryCondition *const condition = layout.boundary_of(block, face);
      if (condition == nullptr)
        continue;
      const unsigned int d = face / 2;
      const bool is_upper = face % 2 == 1;
      const bool has_ghosts =
          condition->beyond() == Beyond::same_gas || condition->beyond() == Beyond::problem_data;
      block.zones().layer(d, is_upper ? block.size[d] : 0).for_each([&](const ZoneIndex &i) {
        const std::size_t place = block.start + block.place(i);
        const double inflow = (is_upper ? -1 : 1) * as_doubles(work.fluxes[d].view()).data[place];
        if (!has_ghosts || inflow == 0)
          corrections(work, d)[place] = 0;
        if (inflow > 0)
          equation.reach[work.k].include(values[is_upper ? place : place - block.strides[d]]);
      });
    }
}

bool ZoneScalars::find_overdrafts(const Stage &stage, ZoneFaceFluxes &fluxes,
                                  const double *const volumes)
{
  Simd largest = 0.;
  for_each_place(layout, {}, [&](const Block &block, const Place place) {
    Simd outflow = 0.;
    for_each_side(fluxes, block, place,
                  [&](const Simd &inflow, Place) { outflow -= std::min(inflow, Simd(0.)); });
    const Simd mass = load(volumes, place) * registers[stage.source].data[place / n_lanes];
    const Simd overdraft =
        if_positive(std::min(registers.owned[place / n_lanes], stage.dt * outflow - mass),
                    1. - mass / (stage.dt * outflow), Simd(0.));
    overdraft.store(&overdrafts[place]);
    largest = std::max(largest, overdraft);
  });
  return layout.mesh.communicator().max(largest_lane(largest)) > 0;
}

void ZoneScalars::pass_through(const Work &work)
{
  const Stage &stage = work.stage;
  const StateArray<double> base = as_doubles(registers[stage.base]);
  const double *const values = as_doubles(registers[stage.source]).scalar(work.k);
  double *const next = leaving.data() + stride;
  std::copy_n(values, stride, leaving.data());
  std::copy_n(values, stride, next);

  // Each round takes the gas through one more zone of a chain. If they run out, a mean may leave
  // its bounds, and the step is redone.
  constexpr unsigned int most_rounds = 100;
  for (unsigned int round = 0; round < most_rounds; ++round) {
    Simd change = 0.;
    for_each_place(layout, {}, [&](const Block &block, const Place place) {
      const Simd overdraft = load(overdrafts.data(), place);
      if (!any_positive(overdraft))
        return;
      // The stage's base is at hand too.
      const Simd own = load(values, place);
      Simd mass = (1 - stage.weight) / (stage.weight * stage.dt) * load(work.volumes, place) *
                  load(base.data, place);
      Simd content = mass * (load(base.scalar(work.k), place) - own);
      for_each_side(work.fluxes, block, place, [&](const Simd &inflow, const Place neighbour) {
        mass += std::max(inflow, Simd(0.));
        content += std::max(inflow, Simd(0.)) * (load(leaving.data(), neighbour) - own);
      });
      const Simd old = load(leaving.data(), place);
      const Simd value =
          if_positive(std::min(overdraft, mass), own + overdraft * content / mass, old);
      change = std::max(change, std::abs(value - old));
      value.store(next + place);
    });
    for (BlockExchange &exchange : exchanges)
      exchange.fill(leaving.data(), stride);
    std::copy_n(next, stride, leaving.data());
    if (layout.mesh.communicator().max(largest_lane(change)) == 0)
      return;
  }
}

void ZoneScalars::find_shares(const Work &work, const double *const carried)
{
  const Stage &stage = work.stage;
  const Bounds &bounds = equation.bounds[work.k];
  const double *const values = as_doubles(registers[stage.source]).scalar(work.k);
  for_each_place(layout, {}, [&](const Block &block, const Place place) {
    const Simd own = load(values, place);
    Simd mass_gain = 0.;
    Simd gain = 0.;
    Simd traffic = 0.;
    Simd lowest = own;
    Simd highest = own;
    for_each_side(work.fluxes, block, place, [&](const Simd &inflow, const Place neighbour) {
      traffic += std::abs(inflow);
      lowest = std::min(lowest, load(values, neighbour));
      highest = std::max(highest, load(values, neighbour));
      mass_gain += inflow;
      gain += upwind_flux(inflow, load(carried, neighbour) - own, load(carried, place) - own);
    });
    Simd raising = 0.;
    Simd lowering = 0.;
    for (unsigned int d = 0; d < layout.dimension; ++d)
      for (const Simd &correction : {load(corrections(work, d), place),
                                     -load(corrections(work, d), place + block.strides[d])}) {
        raising += std::max(correction, Simd(0.));
        lowering -= std::min(correction, Simd(0.));
      }

    const std::size_t batch = place / n_lanes;
    const Simd factor = stage.dt / load(work.volumes, place);
    const Simd mass = registers.mass_after(stage, batch, factor * mass_gain);
    const Simd result = registers.scalar_after(stage, batch, work.k, mass, factor * gain);
    const Simd response =
        if_positive(std::min(registers.owned[batch], mass), stage.weight * factor / mass, Simd(0.));
    result.store(&results[work.k * stride + place]);
    response.store(&responses[place]);

    const auto share_of = [&](const Simd &change, const Simd &room) {
      const Simd most = std::max(room, Simd(0.));
      return if_positive(response, if_less(most, change, most / change, Simd(1.)), Simd(1.));
    };
    // Smooth flow passes less than 1.5 times a zone's mass through its faces. A zone that is
    // drained would magnify the corrections, and must stay between its neighbours.
    const Simd is_drained = response * traffic - 2.;
    lowest = std::max(Simd(bounds.lowest), if_positive(is_drained, lowest, Simd(bounds.lowest)));
    highest =
        std::min(Simd(bounds.highest), if_positive(is_drained, highest, Simd(bounds.highest)));
    share_of(response * raising, highest - result).store(&shares[place]);
    share_of(response * lowering, result - lowest).store(&shares[stride + place]);
  });
}

void ZoneScalars::limit_corrections(const Work &work, const unsigned int d)
{
  const double *const raising = shares.data();
  const double *const lowering = raising + stride;
  for_each_place(layout, d, [&](const Block &block, const Place above) {
    const Place below = above - block.strides[d];
    const Simd correction = load(corrections(work, d), above);
    const Simd share =
        if_positive(correction, std::min(load(raising, above), load(lowering, below)),
                    std::min(load(lowering, above), load(raising, below)));
    (share * correction).store(corrections(work, d) + above);
  });
}

void ZoneScalars::add_corrections(const Work &work, StepReport &report)
{
  for_each_place(layout, {}, [&](const Block &block, const Place place) {
    Simd gain = 0.;
    for (unsigned int d = 0; d < layout.dimension; ++d)
      gain +=
          load(corrections(work, d), place) - load(corrections(work, d), place + block.strides[d]);
    const Simd response = load(responses.data(), place);
    registers.store_scalar(
        work.stage.target, place / n_lanes, work.k,
        load(&results[work.k * stride], place) + if_positive(response, response * gain, Simd(0.)),
        [&](const unsigned int lane) {
          const ZoneIndex zone = block.index_at(place - static_cast<Place>(block.start) + lane);
          report.fail(
              unbounded_failure(equation.name_of_scalar(work.k), layout.mesh, block.cell(zone)));
        });
  });
}
} // namespace wform
