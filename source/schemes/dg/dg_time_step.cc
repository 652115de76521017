// DgScheme: the longest steps that are stable, and that are proved to keep the means admissible.

#include <wform/physics/description.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
State<Simd> DgScheme::mean_source(const unsigned int batch, const Register from)
{
  const BatchGeometry &here = geometry[batch];
  const StateArray<Simd> values = registers.read(batch, from, CellRegisters::source_buffer);
  limiter.load(batch, here, values);
  limiter.refine_means();
  if (!here.has_source())
    return State<Simd>::zero();

  const StateArray<Simd> sources = registers.buffer(CellRegisters::result_buffer);
  recall_primitives(batch, values);
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    sources.set(i, source(values[i], primitives[i], here.commutators(i), here.pressure_terms[i]));
  return limiter.means_of(sources);
}

Simd DgScheme::mean_composition(const unsigned int batch, const StateArray<Simd> values)
{
  if (physics.equation.width_for_gas() == n_components)
    return default_composition;
  scalars->start(batch, values);
  return scalars->means()[0];
}

void DgScheme::note_flow_rate(const unsigned int batch)
{
  const BatchGeometry &here = geometry[batch];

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
      const Simd response = stable_inverse_step(batch, {1., 1., 1.});
      for (unsigned int node = (element.n_nodes - 1) / 2; node <= element.n_nodes / 2; ++node) {
        const Commutators<Simd> &commutators = metric.commutators(node);
        const State<Simd> w = limiter.nodal_values()[node];
        const Simd acceleration = acceleration_by(dust_source(w, commutators), w);
        rate = std::max(rate, orbit_rate(primitives[node], commutators));
        rate = std::max(rate, fall_rate(acceleration, response));
      }
    });
  flow_rates[batch] = rate;
}

std::array<Simd, 3> DgScheme::wave_speeds(const unsigned int batch) const
{
  std::array<Simd, 3> speeds{0., 0., 0.};
  for (unsigned int d = 0; d < element.dimension; ++d) {
    speeds[d] = metrics[0].least_speed();
    for (const unsigned int f : {2 * d, 2 * d + 1})
      speeds[d] = std::max(speeds[d], links.largest_speeds(batch, f));
  }
  return speeds;
}

Simd DgScheme::stable_inverse_step(const unsigned int batch,
                                   const std::array<Simd, 3> &speeds) const
{
  Simd rate = 0.;
  for (unsigned int d = 0; d < element.dimension; ++d)
    rate += speeds[d] * geometry[batch].crossing_rates[d];
  return rate / element.cfl_limit;
}

// The means stay admissible if dt (max of area * speed / (share * volume) + lambda_S) < 1, where
// the maximum is over the points of the cell's faces and subfaces. This is the CFL condition of
// Wu 2017, eq. (31), on any cell; see doc/proof.md.
Simd DgScheme::proved_rate_of_waves(const unsigned int batch) const
{
  Simd outflow = 0.;
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      const bool hanging = has_lane(links.of_batch(batch, f).hanging, lane);
      const double share = limiter.share_of_a_face() / (hanging ? element.n_subfaces : 1);
      links.for_each_face(cell_in(batch, lane), f, [&](const unsigned int face, Side) {
        for (unsigned int i = 0; i < element.n_face_points; ++i) {
          const unsigned int point = faces.first_point(face) + i;
          outflow[lane] =
              std::max(outflow[lane], faces.area(point) *
                                          std::max(faces.speed(point), metrics[0].least_speed()) /
                                          (share * element.face_weights[i]));
        }
      });
    }

  return faces.numerical_flux().step_penalty() * outflow / geometry[batch].cell_volume;
}

Rates DgScheme::step_rates()
{
  const bool proves = step_rule == StepRule::proved && !flux_limiter;
  Simd largest = flux_limiter ? flux_limiter->inverse_step() : 0;
  Simd largest_of_waves = 0.;
  for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
    const unsigned int group = batches[batch].group;
    const Simd of_waves =
        proves ? proved_rate_of_waves(batch) : stable_inverse_step(batch, wave_speeds(batch));
    const Simd of_the_rest = std::max(flow_rates[batch], Simd(metrics[group].inverse_step()));
    largest_of_waves =
        std::max(largest_of_waves, groups.multiple(group) * std::max(of_waves, of_the_rest));
    if (proves && geometry[batch].has_source()) {
      const State<Simd> change = mean_source(batch, current);
      largest = std::max(largest, of_waves + exit_rate(limiter.means(), change));
    }
  }
  return {largest_lane(std::max(largest, largest_of_waves)), {}, largest_lane(largest_of_waves)};
}
} // namespace wform
