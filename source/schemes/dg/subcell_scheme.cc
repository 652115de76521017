#include <wform/schemes/dg/subcell_scheme.h>

namespace wform::WFORM_EQUATION
{
SubcellScheme::SubcellScheme(const Element &element, const FaceLinks &links, const Gas &gas,
                             const NumericalFlux &flux)
    : element(element), links(links), gas(gas), flux(flux),
      primitives(std::max(element.n_nodes, element.n_faces * element.n_face_points)),
      node_variables(element.n_nodes, links.width()),
      neighbour_variables(element.n_faces * element.n_face_points, links.width()),
      face_directions(element.n_faces * element.n_face_points), subface_directions(face_directions),
      interfaces(element.n_nodes), speeds(element.n_nodes),
      slow_shocks(std::size_t{element.dimension} * element.n_nodes)
{
  const unsigned int n = element.n;
  const std::vector<double> &widths = element.line.weights;
  ends.fill(VariableStorage<Simd>(element.n_nodes, links.width() + n_face_rows));
  for (unsigned int place = 0; place < n; ++place)
    reconstructions.emplace_back(element, place);

  // The interfaces are those with which a constant state gives each subcell the residual that DG
  // gives its node. So whatever DG keeps steady to rounding, the subcells do too.
  std::vector<double> weights(n + 2);
  weights[n] = -1;
  for (unsigned int i = 0; i + 1 < n; ++i) {
    for (unsigned int j = 0; j < n; ++j)
      weights[j] -= widths[j] * element.basis.derivative(i, element.line.points[j]);
    weights[n] += element.at_ends[0][i];
    weights[n + 1] += element.at_ends[1][i];
    interface_weights.push_back(weights);
  }
}

void SubcellScheme::find_variables(const unsigned int n, const StateArray<Simd> states,
                                   const VariableArray<Simd> variables)
{
  recover(gas, n, states, primitives.data());
  for (unsigned int i = 0; i < n; ++i)
    variables.set(i, to_variables(states[i], primitives[i]));
  copy_scalars(n, states, variables, links.width());
}

WFORM_INLINE std::array<VariableArray<Simd>, 2>
SubcellScheme::beside(const unsigned int d, const unsigned int line, const unsigned int j)
{
  const unsigned int node = element.node_behind(2 * d, line, j);
  const VariableArray<Simd> nodes = node_variables.view();
  const auto across = [&](const unsigned int f) {
    return neighbour_variables.view().from(f * element.n_face_points + line);
  };
  return {j > 0 ? nodes.from(node - element.strides[d]) : across(2 * d),
          j + 1 < element.n ? nodes.from(node + element.strides[d]) : across(2 * d + 1)};
}

// A slow shock has much dissipation across its front. With far less along it, one that compresses
// strongly is unstable to corrugation. So in its cell, the other directions are flattened too, and
// get the speed of the gas that runs into the shock (Sanders, Morano and Druguet 1998).
void SubcellScheme::find_slow_shocks(const BatchGeometry &geometry, const Simd &slow_shock)
{
  along_shocks = {};
  if (!any_positive(slow_shock))
    return;
  for (unsigned int d = 0; d < element.dimension; ++d) {
    const auto face = middle_face(element, geometry, d);
    AlongShock found;
    for (unsigned int j = 0; j < element.n; ++j)
      for (unsigned int line = 0; line < element.n_face_points; ++line) {
        const auto [before, after] = beside(d, line, j);
        const Simd level = slow_shock * slow_shock_in_subcell(before[0], after[0], face);
        slow_shocks[(d * element.n + j) * element.n_face_points + line] = level;
        if (element.dimension > 1 && any_positive(level))
          found.include(before[0], after[0], face, level);
      }
    for (unsigned int e = 0; e < element.dimension; ++e)
      if (e != d)
        along_shocks[e].include(found);
  }
}

void SubcellScheme::reconstruct(const unsigned int d, const BatchGeometry &geometry,
                                const Troubled &cells)
{
  const unsigned int n = element.n;
  const unsigned int n_lines = element.n_face_points;
  const VariableArray<Simd> nodes = node_variables.view();
  const std::array<VariableArray<Simd>, 2> results{ends[0].view(), ends[1].view()};

  const PhaseTransitions *const transitions = gas.phase_transitions();

  // The sensors need the direction only roughly.
  const auto face = middle_face(element, geometry, d);
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int line = 0; line < n_lines; ++line) {
      const unsigned int node = element.node_behind(2 * d, line, j);
      const auto [before, after] = beside(d, line, j);
      Simd flattening = along_shocks[d].flattening;
      if (any_positive(cells.slow_shock))
        flattening = std::max(flattening, slow_shocks[(d * n + j) * n_lines + line]);
      SubcellEnds both = reconstructions[j](
          before[0], nodes[node], after[0],
          {primitives[node], face, cells.blend, flattening, geometry.has_source()});
      if (transitions != nullptr)
        follow_isentrope(*transitions, before[0], nodes[node], after[0], both);
      for (const unsigned int side : {0, 1})
        results[side].set(j * n_lines + line, both[side]);

      for (unsigned int c = n_components; c < links.width(); ++c)
        for (const unsigned int side : {0, 1})
          results[side].component(c)[j * n_lines + line] = reconstructions[j].scalar_end(
              side, *before.component(c), nodes.component(c)[node], *after.component(c));
    }
}

