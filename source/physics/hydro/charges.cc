#include <wform/physics/hydro/charges.h>

namespace wform
{
namespace
{
/// A correction takes at most this share of a cell's heat and of its motion, and changes the
/// momentum by at most this share of the energy. Any share below 1 keeps the states admissible. An
/// error that is larger still comes from a cell that the flow has all but emptied.
constexpr double most_change = 0.5;

/// Each round is a step of Newton's method, so this many take the largest change to rounding.
constexpr unsigned int most_rounds = 6;

/// A state in units of its energy, with the two directions in which it may be changed.
struct Levers
{
  WFORM_INLINE Levers(const State<Simd> &w, const KillingFrame<Simd> &frame)
      : unit((1. / w.energy()) * w), velocity(unit.momentum()),
        drift(difference(scaled(frame.lapse(), velocity), frame.shift())),
        spare_heat(std::max(cone_form(unit) - 2 * safe_margin, Simd(0.)))
  {}

  State<Simd> unit;
  Vector<Simd> velocity;

  /// The velocity relative to the coordinates. It is the derivative of the energy at infinity by
  /// the momentum, at a fixed heat.
  Vector<Simd> drift;

  /// What E^2 - D^2 - m^2 has beyond the room that rounding needs.
  Simd spare_heat;
};

/// How the charges of a cell answer to a change of the momentum by E (turn R + boost (u - Omega R))
/// and of the heat by the factor 1 + 2 lapse boost. R is d/dphi, u the drift, and Omega the cell's
/// mean angular velocity. So a turn is a rigid rotation, and a boost scales the heat and the
/// kinetic energy of all other motion alike, at a fixed angular momentum.
struct Response
{
  Response(const ChargedPoints &points, const bool keeps_rotation)
  {
    Simd along_rotation = 0.;
    Simd motion = 0.;
    Simd heat = 0.;
    Simd lapse = 0.;
    Simd speed_squared = 0.;
    for (unsigned int i = 0; i < points.size; ++i) {
      const KillingFrame<Simd> &frame = points.frames[i];
      const Levers x(points.states[i], frame);
      const Simd weight = points.volumes[i] * points.states[i].energy();
      const Simd drift_squared = dot(x.drift, x.drift);
      energy += weight;
      inertia += weight * dot(frame.rotation(), frame.rotation());
      along_rotation += weight * dot(x.drift, frame.rotation());
      motion += weight * drift_squared;
      heat += weight * frame.lapse() * frame.lapse() * x.spare_heat;
      lapse = std::max(lapse, frame.lapse());
      speed_squared = std::max(speed_squared, drift_squared);
    }
    if (keeps_rotation)
      omega = if_positive(inertia, along_rotation / inertia, Simd(0.));
    free_energy = std::max(motion - omega * along_rotation, Simd(0.)) + heat;
    speed = std::max(lapse, std::sqrt(speed_squared));
  }

  /// The integral of E.
  Simd energy = 0.;

  /// The angular momentum that a unit of turn adds. It adds omega times that to the energy.
  Simd inertia = 0.;
  Simd omega = 0.;

  /// The energy that a unit of boost adds.
  Simd free_energy;

  /// The largest lapse or drift.
  Simd speed;
};

/// Returns the charges that it has added.
Charges<Simd> turn_and_boost(const ChargedPoints &points, const Simd &omega, const Simd &turn,
                             const Simd &boost)
{
  const Simd is_active = std::abs(turn) + std::abs(boost);
  const Simd spin = turn - boost * omega;
  Charges<Simd> added = Charges<Simd>::zero();
  for (unsigned int i = 0; i < points.size; ++i) {
    const KillingFrame<Simd> &frame = points.frames[i];
    const State<Simd> w = points.states[i];
    const Levers x(w, frame);
    const Vector<Simd> kick = sum(scaled(spin, frame.rotation()), scaled(boost, x.drift));
    const Simd heating = 2. * frame.lapse() * boost * x.spare_heat;
    const Simd growth = 1. + (dot(kick, sum(scaled(Simd(2.), x.velocity), kick)) + heating);
    const State<Simd> changed{{w[0], w[1] + w[4] * kick[0], w[2] + w[4] * kick[1],
                               w[3] + w[4] * kick[2], w[4] * std::sqrt(growth)}};

    // A state that would be left without room for rounding stays as it is.
    const Simd room = cone_form(x.unit) + heating - 1.5 * safe_margin * growth;
    const State<Simd> result = if_less(Simd(0.), std::min(room, is_active), changed, w);
    points.states.set(i, result);
    added = added + points.volumes[i] * charges_of(result - w, frame);
  }
  return added;
}
} // namespace

Charges<Simd> total_charges(const ChargedPoints &points)
{
  Charges<Simd> total = Charges<Simd>::zero();
  for (unsigned int i = 0; i < points.size; ++i)
    total = total + points.volumes[i] * charges_of(points.states[i], points.frames[i]);
  return total;
}

Charges<Simd> charges_gained(const ChargedPoints &points, const StateArray<Simd> earlier)
{
  Charges<Simd> total = Charges<Simd>::zero();
  for (unsigned int i = 0; i < points.size; ++i)
    total = total + points.volumes[i] * charges_of(points.states[i] - earlier[i], points.frames[i]);
  return total;
}

Charges<Simd> add_charges(const ChargedPoints &points, const Conserved conserved,
                          const Charges<Simd> wanted)
{
  const auto within = [](const Simd &x, const Simd &most) { return clamp_between(x, -most, most); };

  // What is left of most_change, for the turn and for the boost.
  Simd turn_share = conserved.angular_momentum ? most_change : 0;
  Simd boost_share = conserved.energy ? most_change : 0;
  Simd is_open = 1.;
  Charges<Simd> added = Charges<Simd>::zero();
  for (unsigned int round = 0; round < most_rounds; ++round) {
    const Response cell(points, conserved.angular_momentum);
    const Charges<Simd> missing = wanted - added;
    const Simd arm = std::sqrt(cell.inertia / cell.energy);

    // An error that the rounding of the states explains is left alone.
    const Simd noise = 2 * ulp * cell.energy;
    const Simd may_turn = std::min(std::min(is_open, std::min(turn_share, arm)),
                                   std::abs(missing.angular_momentum()) - noise * arm);
    const Simd turn = if_positive(
        may_turn, within(missing.angular_momentum() / cell.inertia, turn_share / arm), Simd(0.));

    const Simd energy = missing.energy() - turn * cell.omega * cell.inertia;
    const Simd may_boost = std::min(std::min(is_open, std::min(boost_share, cell.free_energy)),
                                    std::abs(energy) - noise * cell.speed);
    const Simd boost = if_positive(
        may_boost, within(energy / cell.free_energy, boost_share / (2. * cell.speed)), Simd(0.));

    const Simd turned = std::abs(turn) * arm;
    const Simd boosted = 2. * std::abs(boost) * cell.speed;
    is_open = turned + boosted;
    if (!any_positive(is_open))
      break;
    added = added + turn_and_boost(points, cell.omega, turn, boost);
    turn_share -= turned;
    boost_share -= boosted;

    const Charges<Simd> left = wanted - added;
    const Simd of_turn = std::min(turn_share, std::abs(left.angular_momentum()) - noise * arm);
    const Simd of_boost = std::min(boost_share, std::abs(left.energy()) - noise * cell.speed);
    is_open = std::min(is_open, std::max(of_turn, of_boost));
    if (!any_positive(is_open))
      break;
  }
  return added;
}
} // namespace wform
