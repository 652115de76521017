#pragma once

// Numerical fluxes through a face that moves in the local frame, per unit of its area.
//
// Each gives a flux F and a speed a such that k a W_inner - F and k a W_outer + F lie in the closed
// cone, which is all that the guarantee needs. k is 1, except that it is 2 where HLLC takes part.

#include <wform/physics/hydro/admissible_set.h>
#include <wform/physics/hydro/flux.h>
#include <wform/physics/shock_tuning.h>

namespace wform
{
/// Between streams that part, and between a wall and gas that leaves it, the fluxes keep this share
/// of their tension. With none, a cell there would drain by a fixed factor in each step until its
/// density underflows. With some, the last of its gas is slowed, and thins like a power of time.
/// Any positive share does that, and a larger one drags more of the fan into the vacuum.
constexpr double kept_tension = 0.1;

/// The two states at a point of a face, and the fan of waves between them.
template <class Number>
class RiemannFan
{
public:
  WFORM_INLINE RiemannFan(const State<Number> &w_inner, const Primitive<Number> &u_inner,
                          const State<Number> &w_outer, const Primitive<Number> &u_outer,
                          const FacePoint<Number> &face)
      : w_inner(w_inner), w_outer(w_outer), u_inner(u_inner), u_outer(u_outer), face(face)
  {
    const WaveSpeeds<Number> inside = wave_speeds(u_inner, face.normal);
    const WaveSpeeds<Number> outside = wave_speeds(u_outer, face.normal);
    slowest = std::min(inside.slowest, outside.slowest);
    fastest = std::max(inside.fastest, outside.fastest);
    closing = {inside.slowest - outside.slowest, inside.fastest - outside.fastest};
  }

  /// The largest speed of a wave relative to the face.
  WFORM_INLINE Number speed() const { return std::max(fastest - face.drift, face.drift - slowest); }

  /// HLL has no dissipation for a wave that stands still, so a slow shock would sharpen and widen
  /// as it crosses each point, and shed ripples (Jin and Liu 1996). There this widens the fan
  /// toward that of Lax-Friedrichs.
  WFORM_INLINE void widen_at_slow_shocks()
  {
    // At a contact the characteristics may close too, but the gas does not.
    const Number most =
        2. * (dot(face.normal, u_inner.velocity) - dot(face.normal, u_outer.velocity));
    const Number largest = speed();
    const auto widening = [&](const Number &reach, const Number &closes) {
      const Number least = std::min(
          tuning::fan_widening * std::min(closes, most) + std::min(reach, Number(0.)), largest);
      return if_positive(least, std::max(least - reach, Number(0.)), Number(0.));
    };
    slowest -= widening(face.drift - slowest, closing.slowest);
    fastest += widening(fastest - face.drift, closing.fastest);
  }

  /// Wu 2017, eq. (27), with the local speed.
  WFORM_INLINE State<Number> lax_friedrichs() const
  {
    const Number a = speed();
    return 0.5 * (inner_flux_past(face.drift - a) + outer_flux_past(face.drift + a));
  }

  /// HLL (Harten, Lax and van Leer 1983), written as a convex combination of two terms: the inner
  /// flux relative to the slowest wave, and the outer flux relative to the fastest. Smaller weights
  /// keep the property at the top of this file too. They are used between streams that part, where
  /// plain HLL acts as a tension that slows and heats them, and keeps a vacuum from opening.
  WFORM_INLINE State<Number> hll() const
  {
    const Number left = std::min(slowest, face.drift);
    const Number right = std::max(fastest, face.drift);
    const State<Number> from_inner = inner_flux_past(left);
    const State<Number> from_outer = outer_flux_past(right);
    Number inner_share = (right - face.drift) / (right - left);
    Number outer_share = 1. - inner_share;

    // A vacuum needs streams that part at about the speed of sound, so this test only saves time.
    const Number parting = dot(face.normal, u_outer.velocity) - dot(face.normal, u_inner.velocity) -
                           1e-3 * (fastest - slowest);
    if (any_positive(parting))
      open_vacuum(parting, from_inner, from_outer, inner_share, outer_share);
    return inner_share * from_inner + outer_share * from_outer;
  }

  /// HLLC (Mignone and Bodo 2005), which keeps a contact sharp. Where it needs a tension, or does
  /// not pass the test at the top of this file, HLL takes its place.
  WFORM_INLINE State<Number> hllc() const { return hllc_or(hll()); }

