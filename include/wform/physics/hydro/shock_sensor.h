#pragma once

// Tells a shock from the other reasons that the pressure may have to change, such as gravity.

#include <wform/physics/hydro/flux.h>
#include <wform/physics/hydro/variables.h>
#include <wform/physics/shock_tuning.h>

namespace wform
{
/// The gas on one side of what may be a shock.
template <class Number>
struct ShockSide
{
  Number pressure;

  /// About rho h times the square of the Lorentz factor.
  Number inertia;

  /// Along the normal, and relative to the mesh.
  Number velocity;
};

template <class Number>
WFORM_INLINE ShockSide<Number> shock_side(const Variables<Number> &x, const FacePoint<Number> &face)
{
  const Number lorentz_squared = x.lorentz_squared();
  return {x.pressure(), (x.density() + 4. * x.pressure()) * lorentz_squared,
          dot(face.normal, x.four_velocity()) / std::sqrt(lorentz_squared) - face.drift};
}

/// The difference of two positive numbers over their sum.
template <class Number>
WFORM_INLINE Number relative_change(const Number &a, const Number &b)
{
  return std::abs(a - b) / (a + b);
}

/// From 0 to 1, how surely a shock lies between two places along the normal. The pressure must
/// jump, from a relative_change() of `onset` on and fully at twice that. And the gas must lose the
/// speed that pays for it: in a strong shock, the jump is about the inertia ahead times the square
/// of that loss, and in a weak one that over the relative change.
template <class Number>
WFORM_INLINE Number shock_level(const ShockSide<Number> &before, const ShockSide<Number> &after,
                                const double onset)
{
  const Number loss = before.velocity - after.velocity;
  const Number inertia = if_less(before.pressure, after.pressure, before.inertia, after.inertia);
  const Number jump = std::abs(after.pressure - before.pressure);
  const Number level =
      std::min(jump / (after.pressure + before.pressure), 2. * inertia * loss * loss / jump) /
          onset -
      1.;
  return if_positive(std::min(loss, jump), std::min(std::max(level, Number(0.)), Number(1.)),
                     Number(0.));
}

/// The same for a shock that is slow on the mesh: the gas ahead runs into it at about the speed
/// that it loses there. Such a shock sheds a ripple for each point that it crosses (Woodward and
/// Colella 1984), unless it is smeared over several.
template <class Number>
WFORM_INLINE Number slow_shock_level(const ShockSide<Number> &before,
                                     const ShockSide<Number> &after, const double onset)
{
  const Number loss = before.velocity - after.velocity;
  const Number approach =
      if_less(before.pressure, after.pressure, before.velocity, Number(-after.velocity));

  const Number slowness = std::min(1 / tuning::least_approach * approach / loss,
                                   tuning::most_approach * loss / approach);
  return if_positive(std::min(loss, approach),
                     std::min(shock_level(before, after, onset), slowness), Number(0.));
}

/// From 0 to 1: whether a shock compresses so strongly that it may corrugate, from the speed that
/// the gas loses in it and the two values of p / rho. The square of that loss over the larger one
/// is the compression, less 1, in a strong shock. The level rises from `onset` to twice that. Hot
/// relativistic shocks stay far below.
WFORM_INLINE Simd strong_compression(const Simd &loss, const Simd &theta_before,
                                     const Simd &theta_after, const double onset)
{
  return unit_clamp(loss * loss / (onset * std::max(theta_before, theta_after)) - 1.);
}

/// The level of a slow shock of that kind along a leg of the tetrad, for the Eulerian observer.
WFORM_INLINE Simd slow_shock_along_leg(const Primitive<Simd> &before, const Primitive<Simd> &after,
                                       const unsigned int leg)
{
  if (!any_positive(std::abs(after.pressure - before.pressure) -
                    tuning::slow_shock_onset * (after.pressure + before.pressure)))
    return 0.;
  const auto side = [&](const Primitive<Simd> &u) {
    return ShockSide<Simd>{u.pressure, (u.density + 4. * u.pressure) / u.inverse_lorentz_squared,
                           u.velocity[leg]};
  };

  // The stencil spans the whole shock, so adiabatic indices from 4/3 on are left alone.
  return slow_shock_level(side(before), side(after), tuning::slow_shock_onset) *
         strong_compression(before.velocity[leg] - after.velocity[leg],
                            before.pressure / before.density, after.pressure / after.density, 6);
}
} // namespace wform
