// DgScheme: the passes of a stage over the faces and the cells.

#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
namespace
{
/// About as much as a processor can have under way, before work that does not see the queue.
void fetch_burst(PrefetchQueue &queue)
{
  for (unsigned int piece = 0; piece < 8; ++piece)
    queue.fetch(8);
}
} // namespace

Rates DgScheme::prepare(const Register source, const double time, StepReport &report)
{
  if (traced != source) {
    traced_extremes = {};
    for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
      const StateArray<Simd> values = registers.read(batch, source, CellRegisters::source_buffer);
      if (physics.spacetime.is_stationary())
        limiter.load(batch, geometry[batch], values);
      else {
        // Rounding in set_time() may have used up the margin of a node.
        if (scalars)
          scalars->start(batch, values);
        if (limit_nodes(batch, values, values, report)) {
          if (scalars)
            scalars->finish(values, scalars->has_same_mass(values), report);
          registers.write(batch, values, source);
        }
      }
      publish_traces(batch);
    }
  }
  traced.reset();

  if (shock_control)
    shock_control->examine(source);
  revise_traces(source, report);
  report.extremes.include(traced_extremes);

  const auto edge_values = [&](const Face &face, const StateArray<double> values) {
    for (unsigned int c = 0; c < width(); ++c)
      element.copy_edge(face.number[inner],
                        registers.of_cell(source, face.cell[inner]).component(c),
                        values.component(c));
  };

  faces.compute_fluxes(time, edge_values, report);

  if (flux_limiter) {
    for (unsigned int batch = 0; batch < batches.size(); ++batch) {
      const State<Simd> mean = mean_source(batch, source);
      const Simd composition = mean_composition(batch, limiter.nodal_values());
      for (unsigned int lane = 0; lane < batches[batch].size; ++lane)
        flux_limiter->set_cell(cell_in(batch, lane), geometry[batch].cell_volume[lane],
                               get_lane(limiter.means(), lane), composition[lane],
                               get_lane(mean, lane));
    }
    flux_limiter->prepare(time, report);
  }

  // In a cycle, the first two stages stand for the start and the end of a step.
  const bool bounds_step =
      source == current || (groups.phase().depth > 0 && groups.phase().stage < 2);
  Rates rates = bounds_step ? step_rates() : Rates();
  if (source == current)
    rates.boundary_fluxes = faces.boundary_fluxes();
  return rates;
}

void DgScheme::prefetch(const unsigned int batch, const Stage &stage)
{
  prefetches.clear();
  if (batch >= batches.n_active() || mesh.n_owned_cells() * element.n_nodes <= cached_points)
    return;

  // The next call reads these. The packed batch comes last, so they exist.
  prefetches.add(&links.of_batch(batch + 1, 0), element.n_faces * sizeof(FaceLinks::BatchFace));
  prefetches.add(&geometry[batch + 1], sizeof(BatchGeometry));

  const auto add_register = [&](const Register which) {
    for (const unsigned int cell : batches[batch].cells)
      registers.prefetch(which, cell, prefetches);
  };
  add_register(stage.source);
  prefetches.add(&roots[std::size_t{batch} * element.n_nodes], element.n_nodes * sizeof(Simd));
  links.prefetch(batch, prefetches);
  if (stage.base != stage.source)
    add_register(stage.base);
  geometry.prefetch(batch, charges.settles_in(stage), prefetches);
  if (shock_control)
    shock_control->prefetch(batch, prefetches);
}

void DgScheme::penalize_axes(const unsigned int batch, const StateArray<Simd> values,
                             const StateArray<Simd> residual) const
{
  for (unsigned int f = 0; f < element.n_faces && element.dimension < 3; ++f)
    if (const std::uint8_t axis = links.of_batch(batch, f).axis; axis != 0) {
      const Simd rate =
          wave_speeds(batch)[f / 2] * geometry[batch].crossing_rates[f / 2] / element.cfl_limit;
      axis_penalty.add(f, lane_mask(axis) * rate, geometry[batch], values, residual);
    }
}

Charges<Simd> DgScheme::add_stage_source(const Stage &stage, const unsigned int batch,
                                         const StateArray<Simd> result)
{
  const StageSource &source = physics.equation.stage_source;
  if (!source.exists())
    return Charges<Simd>::zero();
  stage_rates.resize(std::size_t{n_components} * element.n_nodes);
  const StateArray<Simd> rates{stage_rates.data(), element.n_nodes};
  for (unsigned int i = 0; i < element.n_nodes; ++i) {
    rates.set(i, source.at(batches[batch].cells, i));
    result.set(i, result[i] + stage.weight * stage.dt * rates[i]);
  }
  return charges.are_kept() ? total_charges(geometry.charged(batch, rates)) : Charges<Simd>::zero();
}

