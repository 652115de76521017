#pragma once

// The values at the two ends of a subcell, from its own and its two neighbours' along a line. All
// states here hold density, four-velocity and pressure.

#include <wform/physics/bounded_variables.h>
#include <wform/physics/flux.h>
#include <wform/physics/shock_sensor.h>
#include <wform/schemes/element.h>

namespace wform
{
/// What the reconstruction knows of a subcell besides the values.
struct SubcellFlow
{
  const Primitive<Simd> &primitive;

  /// Along the line.
  FacePoint<Simd> face;

  /// From 0 to 1: the subcells' share in the cell, and how near a slow shock it is.
  Simd blend;
  Simd slow_shock;

  /// Whether gravity or rotation may hold up a pressure gradient.
  bool has_forces;
};

/// For the subcells at one place in their lines: the parabola through three nodes, within the
/// bounds of a TVD limiter (Koren 1993). Each end lies between the values on its two sides.
class SubcellReconstruction
{
public:
  /// The lower and the upper end.
  using Ends = std::array<State<Simd>, 2>;

  SubcellReconstruction(const Element &element, const unsigned int place)
      : cfl(0.9 * element.cfl_limit / element.line.weights[place]),
        stable_ratio(std::min(steepest_ratio, 1.4 / cfl - 1))
  {
    // A neighbouring cell's node is taken to be the mirror image of the nearest one here.
    const std::vector<double> &x = element.line.points;
    const double below = x[place] - (place > 0 ? x[place - 1] : -x[place]);
    const double above = (place + 1 < element.n ? x[place + 1] : 2 - x[place]) - x[place];
    for (const unsigned int side : {0, 1}) {
      const double ahead = side == 0 ? below : above;
      const double behind = side == 0 ? above : below;
      const double t = std::abs(element.subcell_bounds[place + side] - x[place]);
      weights[side] = {t * (ahead - t) / (behind * (ahead + behind)),
                       t * (behind + t) / (ahead * (ahead + behind))};
    }
  }

  WFORM_INLINE Ends operator()(const State<Simd> &before, const State<Simd> &here,
                               const State<Simd> &after, const SubcellFlow &flow) const
  {
    const Simd speed = dot(flow.face.normal, flow.primitive.velocity) - flow.face.drift;

    // Gas that rests in a steep balance, as at the surface of a star, needs the larger ratio.
    Simd thermal_ratio = stable_ratio;
    if (flow.has_forces)
      thermal_ratio += (steepest_ratio - stable_ratio) *
                       unit_clamp(1. - 4. * speed * speed / flow.primitive.signal_speed_squared);

    // Flattening (Colella and Woodward 1984), down to the weak tails of the shock.
    Simd kept = 1.;
    if (any_positive(flow.slow_shock))
      kept -= flow.slow_shock *
              slow_shock_level(shock_side(before, flow.face), shock_side(after, flow.face), 0.06);

    Ends ends;
    for (const unsigned int side : {0, 1}) {
      const State<Simd> behind = here - (side == 0 ? after : before);
      const State<Simd> ahead = (side == 0 ? before : after) - here;
      for (unsigned int c = 0; c < n_components; ++c) {
        const Simd ratio = c == 0 || c == 4 ? thermal_ratio : Simd(stable_ratio);
        ends[side][c] =
            kept * clamp_between(weights[side][0] * behind[c] + weights[side][1] * ahead[c], 0.,
                                 clamp_between(ratio * behind[c], 0., ahead[c]));
      }
      const Simd parting = (side == 0 ? -1. : 1.) * dot(flow.face.normal, ends[side].momentum());
      limit_rapidity(flow.primitive, parting, ends[side]);
    }
    steepen_contact(before, here, after, flow, speed, ends);

    // Rounding must not take a density or a pressure past a far smaller neighbour.
    for (const unsigned int side : {0, 1}) {
      ends[side] = here + ends[side];
      for (const unsigned int c : {0, 4})
        ends[side][c] = std::max(ends[side][c], std::min(here[c], (side == 0 ? before : after)[c]));
    }
    return ends;
  }

