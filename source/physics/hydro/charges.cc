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

/// An error of the energy arises where dense gas is mixed into thin gas. So the first round changes
/// the motion of each unit of volume alike, in all gas that has this share of the cell's mean
/// energy density or more. If the dense gas bore it all, the surface of a torus would send more
/// sound inward, and its error would be a third larger. Thin gas cannot bear much, so the later
/// rounds go by mass.
constexpr double least_even_density = 0.01;

/// How the points of a cell share a change of its energy.
struct Sharing
{
  /// One over the cell's mean energy density, or 0 to share the change of the motion by mass.
  Simd inverse_mean;

  /// 1 if their heat takes part, and 0 otherwise.
  Simd uses_heat;
};

/// A state in units of its energy, with the ways in which it may be changed.
struct Levers
{
  WFORM_INLINE Levers(const State<Simd> &w, const KillingFrame<Simd> &frame, const Sharing &sharing)
      : unit((1. / w.energy()) * w), velocity(unit.momentum()),
        drift(difference(scaled(frame.lapse(), velocity), frame.shift())),
        mobility(if_positive(sharing.inverse_mean,
                             1. / (least_even_density + sharing.inverse_mean * w.energy()),
                             Simd(1.))),
        spare_heat(sharing.uses_heat * std::max(cone_form(unit) - 2 * safe_margin, Simd(0.)))
  {}

  State<Simd> unit;
  Vector<Simd> velocity;

  /// The velocity relative to the coordinates. It is the derivative of the energy at infinity by
  /// the momentum, at a fixed heat.
  Vector<Simd> drift;

  /// The factor on the change of its motion.
  Simd mobility;

  /// What E^2 - D^2 - m^2 has beyond the room that rounding needs.
  Simd spare_heat;
};

/// How the charges of a cell answer to two changes. With R for d/dphi, a turn adds E turn R to the
/// momentum, which is a rigid rotation. A boost adds E boost mobility (drift - Omega R), and
/// multiplies the heat by 1 + 2 lapse boost. That scales the heat and the kinetic energy alike, and
/// Omega is such that it keeps the angular momentum.
struct Response
{
  Response(const ChargedPoints &points, const Sharing &sharing, const bool keeps_rotation)
  {
    Simd energy = 0.;
    Simd mobile_inertia = 0.;
    Simd mobile_rotation = 0.;
    Simd motion = 0.;
    Simd heat = 0.;
    Simd speed_squared = 0.;
    for (unsigned int i = 0; i < points.size; ++i) {
      const KillingFrame<Simd> &frame = points.frames[i];
      const Levers x(points.states[i], frame, sharing);
      const Simd weight = points.volumes[i] * points.states[i].energy();
      const Simd lapse_squared = frame.lapse() * frame.lapse();
      const Simd arm_squared = dot(frame.rotation(), frame.rotation());
      const Simd rotation = dot(x.drift, frame.rotation());
      const Simd drift_squared = dot(x.drift, x.drift);
      energy += weight;
      inertia += weight * arm_squared;
      work_of_turn += weight * rotation;
      mobile_inertia += x.mobility * weight * arm_squared;
      mobile_rotation += x.mobility * weight * rotation;
      motion += x.mobility * weight * drift_squared;
      heat += weight * lapse_squared * x.spare_heat;
      speed_squared = std::max(speed_squared, std::max(lapse_squared, drift_squared));
    }
    if (keeps_rotation)
      omega = if_positive(mobile_inertia, mobile_rotation / mobile_inertia, Simd(0.));
    free_energy = std::max(motion - omega * mobile_rotation, Simd(0.)) + heat;
    arm = std::sqrt(inertia / energy);
    speed = std::sqrt(speed_squared);
  }

  /// The angular momentum and the energy that a unit of turn adds.
  Simd inertia = 0.;
  Simd work_of_turn = 0.;

  /// The energy that a unit of boost adds, and its Omega.
  Simd free_energy;
  Simd omega = 0.;

  /// The mean distance from the axis, and the largest lapse or drift.
  Simd arm;
  Simd speed;
};

