#pragma once

// The tuned numbers of DG's shock control, each with its reason. doc/schemes.md describes the
// mechanisms, and what goes wrong without each of them.

namespace wform::tuning
{
// The troubled-cell indicator: jumps across faces.

/// The relative jump of D or of the Lorentz factor that counts as smooth, and that of the pressure.
/// DG rings by about as much at a discontinuity below them.
constexpr double smooth_jump = 0.02;
constexpr double smooth_pressure_jump = 0.04;

/// At degree 1 this many times as much counts as smooth, as any curve has jumps.
constexpr double leniency_at_degree_one = 2;

/// A jump this much larger still is left to the subcells alone. A wider ramp leaves DG a share in
/// weak shocks, where it rings, and a narrower one smears features that DG nearly resolves.
constexpr double ramp = 0.05;

/// The blending factor is a multiple of the inverse of this. One that followed the data smoothly
/// would multiply each difference of rounding by the slope of its ramp, in every stage.
constexpr double blending_steps = 8;

/// The pressure of a cold, fast gas is known only to about this share of its kinetic energy.
constexpr double kinetic_noise = 0.007;

/// In cold gas that converges, truncation error makes up to this share of the pressure that a shock
/// would need to stop the gas.
constexpr double convergence_noise = 0.1;

/// Where the pressure falls steeply in a cell, as toward the surface of a star, its scales grow by
/// this many times its relative range. With half of it, the error of a torus grows by a fifth.
constexpr double steep_gradient_leniency = 16;

/// In a smooth trough, the curvatures of three cells differ by this factor at most. The scale of D
/// grows by `trough_leniency` times the margin, which is ten curvatures if they agree: the jumps of
/// degree 1 are a sixth of one, and the limiter adds to those in a trough that touches zero.
constexpr double trough_spread = 3;
constexpr double trough_leniency = 5;

// The troubled-cell indicator: contacts.

/// A cell is rough if D jumps on one of its faces by `smooth_jump` over this. With a tenth of it, a
/// contact at degree 4 slips through.
constexpr double roughness_sensitivity = 20;

/// In and beside a rough cell, the Contrast of the nodes counts from these shares of the least D
/// on, and fully at twice those. Two nodes across a face are closer than those of a cell.
constexpr double smooth_contrast_in_cell = 0.5;
constexpr double smooth_contrast_at_face = 0.25;

// Slow shocks.

/// A shock is slow if the gas runs into it at between these multiples of the speed that it loses.
/// At rest that ratio is r / (r - 1) for the compression r, so this takes in compressions from 4/3
/// on, and shocks that drift either way.
constexpr double least_approach = 0.5;
constexpr double most_approach = 4;

/// The relative_change() of the pressure over two cells from which a slow shock counts, which is
/// about a doubling. Weaker ones shed little.
constexpr double slow_shock_onset = 0.3;

/// The same over two subcells, which takes in the weak tails of the shock.
constexpr double slow_shock_onset_in_subcells = 0.06;

/// The onset of strong_compression() over two subcells, which hold only a part of the shock. With
/// twice as much, a shock that compresses 40-fold varies by over 1% at degree 3.
constexpr double compression_onset_in_subcells = 0.75;

/// A flattened shock is a fixed number of subcells wide. At a high degree it is so narrower than
/// the pattern of their widths, which it would print on the gas. This share of the dissipation of
/// Lax-Friedrichs, for each degree above 2, gives a cell the viscosity that it has at degree 2.
constexpr double viscosity_per_degree = 0.25;

/// The fan of HLL widens by this many times the speed at which the characteristics close. With half
/// of it, the ripples behind a slow shock are five times as large.
constexpr double fan_widening = 2;

// The reconstruction on subcells.

/// No end is further from its node than this many times the difference behind it. Smooth data need
/// up to 0.76, and a parabola that touches zero twice that.
constexpr double steepest_ratio = 1.5;

/// Where the TVD limiter holds an end at its bound, the scheme is upwind with (1 + ratio) times the
/// CFL number, and this is the most that it may be. SSP-RK3 is stable up to 1.25, and a little
/// further as the next subcell is wider. At 1.7, rounding grows until a flat shock is not flat.
constexpr double most_upwind_cfl = 1.4;

/// Gas rests in a balance of forces, and may use all of `steepest_ratio`, well below this Mach
/// number.
constexpr double resting_mach = 0.5;

/// The largest four-velocity of an end in the frame of its subcell. Gas may part at this share of
/// its sound speed at most. With four times as much, a cold fan cools until it amplifies rounding.
constexpr double most_rapidity = 0.5;

/// A jump is a contact if the relative change of the pressure is below this share of that of the
/// density, and none from twice that on. In sound and in a polytrope, the share is above 1.
constexpr double isobaric_share = 0.25;

/// A contact is steepened from this relative_change() of the density on, and fully at twice that.
/// Gentler slopes would turn into stairs.
constexpr double steepening_onset = 0.2;

/// And only from this blending factor on, as a polynomial that has a larger share would ring.
constexpr double steepening_blend = 0.75;

/// The bound on the density at a contact would cost a narrow subcell its order, so a stage may pass
/// it by this share.
constexpr double contact_slack = 0.03;

// The bound on the speed.

/// In a stage, 1 / (1 - m^2 / E^2) may grow by this factor. One of 1.3 would hold back the fans of
/// strong blasts. It may grow by `speed_slack` besides, which leaves slow gas alone.
constexpr double speed_growth = 2;
constexpr double speed_slack = 2;
} // namespace wform::tuning