  /// The same for one end of a scalar.
  WFORM_INLINE Simd scalar_end(const unsigned int side, const Simd &before, const Simd &here,
                               const Simd &after) const
  {
    const Simd behind = here - (side == 0 ? after : before);
    const Simd ahead = (side == 0 ? before : after) - here;
    return here + clamp_between(weights[side][0] * behind + weights[side][1] * ahead, 0.,
                                clamp_between(stable_ratio * behind, 0., ahead));
  }

private:
  /// No end is further from the node than this many times the difference behind it. Smooth data
  /// need up to 0.76, and a parabola that touches zero twice that.
  static constexpr double steepest_ratio = 1.5;

  /// In the gas's own frame, an end may move with a four-velocity of 1/2 at most. In a fast beam
  /// that bends, a slope across it could give far more. The ends would then carry off kinetic
  /// energy that the subcell does not have, and leave it cold and nearly at the speed of light.
  /// For the same reason, gas may part along the line at half its sound speed at most. With twice
  /// the sound speed, a cold fan cools until its pressure amplifies rounding. Shear is left alone.
  WFORM_INLINE static void limit_rapidity(const Primitive<Simd> &u, const Simd &parting,
                                          State<Simd> &change)
  {
    const Simd along = dot(u.velocity, change.momentum());
    const Simd squared = dot(change.momentum(), change.momentum());
    Simd excess = 4. * (squared - along * along);
    if (any_positive(std::min(parting, excess - u.signal_speed_squared)))
      excess *= if_positive(
          parting, std::max(parting * parting / (squared * u.signal_speed_squared), Simd(1.)),
          Simd(1.));
    if (!any_positive(excess - 1.))
      return;
    const Simd factor = 1. / std::sqrt(std::max(excess, Simd(1.)));
    for (unsigned int a = 1; a < 4; ++a)
      change[a] *= factor;
  }

  /// At a contact, moves the changes of the density toward the largest with which a forward Euler
  /// step makes no new extremum (Despres and Lagoutiere 2001). That keeps the contact a few
  /// subcells wide, and keeps the dense side from draining the thin one.
  WFORM_INLINE void steepen_contact(const State<Simd> &before, const State<Simd> &here,
                                    const State<Simd> &after, const SubcellFlow &flow,
                                    const Simd &speed, Ends &changes) const
  {
    // In sound and in a polytrope, the pressure changes more than the density does.
    const Simd contrast = relative_change(before[0], after[0]);
    const Simd isobaric = if_positive(
        contrast, unit_clamp(2. - 4. * relative_change(before[4], after[4]) / contrast), Simd(0.));
    if (!any_positive(isobaric))
      return;

    // Gentler slopes would turn into stairs, and a polynomial that has a share would ring.
    const Simd steepening =
        isobaric * unit_clamp(5. * contrast - 1.) * unit_clamp(4. * flow.blend - 3.);

    const WaveSpeeds<Simd> waves = wave_speeds(flow.primitive, flow.face.normal);
    const Simd crossing =
        cfl * speed / std::max(waves.fastest - flow.face.drift, flow.face.drift - waves.slowest);
    for (const unsigned int side : {0, 1}) {
      const Simd behind = (side == 0 ? after : before)[0];
      const Simd ahead = (side == 0 ? before : after)[0] - here[0];
      const Simd steps =
          1. / std::max(side == 0 ? -crossing : crossing, Simd(1 / (1 + steepest_ratio)));
      const Simd steepest = clamp_between((steps - 1.) * (here[0] - behind), 0., ahead);

      // The bound would cost a narrow subcell its order, so a stage may pass it by 3%.
      const Simd bound = std::abs(steepest) + 0.03 * steps * behind;
      Simd &change = changes[side][0];
      change += isobaric * (clamp_between(change, -bound, bound) - change);
      change += steepening * (steepest - clamp_between(change, 0., steepest));
    }
  }

  /// The most that the fastest wave crosses of this subcell in a step.
  double cfl;

  /// Where the limiter holds an end at its bound, the scheme is upwind with (1 + ratio) times the
  /// CFL number. SSP-RK3 is stable for that up to 1.25, and a little further as the next
  /// subcell is wider. At 1.7, rounding grows until a flat shock is no longer flat.
  double stable_ratio;

  /// By end: the factors on the difference behind the node, and on that ahead of it.
  std::array<std::array<double, 2>, 2> weights;
};
} // namespace wform