/// Returns the charges that it has added.
Charges<Simd> turn_and_boost(const ChargedPoints &points, const Sharing &sharing, const Simd &omega,
                             const Simd &turn, const Simd &boost)
{
  const Simd is_active = std::abs(turn) + std::abs(boost);
  Charges<Simd> added = Charges<Simd>::zero();
  for (unsigned int i = 0; i < points.size; ++i) {
    const KillingFrame<Simd> &frame = points.frames[i];
    const State<Simd> w = points.states[i];
    const Levers x(w, frame, sharing);
    const Simd push = boost * x.mobility;
    const Vector<Simd> kick =
        sum(scaled(turn - push * omega, frame.rotation()), scaled(push, x.drift));
    const Simd speeding = 1. + dot(kick, sum(scaled(Simd(2.), x.velocity), kick));

    // Rounding must not take the coldest states out of the cone.
    const Simd heating = std::max(2. * frame.lapse() * boost * x.spare_heat,
                                  1.5 * safe_margin * speeding - cone_form(x.unit));
    const State<Simd> changed{{w[0], w[1] + w[4] * kick[0], w[2] + w[4] * kick[1],
                               w[3] + w[4] * kick[2], w[4] * std::sqrt(speeding + heating)}};
    const State<Simd> result =
        if_less(Simd(0.), std::min(cone_form(x.unit), is_active), changed, w);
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

  Simd volume = 0.;
  Simd energy = 0.;
  for (unsigned int i = 0; i < points.size; ++i) {
    volume += points.volumes[i];
    energy += points.volumes[i] * points.states[i].energy();
  }

  // An error that the rounding of the states explains is left alone.
  const Simd noise = 2 * ulp * energy;

  const Simd uses_heat =
      if_positive(wanted.energy_at_infinity(), Simd(1.), Simd(conserved.takes_heat ? 1 : 0));

  // What is left of most_change, for the turn and for the boost.
  Simd turn_room = conserved.angular_momentum ? most_change : 0;
  Simd boost_room = conserved.energy ? most_change : 0;
  Simd is_open = 1.;
  Charges<Simd> added = Charges<Simd>::zero();
  for (unsigned int round = 0; round < most_rounds && any_positive(is_open); ++round) {
    const bool is_even = round == 0 && points.size > 1;
    const Sharing sharing{is_even ? volume / energy : Simd(0.), uses_heat};
    const Response cell(points, sharing, conserved.angular_momentum);

    // Each is positive if there is something to correct, and room to do it.
    const auto may_turn = [&](const Simd &missing) {
      return std::min(std::min(turn_room, cell.arm), std::abs(missing) - noise * cell.arm);
    };
    const auto may_boost = [&](const Simd &missing) {
      return std::min(std::min(boost_room, cell.free_energy),
                      std::abs(missing) - noise * cell.speed);
    };

    const Charges<Simd> missing = wanted - added;
    const Simd turn = if_positive(
        std::min(is_open, may_turn(missing.angular_momentum())),
        within(missing.angular_momentum() / cell.inertia, turn_room / cell.arm), Simd(0.));
    const Simd rest = missing.energy_at_infinity() - turn * cell.work_of_turn;
    const Simd most_boost = (is_even ? least_even_density / 2 : 1) * boost_room / (2. * cell.speed);
    const Simd boost = if_positive(std::min(is_open, may_boost(rest)),
                                   within(rest / cell.free_energy, most_boost), Simd(0.));
    const Simd is_active = std::abs(turn) + std::abs(boost);
    if (!any_positive(is_active))
      break;

    added = added + turn_and_boost(points, sharing, cell.omega, turn, boost);
    turn_room -= std::abs(turn) * cell.arm;
    boost_room -= 2. * std::abs(boost) * cell.speed;
    const Charges<Simd> left = wanted - added;
    is_open = std::min(is_active, std::max(may_turn(left.angular_momentum()),
                                           may_boost(left.energy_at_infinity())));
  }
  return added;
}
} // namespace wform
