#include <wform/physics/bounded_variables.h>
#include <wform/schemes/dg/subcell_scheme.h>

namespace wform
{
namespace
{
/// From 0 to 1, how surely a strong shock that is slow on the mesh lies between two subcells: the
/// pressure jumps, and the gas ahead runs into the jump at about the speed that it loses there.
/// With slopes, such a shock sheds a ripple for each subcell that it crosses, so it gets none.
WFORM_INLINE Simd slow_shock(const State<Simd> &before, const State<Simd> &after,
                             const Direction<Simd> &direction)
{
  const Simd strength = 3. * std::abs(after[4] - before[4]) / (after[4] + before[4]) - 1.;
  if (!any_positive(strength))
    return 0.;

  const Simd entering = dot(direction.normal, from_variables(before).velocity) - direction.shift;
  const Simd leaving = dot(direction.normal, from_variables(after).velocity) - direction.shift;
  const Simd loss = entering - leaving;
  const Simd approach = if_less(before[4], after[4], entering, -leaving);
  const Simd slowness = std::min(2. * approach / loss, 4. * loss / approach);
  return if_positive(std::min(loss, approach), clamp_between(std::min(strength, slowness), 0., 1.),
                     Simd(0.));
}
} // namespace

SubcellScheme::SubcellScheme(const Element &element, const FaceLinks &links, const Gas &gas,
                             const NumericalFlux &flux)
    : element(element), links(links), gas(gas), flux(flux),
      primitives(std::max(element.n_nodes, element.n_faces * element.n_face_points)),
      node_variables(element.n_nodes), neighbour_variables(element.n_faces * element.n_face_points),
      face_directions(element.n_faces * element.n_face_points), interfaces(element.n_nodes),
      speeds(element.n_nodes)
{
  const unsigned int n = element.n;
  const std::vector<double> &widths = element.line.weights;
  for (const unsigned int side : {0, 1}) {
    end_primitives[side].resize(element.n_nodes);
    end_states[side] = StateStorage<Simd>(element.n_nodes);
  }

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
                                   const StateArray<Simd> variables)
{
  gas.recover(n, states, primitives.data());
  for (unsigned int i = 0; i < n; ++i)
    variables.set(i, to_variables(states[i], primitives[i]));
}

void SubcellScheme::reconstruct(const unsigned int d, const BatchGeometry &geometry)
{
  const unsigned int n = element.n;
  const unsigned int n_lines = element.n_face_points;
  const std::vector<double> &x = element.line.points;
  const std::vector<double> &bounds = element.subcell_bounds;
  const StateArray<Simd> nodes = node_variables.view();
  const StateArray<Simd> across = neighbour_variables.view().from(2 * d * n_lines);

  for (unsigned int j = 0; j < n; ++j) {
    // A neighbour's node is taken to be the mirror image of the nearest one here.
    const double inverse_span =
        1 / ((j + 1 < n ? x[j + 1] : 2 - x[j]) - (j > 0 ? x[j - 1] : -x[j]));
    const double to_lower = x[j] - bounds[j];
    const double to_upper = bounds[j + 1] - x[j];
    const double steepest_lower = 1 / to_lower;
    const double steepest_upper = 1 / to_upper;

    for (unsigned int line = 0; line < n_lines; ++line) {
      const unsigned int node = element.node_behind(2 * d, line, j);
      const State<Simd> here = nodes[node];
      const State<Simd> before = j > 0 ? nodes[node - element.strides[d]] : across[line];
      const State<Simd> after =
          j + 1 < n ? nodes[node + element.strides[d]] : across[n_lines + line];

      // The central slope, cut down until both ends lie between the neighbouring values.
      const Simd steepness = 1. - slow_shock(before, after, geometry.directions_at(node)[d]);
      State<Simd> lower;
      State<Simd> upper;
      for (unsigned int c = 0; c < n_components; ++c) {
        Simd slope = inverse_span * (after[c] - before[c]);
        slope = clamp_between(slope, Simd(0.), steepest_lower * (here[c] - before[c]));
        slope = clamp_between(slope, Simd(0.), steepest_upper * (after[c] - here[c]));
        slope *= steepness;
        lower[c] = clamp_between(here[c] - to_lower * slope, before[c], here[c]);
        upper[c] = clamp_between(here[c] + to_upper * slope, here[c], after[c]);
      }
      end_primitives[0][j * n_lines + line] = from_variables(lower);
      end_primitives[1][j * n_lines + line] = from_variables(upper);
    }
  }
}

void SubcellScheme::place_interfaces(const unsigned int d, const BatchGeometry &geometry)
{
  const unsigned int n = element.n;
  const unsigned int n_lines = element.n_face_points;
  if (geometry.step == 0) {
    const auto unit = FacePoint<Simd>::along(geometry.directions_at(0)[d]);
    for (unsigned int k = 0; k + 1 < n; ++k)
      for (unsigned int line = 0; line < n_lines; ++line)
        interfaces[k * n_lines + line] = {unit.normal, unit.drift,
                                          element.face_weights[line] * unit.area};
    return;
  }

  const StateArray<Simd> on_faces = face_directions.view().from(2 * d * n_lines);
  for (unsigned int k = 0; k + 1 < n; ++k) {
    const std::vector<double> &weights = interface_weights[k];
    for (unsigned int line = 0; line < n_lines; ++line) {
      State<Simd> sum = weights[n] * on_faces[line] + weights[n + 1] * on_faces[n_lines + line];
      for (unsigned int j = 0; j < n; ++j)
        sum =
            sum + weights[j] * element.face_weights[line] *
                      pressure_flux(geometry.directions_at(element.node_behind(2 * d, line, j))[d]);
      interfaces[k * n_lines + line] = FacePoint<Simd>::along(direction_of(sum));
    }
  }
}

void SubcellScheme::evaluate(const unsigned int batch, const BatchGeometry &geometry,
                             const StateArray<Simd> nodes, const StateArray<Simd> neighbours,
                             const StateArray<Simd> traces, const StateArray<Simd> residual)
{
  const unsigned int n_lines = element.n_face_points;
  const unsigned int n_interfaces = element.n_nodes - n_lines;
  const StateArray<Simd> lower = end_states[0].view();
  const StateArray<Simd> upper = end_states[1].view();

  find_variables(element.n_nodes, nodes, node_variables.view());
  find_variables(element.n_faces * n_lines, neighbours, neighbour_variables.view());
  if (geometry.step != 0)
    links.gather_directions(batch, face_directions.view());
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    residual.set(i, State<Simd>::zero());

  for (unsigned int d = 0; d < element.dimension; ++d) {
    reconstruct(d, geometry);
    gas.complete(element.n_nodes, end_primitives[0].data(), lower);
    gas.complete(element.n_nodes, end_primitives[1].data(), upper);
    copy_states(n_lines, lower, traces.from(2 * d * n_lines));
    copy_states(n_lines, upper.from(n_interfaces), traces.from((2 * d + 1) * n_lines));

    place_interfaces(d, geometry);
    flux({n_interfaces, upper, lower.from(n_lines), interfaces.data(), speeds.data()},
         end_primitives[1].data(), end_primitives[0].data() + n_lines);

    for (unsigned int k = 0; k + 1 < element.n; ++k)
      for (unsigned int line = 0; line < n_lines; ++line) {
        const State<Simd> crossing = upper[k * n_lines + line];
        const unsigned int node = element.node_behind(2 * d, line, k);
        residual.set(node, residual[node] - crossing);
        residual.set(node + element.strides[d], residual[node + element.strides[d]] + crossing);
      }
  }
}

void SubcellScheme::subtract_face_fluxes(const StateArray<Simd> face_fluxes,
                                         const StateArray<Simd> residual) const
{
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (unsigned int point = 0; point < element.n_face_points; ++point) {
      const unsigned int node = element.node_behind(f, point, 0);
      residual.set(node, residual[node] - face_fluxes[f * element.n_face_points + point]);
    }
}
} // namespace wform
