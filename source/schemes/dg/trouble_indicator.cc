#include <wform/physics/admissible_set.h>
#include <wform/schemes/dg/trouble_indicator.h>

namespace wform
{
namespace
{
/// How the jump of one quantity is judged.
struct Thresholds
{
  /// Relative jumps up to these are smooth. Degree 1 has larger jumps on any curve.
  double smooth;
  double smooth_for_degree_one;

  /// A jump this much larger still is left to the subcells alone.
  double ramp;

  /// How much more is allowed where the mass changes across a cell by as much as its mean. That is
  /// so at a smooth minimum near vacuum, at any resolution.
  double steep_allowance;

  /// The same for the part of that change which the heat does not share, as it would at a shock.
  double isobaric_allowance;
};

/// For the mass and for the heat.
constexpr std::array<Thresholds, 2> thresholds{
    {{0.02, 0.15, 0.1, 2, 0}, {0.04, 0.25, 0.05, 0.5, 4}}};

/// The mass and the heat of a state. `energy` is a positive number of the order of its energy.
WFORM_INLINE std::array<Simd, 2> mass_and_heat(const State<Simd> &w, const Simd &energy,
                                               const Simd &inverse_energy)
{
  const Vector<Simd> m = scaled(inverse_energy, w.momentum());
  const Simd e = inverse_energy * w.energy();
  return {w.mass(), energy * std::sqrt(std::max(e * e - dot(m, m), Simd(0.))) - w.mass()};
}
} // namespace

TroubleIndicator::TroubleIndicator(const Mesh &mesh, const Element &element, const FaceLinks &links)
    : mesh(mesh), element(element), links(links), readings(mesh.face_list().faces.size()),
      batch_values(element.n_faces * (1 + element.n_subfaces))
{}

void TroubleIndicator::read(const unsigned int batch, const CellBatch &members,
                            const CellLimiter &limiter)
{
  const Simd energy = limiter.means().energy();
  const Simd inverse_energy = 1. / energy;
  for (unsigned int i = 0; i < limiter.n_face_means(); ++i)
    batch_values[i] = mass_and_heat(limiter.face_mean(i), energy, inverse_energy);

  // The heat of a cold, fast gas is known only to a share of its kinetic energy, and of any gas
  // only to rounding.
  std::array<Simd, 2> scales = mass_and_heat(limiter.means(), energy, inverse_energy);
  const Simd rest_energy = scales[0] + scales[1];
  scales[1] += 0.01 * rest_energy * (1. - rest_energy * inverse_energy) + 1e4 * ulp * energy;

  std::array<Simd, 2> steepness;
  for (unsigned int k = 0; k < 2; ++k) {
    Simd lowest = batch_values[0][k];
    Simd highest = lowest;
    for (unsigned int f = 1; f < element.n_faces; ++f) {
      lowest = std::min(lowest, batch_values[f][k]);
      highest = std::max(highest, batch_values[f][k]);
    }
    // A parabola that touches zero changes by three times its mean at most.
    steepness[k] = std::min((highest - lowest) / scales[k], Simd(3.));
  }

  const Simd isobaric = std::max(steepness[0] - steepness[1], Simd(0.));
  for (unsigned int k = 0; k < 2; ++k)
    scales[k] *= 1. + thresholds[k].steep_allowance * steepness[0] * steepness[0] +
                 thresholds[k].isobaric_allowance * isobaric * isobaric;

  const auto reading_in = [&](const std::array<Simd, 2> &values, const unsigned int lane) {
    return Reading{{values[0][lane], values[1][lane]}, {scales[0][lane], scales[1][lane]}};
  };
  unsigned int first_subface = element.n_faces;
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const std::uint8_t hanging = links.of_batch(batch, f).hanging;
    for (unsigned int lane = 0; lane < members.size; ++lane) {
      unsigned int i = has_lane(hanging, lane) ? first_subface : f;
      links.for_each_face(members.cells[lane], f, [&](const unsigned int face, const Side side) {
        readings[face][side] = reading_in(batch_values[i++], lane);
      });
    }
    first_subface += hanging != 0 ? element.n_subfaces : 0;

    if (const std::uint8_t axis = links.of_batch(batch, f).axis; axis != 0) {
      const std::array<State<Simd>, 2> states = beside_axis(limiter.nodal_values(), f);
      for (const Side side : {inner, outer}) {
        const std::array<Simd, 2> values = mass_and_heat(states[side], energy, inverse_energy);
        for (unsigned int lane = 0; lane < members.size; ++lane)
          if (has_lane(axis, lane))
            links.for_each_face(members.cells[lane], f, [&](const unsigned int face, Side) {
              readings[face][side] = reading_in(values, lane);
            });
      }
    }
  }
}

std::array<State<Simd>, 2> TroubleIndicator::beside_axis(const StateArray<Simd> nodes,
                                                         const unsigned int f) const
{
  std::array<State<Simd>, 2> states{State<Simd>::zero(), State<Simd>::zero()};
  for (unsigned int i = 0; i < element.n_face_points; ++i) {
    states[outer] = states[outer] + element.face_weights[i] * nodes[element.node_behind(f, i, 0)];
    for (unsigned int depth = 0; depth < element.n; ++depth)
      states[inner] = states[inner] + element.face_weights[i] * element.at_ends[0][depth] *
                                          nodes[element.node_behind(f, i, depth)];
  }
  return states;
}

void TroubleIndicator::evaluate(std::vector<double> &trouble) const
{
  std::fill(trouble.begin(), trouble.end(), 0.);
  for (std::size_t face = 0; face < readings.size(); ++face)
    for (unsigned int k = 0; k < 2; ++k) {
      const auto &[inside, outside] = readings[face];
      if (outside.scales[k] == 0) // A boundary has no outer reading, unless it is an axis.
        break;
      const double jump = std::abs(inside.values[k] - outside.values[k]);
      const double scale = std::max(inside.scales[k], outside.scales[k]);
      const double smooth =
          element.n == 2 ? thresholds[k].smooth_for_degree_one : thresholds[k].smooth;
      if (!(jump > smooth * scale))
        continue;
      const double level = std::min((jump / scale - smooth) / thresholds[k].ramp, 1.);
      for (const unsigned int cell : mesh.face_list().faces[face].cell)
        if (cell < trouble.size())
          trouble[cell] = std::max(trouble[cell], level);
    }
}
} // namespace wform
