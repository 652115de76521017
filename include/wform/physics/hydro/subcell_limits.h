#pragma once

// What the fluid asks of a reconstruction on subcells, beyond a TVD limiter.

#include <wform/physics/hydro/shock_sensor.h>
#include <wform/physics/phase_transitions.h>

namespace wform
{
/// What the reconstruction knows of a subcell besides the values.
struct SubcellFlow
{
  /// That of the gas along the line, relative to the mesh.
  WFORM_INLINE Simd speed() const { return dot(face.normal, primitive.velocity) - face.drift; }

  const Primitive<Simd> &primitive;
  /// Along the line.
  const FacePoint<Simd> &face;
  /// From 0 to 1: the subcells' share in the cell, and what flattening (Colella and Woodward 1984)
  /// takes of the slopes.
  Simd blend;
  Simd flattening;
  /// Whether gravity or rotation may hold up a pressure gradient.
  bool has_forces;
};

/// 1 for gas at rest, and 0 from tuning::resting_mach on.
WFORM_INLINE Simd share_at_rest(const SubcellFlow &flow)
{
  const Simd speed = flow.speed();
  return unit_clamp(1. - 1 / (tuning::resting_mach * tuning::resting_mach) * speed * speed /
                             flow.primitive.signal_speed_squared);
}

/// From 0 to 1: how near a slow shock a subcell is along a line, down to the weak tails of the
/// shock.
template <class Values>
WFORM_INLINE Simd slow_shock_in_subcell(const Values &before, const Values &after,
                                        const FacePoint<Simd> &face)
{
  return slow_shock_level(shock_side(before, face), shock_side(after, face),
                          tuning::slow_shock_onset_in_subcells);
}

/// What a slow shock that compresses strongly asks of the directions along its front.
struct AlongShock
{
  /// Takes in a subcell on a line across the front, with the level of the slow shock in it.
  template <class Values>
  WFORM_INLINE void include(const Values &before, const Values &after, const FacePoint<Simd> &face,
                            const Simd &slow_shock)
  {
    const ShockSide<Simd> in = shock_side(before, face);
    const ShockSide<Simd> out = shock_side(after, face);
    const Simd level =
        slow_shock * strong_compression(in.velocity - out.velocity, in.pressure / before.density(),
                                        out.pressure / after.density(),
                                        tuning::compression_onset_in_subcells);
    include({level, level * std::max(in.velocity, -out.velocity)});
  }

  WFORM_INLINE void include(const AlongShock &other)
  {
    flattening = std::max(flattening, other.flattening);
    speed = std::max(speed, other.speed);
  }

  /// The share of its slopes that such a direction gives up.
  Simd flattening = 0.;

  /// Its interfaces have at least the dissipation of this wave speed.
  Simd speed = 0.;
};

/// Holds the four-velocity of an end, in the gas's own frame, to tuning::most_rapidity. In a fast
/// beam that bends, a slope across it could give far more. The ends would then carry off kinetic
/// energy that the subcell does not have, and leave it cold and nearly at the speed of light. For
/// the same reason, gas may part along the line only more slowly than sound. Shear is left alone.
template <class Values>
WFORM_INLINE void limit_rapidity(const SubcellFlow &flow, const unsigned int side, Values &change)
{
  const Primitive<Simd> &u = flow.primitive;
  const Vector<Simd> kick = change.four_velocity();
  const Simd parting = (side == 0 ? -1. : 1.) * dot(flow.face.normal, kick);
  const Simd along = dot(u.velocity, kick);
  const Simd squared = dot(kick, kick);
  Simd excess = 1 / (tuning::most_rapidity * tuning::most_rapidity) * (squared - along * along);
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
/// subcells wide, and keeps the dense side from draining the thin one. `cfl` is the most that the
/// fastest wave crosses of the subcell in a step.
template <class Values>
WFORM_INLINE void steepen_contact(const Values &before, const Values &here, const Values &after,
                                  const SubcellFlow &flow, const double cfl,
                                  std::array<Values, 2> &changes)
{
  const Simd contrast = relative_change(before.density(), after.density());
  const Simd isobaric = if_positive(
      contrast,
      unit_clamp(2. - 1 / tuning::isobaric_share *
                          relative_change(before.pressure(), after.pressure()) / contrast),
      Simd(0.));
  if (!any_positive(isobaric))
    return;

  const Simd steepening =
      isobaric * unit_clamp(1 / tuning::steepening_onset * contrast - 1.) *
      unit_clamp((flow.blend - tuning::steepening_blend) * (1 / (1 - tuning::steepening_blend)));
  const WaveSpeeds<Simd> waves = wave_speeds(flow.primitive, flow.face.normal);
  const Simd crossing = cfl * flow.speed() /
                        std::max(waves.fastest - flow.face.drift, flow.face.drift - waves.slowest);
  for (const unsigned int side : {0, 1}) {
    const Simd behind = (side == 0 ? after : before).density();
    const Simd ahead = (side == 0 ? before : after).density() - here.density();
    const Simd steps =
        1. / std::max(side == 0 ? -crossing : crossing, Simd(1 / (1 + tuning::steepest_ratio)));
    const Simd steepest = clamp_between((steps - 1.) * (here.density() - behind), 0., ahead);

    const Simd bound = std::abs(steepest) + tuning::contact_slack * steps * behind;
    Simd &change = changes[side][0];
    change += isobaric * (clamp_between(change, -bound, bound) - change);
    change += steepening * (steepest - clamp_between(change, 0., steepest));
  }
}

/// At a phase transition, gives each end the density that its pressure has on the subcell's
/// isentrope. A density with a slope of its own would carry gas of a false entropy through the
/// interfaces, and in a star that works as a heat engine which drives the fundamental mode.
template <class Values>
void follow_isentrope(const PhaseTransitions &transitions, const Values &before, const Values &here,
                      const Values &after, std::array<Values, 2> &ends)
{
  for (unsigned int lane = 0; lane < n_lanes; ++lane) {
    const double density = here.density()[lane];
    const std::array<double, 2> limits{before.density()[lane], after.density()[lane]};
    if (transitions.lie_between(limits[0], density) || transitions.lie_between(density, limits[1]))
      for (const unsigned int side : {0, 1})
        ends[side][0][lane] = transitions.density_at(ends[side].pressure()[lane], density,
                                                     here.pressure()[lane], limits[side]);
  }
}
} // namespace wform
