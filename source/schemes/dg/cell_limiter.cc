#include <wform/physics/description.h>
#include <wform/schemes/dg/cell_limiter.h>

namespace wform
{
CellLimiter::CellLimiter(const Element &element, const CellKernels &kernels, const FaceLinks &links,
                         const double face_share)
    : element(element), kernels(kernels), links(links), face_share(face_share),
      shares(element.n_nodes), mean(State<Simd>::zero()),
      trace_storage(links.capacity() + 1, links.width())
{
  WFORM_ASSERT(face_share > 0 && element.n_faces * face_share < 1,
               "the faces leave a share of the mean to the remainder");
}

void CellLimiter::load(const unsigned int new_batch, const BatchGeometry &geometry,
                       const StateArray<Simd> new_nodes)
{
  batch = new_batch;
  nodes = new_nodes;
  const Simd inverse_volume = 1. / geometry.cell_volume;
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    shares[i] = element.weights[i] * inverse_volume * geometry.volume(i);
  WFORM_ASSERT(
      std::all_of(shares.begin(), shares.end(), [](const Simd &x) { return all_positive(x); }),
      "the mean is a convex combination of the nodes");
  mean = means_of(nodes);
}

State<Simd> CellLimiter::means_of(const StateArray<Simd> values) const
{
  State<Simd> sum = State<Simd>::zero();
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    sum = sum + shares[i] * values[i];
  return sum;
}

void CellLimiter::refine_means()
{
  State<Simd> correction = State<Simd>::zero();
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    correction = correction + shares[i] * (nodes[i] - mean);
  mean = mean + correction;
}

void CellLimiter::evaluate_traces()
{
  for (unsigned int c = 0; c < n_components; ++c) {
    kernels.evaluate_traces(nodes.component(c), traces().component(c));
    n_values = links.extend_to_subfaces(batch, element.to_half, traces().component(c));
  }
  close_traces();
}

void CellLimiter::take_traces(const Gas &gas, const unsigned int n,
                              const VariableArray<Simd> variables)
{
  WFORM_ASSERT(n <= links.capacity(), "the traces have room");
  n_values = n;
  copy_scalars(n, variables, traces(), links.width());
  to_states(gas, n, variables, traces());
  close_traces();
}

void CellLimiter::blend_traces(const Simd &blend, const StateArray<Simd> others)
{
  const StateArray<Simd> values = traces();
  for (unsigned int i = 0; i < n_values; ++i)
    values.set(i, blend_between(blend, values[i], others[i]));
  blend_scalars(blend, n_values, others, values, links.width());
  close_traces();
}

void CellLimiter::close_traces()
{
  const StateArray<Simd> values = traces();
  const State<Simd> centre = mean;
  const unsigned int n_points = element.n_face_points;

  for (unsigned int f = 0; f < element.n_faces; ++f)
    if (const std::uint8_t axis = links.of_batch(batch, f).axis; axis != 0)
      for (unsigned int i = f * n_points; i < (f + 1) * n_points; ++i)
        values.set(i, if_less(Simd(0.), lane_mask(axis), centre, values[i]));

  const auto excess_on = [&](const unsigned int f) {
    State<Simd> sum = State<Simd>::zero();
    for (unsigned int i = 0; i < n_points; ++i)
      sum = sum + element.face_weights[i] * (values[f * n_points + i] - centre);
    return sum;
  };

  // Where a face hangs, the fluxes see the traces on its subfaces.
  State<Simd> excess = State<Simd>::zero();
  unsigned int subface = element.n_faces;
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    State<Simd> sum = excess_on(f);
    if (const std::uint8_t hanging = links.of_batch(batch, f).hanging; hanging != 0) {
      State<Simd> parts = State<Simd>::zero();
      for (unsigned int s = 0; s < element.n_subfaces; ++s)
        parts = parts + excess_on(subface++);
      sum = if_less(Simd(0.), lane_mask(hanging), 1. / element.n_subfaces * parts, sum);
    }
    excess = excess + sum;
  }
  values.set(n_values, centre - face_share / (1 - element.n_faces * face_share) * excess);
}

Simd CellLimiter::accepts_nodes(const bool for_guarantee) const
{
  return ScalingLimiter<Simd>(mean).accepts(element.n_nodes, nodes, for_guarantee);
}

Simd CellLimiter::accepts_traces(const bool for_guarantee)
{
  return ScalingLimiter<Simd>(mean).accepts(n_values + (for_guarantee ? 1 : 0), traces(),
                                            for_guarantee);
}

Simd CellLimiter::accepts_remainder()
{
  return ScalingLimiter<Simd>(mean).accepts(1, traces().from(n_values));
}

template <class Accepts, class Refresh>
Simd CellLimiter::limit(const std::initializer_list<Points> checked, const Accepts &accepts,
                        const Refresh &refresh)
{
  const Simd untouched = accepts();
  Simd accepted = untouched;
  for (const double caution : limiter_cautions) {
    if (all_positive(accepted))
      break;
    ScalingLimiter<Simd> limiter(mean);
    for (const Points &points : checked)
      limiter.fit(points.size, points.states);
    limiter.apply(checked.begin()->size, checked.begin()->states, accepted, caution);
    refresh();
    accepted = accepts();
  }
  return untouched;
}

Simd CellLimiter::limit_nodes(const Simd &keep)
{
  return limit(
      {{element.n_nodes, nodes}}, [&] { return std::max(keep, accepts_nodes()); }, [] {});
}

Simd CellLimiter::limit_polynomials(const Simd &keep)
{
  return limit(
      {{element.n_nodes, nodes}, {n_values + 1, traces()}},
      [&] { return std::max(keep, accepts_nodes() * accepts_traces()); },
      [&] { evaluate_traces(); });
}

Simd CellLimiter::limit_traces(const Simd &keep)
{
  return limit(
      {{n_values + 1, traces()}}, [&] { return std::max(keep, accepts_traces()); }, [] {});
}

Simd CellLimiter::limit_acceleration(const StateArray<Simd> source, const StateArray<Simd> base)
{
  return wform::limit_acceleration(element.n_nodes, nodes, source, base, mean,
                                   [&] { refine_means(); });
}

void CellLimiter::repair_nodes(const unsigned int lane)
{
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    if (State<double> w = as_doubles(nodes)[i * n_lanes + lane]; repair_rounding(w))
      as_doubles(nodes).set(i * n_lanes + lane, w);
}
} // namespace wform
