#include <wform/physics/description.h>
#include <wform/schemes/zones/ghost_zones.h>

namespace wform
{
namespace
{
using Ghosts = std::array<State<double>, n_ghosts>;

/// Turns five values, from the last one inward, into it and its backward differences.
template <class Value>
void take_differences(std::array<Value, 5> &values)
{
  for (std::size_t order = 1; order < values.size(); ++order)
    for (std::size_t k = values.size() - 1; k >= order; --k)
      values[k] = values[k - 1] - values[k];
}

/// Moves those on by a zone along their quartic, and returns the new value.
template <class Value>
const Value &extrapolate(std::array<Value, 5> &differences)
{
  for (std::size_t k = differences.size() - 1; k > 0; --k)
    differences[k - 1] = differences[k - 1] + differences[k];
  return differences[0];
}

/// The quartic counts in full up to a relative fourth difference of 2e-3, and not at all from twice
/// that. It is empirical: more extrapolates weak jumps, and less costs coarse meshes their order.
double weight_of_quartic(const double fourth_difference)
{
  return std::min(2 - fourth_difference / 2e-3, 1.);
}

/// The ghosts of an outflow boundary. Where all characteristics leave and the flow is smooth, they
/// extrapolate the quartic through the last five zones, which keeps the full order. Elsewhere that
/// would amplify noise, so they repeat the last zone. `inside` starts with that one.
Ghosts continued(std::array<State<double>, 5> inside, const FacePoint<double> &face, const Gas &gas,
                 const double composition)
{
  const State<double> last = inside[0];
  Ghosts ghosts{last, last, last};
  if (!may_leave(last, face))
    return ghosts;

  take_differences(inside);
  double fourth_difference = 0;
  for (unsigned int c = 0; c < n_components; ++c)
    fourth_difference =
        std::max(fourth_difference, std::abs(inside[4][c]) / typical_sizes(last)[c]);
  const double quartic_weight = weight_of_quartic(fourth_difference);
  if (!(quartic_weight > 0) ||
      wave_speeds(recover(gas, last, composition), face.normal).slowest < face.drift)
    return ghosts;

  for (State<double> &ghost : ghosts) {
    ghost = last + quartic_weight * (extrapolate(inside) - last);
    if (!is_admissible(ghost))
      return {last, last, last};
  }
  return ghosts;
}

/// The same for a scalar in gas that leaves. The first ghost may come in all the same, so it stays
/// within the bounds.
std::array<double, n_ghosts> continued(std::array<double, 5> inside, const Bounds &bounds)
{
  const double last = inside[0];
  std::array<double, n_ghosts> ghosts{last, last, last};
  take_differences(inside);
  const double quartic_weight =
      weight_of_quartic(std::abs(inside[4]) / (bounds.highest - bounds.lowest));
  for (int g = 0; quartic_weight > 0 && g < n_ghosts; ++g)
    ghosts[g] = last + quartic_weight * (extrapolate(inside) - last);
  ghosts[0] =
      std::max(std::min(last, bounds.lowest), std::min(ghosts[0], std::max(last, bounds.highest)));
  return ghosts;
}
} // namespace

GhostZones::GhostZones(const ZoneLayout &layout, const ZoneQuadrature &quadrature,
                       const Physics &physics)
    : layout(layout), quadrature(quadrature), physics(physics)
{
  for (unsigned int d = 0; d < layout.dimension; ++d) {
    exchanges.emplace_back(layout, d, layout.width, n_ghosts);
    for (const Block &block : layout.blocks)
      for (const unsigned int side : {0, 1})
        if (const BoundaryCondition *const condition = layout.boundary_of(block, 2 * d + side))
          ends.push_back({block, d, condition->beyond(), condition->is_axis(),
                          block.zones(n_ghosts, d).layer(d, side == 0 ? 0 : block.size[d] - 1),
                          side == 0 ? -1 : 1});
  }
}

void GhostZones::set_metric(const MetricSlice &metric)
{
  const ZoneQuadrature centres(layout, 1);
  for (End &end : ends) {
    end.faces.clear();
    if (end.beyond == Beyond::problem_data)
      evaluate_problem(end, metric, metric.time());
    else if (end.beyond != Beyond::unknown && !end.is_axis)
      end.edge.for_each([&](const ZoneIndex &i) {
        ZoneLayout::Image image = layout.image_of(end.block.global(i));
        image.zone[end.d] += end.outward > 0 ? 1 : 0;
        const Direction<double> direction =
            ZoneQuadrature::directions(centres.on_face(image.zone, end.d), end.d, metric)[0];
        end.faces.push_back(
            FacePoint<double>::along(1. * end.outward * mirrored(direction, image.leg_signs())));
      });
  }
}

void GhostZones::evaluate_problem(End &end, const MetricSlice &metric, const double time) const
{
  end.data.resize(end.edge.size() * n_ghosts * layout.width);
  StateArray<double> ghost = end.ghosts();
  end.edge.for_each([&](ZoneIndex i) {
    for (int g = 0; g < n_ghosts; ++g, ghost = ghost.from(1)) {
      i[end.d] += end.outward;
      const ZoneLayout::Image image = layout.image_of(end.block.global(i));
      for_ghost(layout.mesh, image.zone,
                [&] { quadrature.set_mean(physics, metric, image.zone, time, ghost); });
      State<double> w = mirrored(ghost[0], image.leg_signs());
      repair_rounding(w);
      ghost.set(0, w);
    }
  });
}

void GhostZones::fill_scalars(End &end, const StateArray<double> values) const
{
  const Place step = end.outward * end.block.strides[end.d];
  const int n_inside = end.block.size[end.d];
  for (unsigned int k = 0; k < physics.equation.n_scalars(); ++k) {
    const Bounds &bounds = physics.equation.bounds[k];
    std::size_t column = 0;
    end.edge.for_each([&](const ZoneIndex &i) {
      double *const last = values.scalar(k) + end.block.place(i);
      const auto inside = [&](const int depth) {
        return last[-std::min(depth, n_inside - 1) * step];
      };
      std::array<double, n_ghosts> ghosts{*last, *last, *last};
      if (end.beyond == Beyond::problem_data)
        std::copy_n(end.ghosts().scalar(k) + column * n_ghosts, n_ghosts, ghosts.begin());
      else if (end.beyond == Beyond::mirror_image)
        ghosts = {inside(0), inside(1), inside(2)};
      else if (end.beyond == Beyond::same_gas && n_inside >= 5 &&
               surely_leaves(values[end.block.place(i)], end.faces[column]))
        ghosts = continued({inside(0), inside(1), inside(2), inside(3), inside(4)}, bounds);
      for (int g = 0; g < n_ghosts; ++g)
        last[(g + 1) * step] = ghosts[g];
      ++column;
    });
  }
}

void GhostZones::fill_end(End &end, const StateArray<double> values) const
{
  WFORM_ASSERT(end.is_axis || end.beyond == Beyond::unknown ||
                   end.faces.size() == end.edge.size() || !end.data.empty(),
               "set_metric() has come first");
  const Place step = end.outward * end.block.strides[end.d];
  const int n_inside = end.block.size[end.d];
  ZoneLayout::Image across_axis{};
  across_axis.crossed[end.d] = true;

  std::size_t column = 0;
  end.edge.for_each([&](const ZoneIndex &i) {
    const Place last = end.block.place(i);
    const auto inside = [&](const int depth) {
      return values[last - std::min(depth, n_inside - 1) * step];
    };

    const auto composition = [&](const int depth) {
      return physics.equation.composition(values, last - std::min(depth, n_inside - 1) * step);
    };
    Ghosts ghosts{inside(0), inside(0), inside(0)};
    if (end.beyond == Beyond::problem_data)
      for (int g = 0; g < n_ghosts; ++g)
        ghosts[g] = end.ghosts()[column * n_ghosts + g];
    else if (end.beyond == Beyond::same_gas && n_inside >= 5)
      ghosts = continued({inside(0), inside(1), inside(2), inside(3), inside(4)}, end.faces[column],
                         physics.gas, composition(0));
    else if (end.beyond == Beyond::mirror_image)
      for (int g = 0; g < n_ghosts; ++g) {
        const State<double> image =
            end.is_axis ? mirrored(inside(g), across_axis.leg_signs())
                        : reflected(inside(g), end.faces[column], physics.gas, composition(g));
        ghosts[g] = is_admissible(image) ? image : inside(g);
      }

    for (int g = 0; g < n_ghosts; ++g)
      values.set(last + (g + 1) * step, ghosts[g]);
    ++column;
  });
}

void GhostZones::fill(const StateArray<Simd> values, const MetricSlice &metric, const double time,
                      StepReport &report)
{
  auto end = ends.begin();
  for (unsigned int d = 0; d < layout.dimension; ++d) {
    exchanges[d].fill(as_doubles(values).data, as_doubles(values).stride);
    for (; end != ends.end() && end->d == d; ++end) {
      if (end->beyond == Beyond::problem_data && !physics.equation.is_steady())
        try {
          evaluate_problem(*end, metric, time);
        } catch (const std::runtime_error &error) {
          report.fail({error.what(), 0});
        }
      fill_end(*end, end->block.part_of(values));
      fill_scalars(*end, end->block.part_of(values));
    }
  }
}
} // namespace wform