  /// HLLC at a contact or a shear layer, which HLL would smear and heat. HLL elsewhere: it damps
  /// the ripples behind shocks that HLLC leaves, and costs less.
  WFORM_INLINE State<Number> hybrid() const
  {
    // All branches share one HLL flux. The compiler might round two copies differently, and a point
    // would then depend on the others in its SIMD value.
    const State<Number> plain = hll();

    // The squares of the relative jumps in the waves that move with the gas, and in sound waves.
    const auto squared_jump = [](const Number &a, const Number &b) {
      const Number jump = (a - b) / (a + b);
      return jump * jump;
    };
    Vector<Number> slip;
    for (unsigned int a = 0; a < 3; ++a)
      slip[a] = u_inner.velocity[a] - u_outer.velocity[a];
    const Number approach = dot(face.normal, slip);
    const Number width_squared = (fastest - slowest) * (fastest - slowest);
    const Number shear = dot(slip, slip) - approach * approach;

    // Jumps below 2%, which the troubled-cell indicator calls smooth, are left to HLL. Most points
    // show that without a division: 0.014 is 0.02 over the root of 2.
    constexpr double least = 0.02 * 0.02;
    if (!any_positive(std::max(shear - least / 2 * width_squared,
                               std::abs(u_inner.density - u_outer.density) -
                                   0.014 * (u_inner.density + u_outer.density))))
      return plain;

    const Number per_speed = 1. / width_squared;
    const Number carried = squared_jump(u_inner.density, u_outer.density) + shear * per_speed;
    const Number acoustic =
        squared_jump(u_inner.pressure, u_outer.pressure) + approach * approach * per_speed;

    // In sound and in shocks the pressure jumps by more than the density. A contact must show four
    // times the acoustic jump, as HLLC near a shock would bring back the carbuncle.
    const Number excess = std::min(carried, Number(1.)) - 16. * acoustic - least;
    const Number share = if_positive(
        excess, between_zero_and(Number(1.), excess / (least + 16. * acoustic)), Number(0.));
    return any_positive(share) ? plain + share * (hllc_or(plain) - plain) : plain;
  }

private:
  /// Lowers the weights of hll() in the lanes that are `parting`.
  WFORM_INLINE void open_vacuum(const Number &parting, const State<Number> &from_inner,
                                const State<Number> &from_outer, Number &inner_share,
                                Number &outer_share) const
  {
    // The speeds that the two gases would reach with no pressure between them.
    const Number inner_edge = dot(face.normal, from_inner.momentum()) / from_inner.energy();
    const Number outer_edge = dot(face.normal, from_outer.momentum()) / from_outer.energy();
    const Number gap = if_positive(std::min(inner_share * outer_share, parting),
                                   outer_edge - inner_edge, Number(0.));
    if (!any_positive(gap))
      return;
    const Number inner_fan = inner_edge - std::min(slowest, face.drift);
    const Number outer_fan = std::max(fastest, face.drift) - outer_edge;
    const Number vacuum = if_positive(
        gap, between_zero_and(Number(1 - kept_tension), gap / (inner_fan + outer_fan)), Number(0.));
    inner_share -= vacuum * (inner_share -
                             between_zero_and(inner_share, (inner_edge - face.drift) / inner_fan));
    outer_share -= vacuum * (outer_share -
                             between_zero_and(outer_share, (face.drift - outer_edge) / outer_fan));
  }

  WFORM_INLINE State<Number> hllc_or(const State<Number> &fallback) const
  {
    const Vector<Number> &n = face.normal;
    const State<Number> from_inner = inner_flux_past(slowest);
    const State<Number> from_outer = outer_flux_past(fastest);

    // The HLL state and flux, times the width of the fan and in units of the energy.
    const Number scale = 1. / (w_inner.energy() + w_outer.energy());
    const Number inner_m = scale * dot(n, from_inner.momentum());
    const Number outer_m = scale * dot(n, from_outer.momentum());
    const Number inner_e = scale * from_inner.energy();
    const Number outer_e = scale * from_outer.energy();
    const Number momentum = inner_m - outer_m;
    const Number energy_flux = fastest * inner_e - slowest * outer_e;
    const Number b = (inner_e - outer_e) + (fastest * inner_m - slowest * outer_m);
    const Number contact = 2. * momentum / (b + std::sqrt(b * b - 4. * energy_flux * momentum));

    // The star state on the face's side of the contact, by the jump condition of its outer wave.
    const State<Number> from = if_less(face.drift, contact, from_inner, from_outer);
    const Number wave = if_less(face.drift, contact, slowest, fastest);
    const Number pressure =
        (dot(n, from.momentum()) - contact * from.energy()) / (1. - contact * wave);
    const State<Number> push{
        {Number(0.), pressure * n[0], pressure * n[1], pressure * n[2], pressure * contact}};
    const Number transport = (contact - face.drift) / (contact - wave);
    const State<Number> star = transport * (from - push) + push;

    const Number a = 2. * speed();
    const Number safe = std::min(closure_test(scale * (a * w_inner - star)),
                                 closure_test(scale * (a * w_outer + star)));
    const Number applies =
        if_positive(pressure, std::min(face.drift - slowest, fastest - face.drift), Number(0.));
    return if_less(Number(0.), if_positive(applies, safe, Number(0.)), star, fallback);
  }

  /// The flux past an observer who moves along the normal at the given speed.
  WFORM_INLINE State<Number> inner_flux_past(const Number &speed) const
  {
    return flux(w_inner, u_inner, Direction<Number>{face.normal, speed});
  }

  WFORM_INLINE State<Number> outer_flux_past(const Number &speed) const
  {
    return flux(w_outer, u_outer, Direction<Number>{face.normal, speed});
  }

  /// The nearest value to x from 0 to `most`. A NaN gives `most`.
  WFORM_INLINE static Number between_zero_and(const Number &most, const Number &x)
  {
    return std::max(if_less(x, most, x, most), Number(0.));
  }

  /// 1 if the state is in the cone, and 0 if it is not or is a NaN.
  WFORM_INLINE static Number closure_test(const State<Number> &w)
  {
    return if_positive(cone_form(w), if_positive(std::min(w[0], w[4]), Number(1.), Number(0.)),
                       Number(0.));
  }

  const State<Number> &w_inner;
  const State<Number> &w_outer;
  const Primitive<Number> &u_inner;
  const Primitive<Number> &u_outer;
  const FacePoint<Number> &face;
  Number slowest;
  Number fastest;

  /// For each of the two sound waves, how fast its characteristics run together.
  WaveSpeeds<Number> closing;
};
} // namespace wform