void SubcellScheme::place_interfaces(const unsigned int d, const BatchGeometry &geometry)
{
  const unsigned int n = element.n;
  const unsigned int n_lines = element.n_face_points;
  if (geometry.step == 0) {
    const auto unit = FacePoint<Simd>::along(geometry.direction(0, d));
    for (unsigned int k = 0; k + 1 < n; ++k)
      for (unsigned int line = 0; line < n_lines; ++line)
        interfaces[k * n_lines + line] = {unit.normal, unit.drift,
                                          element.face_weights[line] * unit.area};
    return;
  }

  const DirectionArray<Simd> on_faces = face_directions.view().from(2 * d * n_lines);
  for (unsigned int k = 0; k + 1 < n; ++k) {
    const std::vector<double> &weights = interface_weights[k];
    for (unsigned int line = 0; line < n_lines; ++line) {
      Direction<Simd> sum = weights[n] * on_faces[line] + weights[n + 1] * on_faces[n_lines + line];
      for (unsigned int j = 0; j < n; ++j)
        sum = sum + weights[j] * element.face_weights[line] *
                        geometry.direction(element.node_behind(2 * d, line, j), d);
      interfaces[k * n_lines + line] = FacePoint<Simd>::along(sum);
    }
  }
}

void SubcellScheme::evaluate(const unsigned int batch, const BatchGeometry &geometry,
                             const StateArray<Simd> nodes, const StateArray<Simd> neighbours,
                             Troubled &cells)
{
  const VariableArray<Simd> traces = cells.traces.view();
  const StateArray<Simd> residual = cells.residual.view();
  const unsigned int n_lines = element.n_face_points;
  const unsigned int n_interfaces = element.n_nodes - n_lines;
  const VariableArray<Simd> lower = ends[0].view();
  const VariableArray<Simd> upper = ends[1].view();

  find_variables(element.n_faces * n_lines, neighbours, neighbour_variables.view());
  find_variables(element.n_nodes, nodes, node_variables.view());
  find_slow_shocks(geometry, cells.slow_shock);
  if (geometry.step != 0)
    links.gather_directions(batch, element.to_half, face_directions.view());
  std::fill_n(residual.data, links.width() * residual.stride, Simd(0.));

  const Simd viscosity =
      std::max(tuning::viscosity_per_degree * (element.n - 3.), 0.) * cells.slow_shock;

  for (unsigned int d = 0; d < element.dimension; ++d) {
    reconstruct(d, geometry, cells);
    copy_states(n_lines, lower, traces.from(2 * d * n_lines), links.width());
    copy_states(n_lines, upper.from(n_interfaces), traces.from((2 * d + 1) * n_lines),
                links.width());

    place_interfaces(d, geometry);
    const StateArray<Simd> fluxes = viewed_as<State>(upper);
    flux.between_variables({n_interfaces, fluxes, viewed_as<State>(lower.from(n_lines)),
                            interfaces.data(), speeds.data()});
    for (unsigned int k = 0; k + 1 < element.n; ++k)
      for (unsigned int line = 0; line < n_lines; ++line) {
        const unsigned int i = k * n_lines + line;
        State<Simd> crossing = fluxes[i];
        const unsigned int node = element.node_behind(2 * d, line, k);
        const unsigned int next = node + element.strides[d];
        if (any_positive(cells.slow_shock)) {
          const Simd added =
              viscosity * speeds[i] + 0.5 * std::max(along_shocks[d].speed - speeds[i], Simd(0.));
          for (unsigned int c = 0; c < n_conserved; ++c)
            crossing[c] +=
                added * interfaces[i].area * (nodes.component(c)[node] - nodes.component(c)[next]);
        }
        residual.set(node, residual[node] - crossing);
        residual.set(next, residual[next] + crossing);
        for (unsigned int c = n_components; c < links.width(); ++c) {
          const Simd carried =
              upwind_flux(crossing.mass(), upper.component(c)[i], lower.component(c)[n_lines + i]);
          residual.component(c)[node] -= carried;
          residual.component(c)[next] += carried;
        }
      }
  }
}

void SubcellScheme::subtract_face_fluxes(const StateArray<Simd> face_fluxes,
                                         const StateArray<Simd> residual) const
{
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (unsigned int point = 0; point < element.n_face_points; ++point) {
      const unsigned int node = element.edge_nodes(f)[point];
      residual.set(node, residual[node] - face_fluxes[f * element.n_face_points + point]);
      for (unsigned int c = n_components; c < links.width(); ++c)
        residual.component(c)[node] -= face_fluxes.component(c)[f * element.n_face_points + point];
    }
}
} // namespace wform::WFORM_EQUATION
