#include <wform/physics/limiter.h>
#include <wform/schemes/dg/cell_limiter.h>

namespace wform
{
CellLimiter::CellLimiter(const Element &element, const CellKernels &kernels, const FaceLinks &links)
    : element(element), kernels(kernels), links(links), shares(element.n_nodes),
      mean(State<Simd>::zero()), trace_storage(links.capacity() + 1),
      face_means(links.capacity() / element.n_face_points)
{}

void CellLimiter::load(const unsigned int new_batch, const BatchGeometry &geometry,
                       const StateArray<Simd> new_nodes)
{
  batch = new_batch;
  nodes = new_nodes;
  const Simd inverse_volume = 1. / geometry.cell_volume;
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    shares[i] = element.weights[i] * inverse_volume * geometry.volume(i);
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
  kernels.evaluate_traces(nodes, traces());
  n_traces = links.extend_to_subfaces(batch, element.to_half, traces());
  close_traces();
}

void CellLimiter::blend_traces(const Simd &blend, const StateArray<Simd> others)
{
  const StateArray<Simd> values = traces();
  for (unsigned int i = 0; i < n_traces; ++i) {
    const State<Simd> between = values[i] + blend * (others[i] - values[i]);
    values.set(i, if_less(blend, Simd(1.), between, others[i]));
  }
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

  State<Simd> excess = State<Simd>::zero();
  for (unsigned int f = 0; f < n_face_means(); ++f) {
    State<Simd> sum = State<Simd>::zero();
    for (unsigned int i = 0; i < n_points; ++i)
      sum = sum + element.face_weights[i] * (values[f * n_points + i] - centre);
    face_means[f] = centre + sum;
    if (f < element.n_faces)
      excess = excess + sum;
  }

  // The points of the subfaces of a face have the same weighted sum as its own.
  const double share = element.face_share;
  values.set(n_traces, centre - share / (1 - element.n_faces * share) * excess);
}

Simd CellLimiter::accepts_nodes(const bool for_guarantee) const
{
  return ScalingLimiter<Simd>(mean).accepts(element.n_nodes, nodes, for_guarantee);
}

Simd CellLimiter::accepts_traces(const bool for_guarantee)
{
  return ScalingLimiter<Simd>(mean).accepts(n_traces + (for_guarantee ? 1 : 0), traces(),
                                            for_guarantee);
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
      limiter.fit_mass(points.size, points.states);
    for (const Points &points : checked)
      limiter.fit_energy(points.size, points.states);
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
      {{element.n_nodes, nodes}, {n_traces + 1, traces()}},
      [&] { return std::max(keep, accepts_nodes() * accepts_traces()); },
      [&] { evaluate_traces(); });
}

Simd CellLimiter::limit_traces()
{
  return limit_states(mean, n_traces + 1, traces());
}

void CellLimiter::flatten(const unsigned int lane)
{
  for (unsigned int c = 0; c < n_components; ++c)
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      nodes.component(c)[i][lane] = mean[c][lane];
}
} // namespace wform
