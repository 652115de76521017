// DgScheme: what local steps need.

#include <wform/physics/description.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
std::vector<CellRate> DgScheme::cell_rates()
{
  const double of_the_metric = mesh.communicator().max(metrics.inverse_step());
  std::vector<CellRate> rates(mesh.n_owned_cells());
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    const std::array<Simd, 3> speeds = wave_speeds(batch);
    const Simd rate = std::max(stable_inverse_step(batch, speeds), flow_rates[batch]);
    const Simd response = stable_inverse_step(batch, {1., 1., 1.});
    for (unsigned int lane = 0; lane < batches[batch].size; ++lane) {
      const unsigned int cell = cell_in(batch, lane);
      const bool is_troubled = shock_control && shock_control->trouble(cell) > 0;
      rates[cell] = {std::max(rate[lane], of_the_metric),
                     std::max({speeds[0][lane], speeds[1][lane], speeds[2][lane]}),
                     response[lane],
                     {},
                     is_troubled ? troubled_cost : 1,
                     !is_troubled};
      for (unsigned int d = 0; d < element.dimension; ++d)
        rates[cell].crossing_rates[d] = geometry[batch].crossing_rates[d][lane];
    }
  }
  for (const unsigned int cell : faces.driven_cells())
    rates[cell].inverse_step = std::numeric_limits<double>::infinity();
  return rates;
}

std::vector<double> DgScheme::exit_rates()
{
  std::vector<double> rates(mesh.n_owned_cells());
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    links.gather(batch, element.to_half, face_fluxes.view());
    State<Simd> outflow = State<Simd>::zero();
    for (unsigned int i = 0; i < element.n_faces * element.n_face_points; ++i)
      outflow = outflow + face_fluxes.view()[i];
    const State<Simd> change =
        mean_source(batch, current) - 1. / geometry[batch].cell_volume * outflow;

    const Primitive<Simd> mean =
        recover(physics.gas, limiter.means(), mean_composition(batch, limiter.nodal_values()));
    const Simd slip = 2. * flow_rates[batch] / stable_inverse_step(batch, {1., 1., 1.});
    const Simd rate = exit_rate(limiter.means(), change) * caution_for_slip(slip, mean);
    for (unsigned int lane = 0; lane < batches[batch].size; ++lane)
      rates[cell_in(batch, lane)] = rate[lane];
  }
  return rates;
}

void DgScheme::regroup(CellGroups new_groups)
{
  groups.regroup(std::move(new_groups));
  metrics.regroup();
  std::vector<bool> is_refluxed(mesh.n_owned_cells());
  for (const StepGroups::Link &link : groups.links())
    if (link.own > link.other)
      is_refluxed[groups.faces()[link.face].cell[link.side]] = true;

  const std::vector<unsigned int> old_places = batches.all_places();
  batches.rebatch([&](const unsigned int cell) { return kind_of(cell, is_refluxed[cell]); });
  const bool is_balanced = geometry.rebatch(old_places);
  mesh.communicator().together([&] { faces.regroup(); });
  flux_register.relink();
  links.relink();
  if (!is_balanced)
    balance_pressure();
  if (scalars)
    scalars->relink();
  if (shock_control)
    shock_control->relink();

  make_batch_arrays();
  for (unsigned int cell = 0; cell < is_refluxed.size(); ++cell)
    if (is_refluxed[cell])
      borders_faster[batches.batch_of(cell)] = true;
  traced.reset();
}

void DgScheme::reflux(const Register target, const double dt, StepReport &report)
{
  flux_register.settle(dt);
  for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
    if (!borders_faster[batch])
      continue;
    const Simd corrected =
        links.gather_corrections(batch, element.to_half, flux_register, face_fluxes.view());
    if (!any_positive(corrected))
      continue;

    // The correction enters as any flux does. Spread evenly over the cell, it would be unstable.
    const StateArray<Simd> result = registers.buffer(CellRegisters::result_buffer);
    std::fill_n(result.data, width() * result.stride, Simd(0.));
    kernels->subtract_face_fluxes(width(), face_fluxes.view(), result);
    if (shock_control)
      shock_control->blend_correction(batch, flux_register, result);

    const StateArray<Simd> values = registers.read(batch, target, CellRegisters::source_buffer);
    if (scalars) {
      scalars->start(batch, values);
      scalars->add_residual(1, result);
    }
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      result.set(i, values[i] + 1. / (element.weights[i] * geometry[batch].volume(i)) * result[i]);
    limit_nodes(batch, result, values, report, 1. - corrected);
    limit_speeds(batch, result, values, values, report);
    if (charges.are_kept()) {
      const Charges<Simd> outflow = links.sum_charges(batch, [&](const unsigned int face, Side) {
        return flux_register.charge_correction(face);
      });
      charges.reflux(target, batch, outflow, geometry.charged(batch, result), values, corrected,
                     batches[batch].owned(), report);
      limiter.load(batch, geometry[batch], result);
    }
    if (scalars)
      scalars->finish(result, 1. - corrected, report);
    finish_batch(batch, target);
  }
}
} // namespace wform
