#include <wform/schemes/dg/step_limits.h>

namespace wform::WFORM_EQUATION
{
StepLimits::StepLimits(const TracePolicy::Parts &parts, DgOperator &terms, const double face_share)
    : parts(parts), layout(parts.layout), element(layout.element), terms(terms),
      face_share(face_share)
{}

CellNodes StepLimits::read(const FaceFluxes &fluxes, const unsigned int batch)
{
  CellNodes nodes(layout, batch,
                  parts.registers.read(batch, fluxes.source, CellRegisters::source_buffer));
  nodes.refine_mean();
  return nodes;
}

Simd StepLimits::mean_composition(const CellNodes &nodes)
{
  if (layout.physics.equation.width_for_gas() == n_components)
    return default_composition;
  parts.scalars->take_means(nodes.batch, nodes.values);
  return parts.scalars->means()[0];
}

void StepLimits::note_flow(const CellNodes &nodes, const Primitive<Simd> *primitives)
{
  const BatchGeometry &here = layout.geometry[nodes.batch];

  // The first and the last line of nodes stand for all.
  Simd rate = 0.;
  for (const unsigned int line : {0U, element.n_face_points - 1}) {
    Simd gradient = 0.;
    for (unsigned int d = 0; d < element.dimension; ++d) {
      const Primitive<Simd> &low = primitives[element.node_behind(2 * d, line, 0)];
      const Primitive<Simd> &high = primitives[element.node_behind(2 * d + 1, line, 0)];
      gradient += slip_speed(low, high) * here.crossing_rates[d];
    }
    rate = std::max(rate, gradient / element.cfl_limit);
  }

  if (here.has_source())
    here.with_metric([&](const auto &metric) {
      const Simd response = stable_inverse_step(nodes.batch, {1., 1., 1.});
      for (unsigned int node = (nodes.size - 1) / 2; node <= nodes.size / 2; ++node) {
        const Commutators<Simd> &commutators = metric.commutators(node);
        const State<Simd> w = nodes.values[node];
        const Simd acceleration = acceleration_by(dust_source(w, commutators), w);
        rate = std::max(rate, orbit_rate(primitives[node], commutators));
        rate = std::max(rate, fall_rate(acceleration, response));
      }
    });
  flow_rates.resize(layout.batches.size());
  flow_rates[nodes.batch] = rate;
}

Simd StepLimits::stable_inverse_step(const unsigned int batch,
                                     const std::array<Simd, 3> &speeds) const
{
  Simd rate = 0.;
  for (unsigned int d = 0; d < element.dimension; ++d)
    rate += speeds[d] * layout.geometry[batch].crossing_rates[d];
  return rate / element.cfl_limit;
}

// The means stay admissible if dt (max of area * speed / (share * volume) + lambda_S) < 1, where
// the maximum is over the points of the cell's faces and subfaces. This is the CFL condition of
// Wu 2017, eq. (31), on any cell; see doc/proof.md.
Simd StepLimits::proved_rate_of_waves(const unsigned int batch) const
{
  const FaceSystem &faces = layout.faces;
  const double least_speed = layout.metrics[0].least_speed();
  Simd outflow = 0.;
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      const bool hanging = has_lane(layout.links.of_batch(batch, f).hanging, lane);
      const double share = face_share / (hanging ? element.n_subfaces : 1);
      layout.links.for_each_face(
          layout.cell_in(batch, lane), f, [&](const unsigned int face, Side) {
            for (unsigned int i = 0; i < element.n_face_points; ++i) {
              const unsigned int point = faces.first_point(face) + i;
              const double swept = faces.area(point) * std::max(faces.speed(point), least_speed);
              outflow[lane] = std::max(outflow[lane], swept / (share * element.face_weights[i]));
            }
          });
    }
  return faces.numerical_flux().step_penalty() * outflow / layout.geometry[batch].cell_volume;
}

Rates StepLimits::rates(const FaceFluxes &fluxes, const StepRule rule)
{
  Simd largest = 0.;
  Simd largest_of_waves = 0.;
  for (unsigned int batch = 0; batch < layout.batches.n_active(); ++batch) {
    const unsigned int group = layout.batches[batch].group;
    const Simd of_waves = rule == StepRule::proved
                              ? proved_rate_of_waves(batch)
                              : stable_inverse_step(batch, terms.wave_speeds(fluxes, batch));
    const Simd of_the_rest =
        std::max(flow_rates[batch], Simd(layout.metrics[group].inverse_step()));
    largest_of_waves =
        std::max(largest_of_waves, layout.groups.multiple(group) * std::max(of_waves, of_the_rest));

    // In a set that is no cone, the bound of the source is found by redoing the steps that fail.
    if (admissible_set_is_cone && rule == StepRule::proved && layout.geometry[batch].has_source()) {
      const CellNodes nodes = read(fluxes, batch);
      largest =
          std::max(largest, of_waves + exit_rate(nodes.mean, terms.mean_source(fluxes, nodes)));
    }
  }
  return {largest_lane(std::max(largest, largest_of_waves)), {}, largest_lane(largest_of_waves)};
}