void DgScheme::book_charges(const Stage &stage, const Loans::Points &points,
                            const Charges<Simd> &supplied, StepReport &report)
{
  const unsigned int batch = points.batch;
  const Charges<Simd> outflow =
      links.sum_charges(batch, [&](const unsigned int face, const Side side) {
        return faces.charge_flux(face, side);
      });
  charges.book(stage, batch, outflow - supplied);
  if (!charges.settles_in(stage))
    return;
  const StateArray<Simd> start =
      stage.start == stage.base ? points.base
                                : registers.read(batch, stage.start, CellRegisters::base_buffer);
  charges.settle(stage, batch, geometry.charged(batch, points.result), start, points.owned, report);
  limiter.load(batch, geometry[batch], points.result);
}

BoundaryFlux DgScheme::advance(const Stage &stage, StepReport &report)
{
  for (const unsigned int cell : groups.active_cells())
    limited[cell] = 0;
  traced_extremes = {};
  if (flux_limiter)
    flux_limiter->limit(stage.dt, faces, limited);
  const BoundaryFlux outflow = faces.outflow();
  if (scalars)
    scalars->compute_fluxes(stage, registers);
  flux_register.add_stage();

  for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
    prefetch(batch + 1, stage);
    const BatchGeometry &here = geometry[batch];
    const StateArray<Simd> values =
        registers.read(batch, stage.source, CellRegisters::source_buffer);
    WFORM_ASSERT(!use_limiter || are_in_the_cone(element.n_nodes, values),
                 "the nodes are admissible (assumption 1 of doc/proof.md)");
    recall_primitives(batch, values);

    kernels->evaluate_fluxes(values, primitives.data(), here, integral->fluxes());
    fetch_burst(prefetches);
    StateArray<Simd> result = registers.buffer(CellRegisters::result_buffer);
    if (scalars)
      scalars->integrate(*integral, values, result);
    else
      result = integral->integrate();
    links.gather(batch, element.to_half, face_fluxes.view());
    kernels->subtract_face_fluxes(width(), face_fluxes.view(), result);
    penalize_axes(batch, values, result);
    if (const Simd blend = shock_control ? shock_control->blend_of(batch) : Simd(0.);
        any_positive(blend))
      shock_control->blend_residual(batch, blend, face_fluxes.view(), result);

    const StateArray<Simd> base =
        stage.base == stage.source ? values
                                   : registers.read(batch, stage.base, CellRegisters::base_buffer);
    Stage own = stage;
    own.dt *= groups.multiple(batches[batch].group);
    if (scalars) {
      scalars->start(batch, values);
      scalars->add_difference(1 - own.weight, base, values);
      scalars->add_residual(own.weight * own.dt, result);
    }
    kernels->update(own, values, base, primitives.data(), here, result);
    const Charges<Simd> supplied = add_stage_source(own, batch, result);

    fetch_burst(prefetches);
    const Loans::Points points{batch, result, values, base, batches[batch].owned()};
    lend_and_limit(own, points, report);
    limit_speeds(batch, result, values, base, report);
    if (charges.are_kept())
      book_charges(own, points, supplied, report);
    if (scalars)
      scalars->finish(result, 0., report);
    finish_batch(batch, stage.target);
  }
  if (physics.spacetime.is_stationary())
    traced = stage.target;
  return outflow;
}

void DgScheme::combine(const Register target, const Register base, const std::vector<Term> &terms,
                       StepReport &report)
{
  loans.combine(target, base, terms);
  charges.combine(target, base, terms);
  traced_extremes = {};
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    const StateArray<Simd> first = registers.read(batch, base, CellRegisters::base_buffer);
    const StateArray<Simd> result = registers.buffer(CellRegisters::result_buffer);
    copy_states(element.n_nodes, first, result);
    if (scalars)
      scalars->start(batch, first);
    for (const Term &term : terms) {
      const StateArray<Simd> values =
          registers.read(batch, term.source, CellRegisters::source_buffer);
      for (unsigned int i = 0; i < element.n_nodes; ++i)
        result.set(i, result[i] + term.weight * (values[i] - first[i]));
      if (scalars)
        scalars->add_difference(term.weight, values, first);
    }
    limit_nodes(batch, result, first, report);
    if (scalars)
      scalars->finish(result, 0., report);
    finish_batch(batch, target);
  }
  if (physics.spacetime.is_stationary())
    traced = target;
}
} // namespace wform