std::vector<CellRate> StepLimits::cell_rates(const FaceFluxes &fluxes) const
{
  std::vector<CellRate> rates(layout.mesh.n_owned_cells());
  for (unsigned int batch = 0; batch < layout.batches.size(); ++batch) {
    const std::array<Simd, 3> speeds = terms.wave_speeds(fluxes, batch);
    const Simd rate = std::max(stable_inverse_step(batch, speeds), flow_rates[batch]);
    const Simd response = stable_inverse_step(batch, {1., 1., 1.});
    for (unsigned int lane = 0; lane < layout.batches[batch].size; ++lane) {
      const unsigned int cell = layout.cell_in(batch, lane);
      const bool is_troubled = trouble_of(parts.shock_control, cell) > 0;
      rates[cell] = {rate[lane],
                     std::max({speeds[0][lane], speeds[1][lane], speeds[2][lane]}),
                     response[lane],
                     {},
                     is_troubled ? troubled_cost : 1,
                     !is_troubled};
      for (unsigned int d = 0; d < element.dimension; ++d)
        rates[cell].crossing_rates[d] = layout.geometry[batch].crossing_rates[d][lane];
    }
  }
  layout.faces.bound_rates(rates);
  return rates;
}

std::vector<double> StepLimits::exit_rates(const FaceFluxes &fluxes)
{
  std::vector<double> rates(layout.mesh.n_owned_cells());
  for (unsigned int batch = 0; batch < layout.batches.size(); ++batch) {
    const CellNodes nodes = read(fluxes, batch);
    const State<Simd> change = terms.mean_source(fluxes, nodes) - terms.mean_outflow(fluxes, nodes);
    const Primitive<Simd> mean = recover(layout.physics.gas, nodes.mean, mean_composition(nodes));
    const Simd slip = 2. * flow_rates[batch] / stable_inverse_step(batch, {1., 1., 1.});
    const Simd rate = exit_rate(nodes.mean, change) * caution_for_slip(slip, mean);
    for (unsigned int lane = 0; lane < layout.batches[batch].size; ++lane)
      rates[layout.cell_in(batch, lane)] = rate[lane];
  }
  return rates;
}

std::vector<ByFace> StepLimits::outward_speeds()
{
  std::vector<ByFace> speeds(layout.mesh.n_owned_cells());
  for (unsigned int batch = 0; batch < layout.batches.size(); ++batch) {
    const CellNodes nodes(layout, batch,
                          parts.registers.read(batch, current, CellRegisters::source_buffer));
    const Primitive<Simd> mean = recover(layout.physics.gas, nodes.mean, mean_composition(nodes));
    for (unsigned int d = 0; d < element.dimension; ++d) {
      const FacePoint<Simd> face = middle_face(element, layout.geometry[batch], d);
      const WaveSpeeds<Simd> waves = wave_speeds(mean, face.normal);
      const std::array<Simd, 2> toward{face.drift - waves.slowest, waves.fastest - face.drift};
      for (unsigned int lane = 0; lane < layout.batches[batch].size; ++lane)
        for (const unsigned int side : {0U, 1U})
          speeds[layout.cell_in(batch, lane)][2 * d + side] = std::max(0., toward[side][lane]);
    }
  }
  return speeds;
}

void StepLimits::give_means(const FaceFluxes &fluxes, MeanFluxLimiter &flux_limiter)
{
  for (unsigned int batch = 0; batch < layout.batches.size(); ++batch) {
    const CellNodes nodes = read(fluxes, batch);
    const State<Simd> source = terms.mean_source(fluxes, nodes);
    const Simd composition = mean_composition(nodes);
    for (unsigned int lane = 0; lane < layout.batches[batch].size; ++lane)
      flux_limiter.set_cell(layout.cell_in(batch, lane), layout.geometry[batch].cell_volume[lane],
                            get_lane(nodes.mean, lane), composition[lane], get_lane(source, lane));
  }
}
} // namespace wform::WFORM_EQUATION
