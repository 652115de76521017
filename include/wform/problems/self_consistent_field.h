#pragma once

#include <wform/physics/cold_curve.h>
#include <wform/problems/multipole_grid.h>

#include <variant>

namespace wform
{
/// The conformally flat metric of a uniformly rotating star, with its equatorial radius as the unit
/// of length and time. See StarStructure for the names.
struct RotatingField
{
  /// The metric at a point. It keeps its digits in a weak field.
  struct Local
  {
    double psi_excess;       ///< psi - 1
    double lapse_psi_excess; ///< lapse psi - 1
    double drag;

    double log_lapse() const;
  };

  Multipoles psi_excess{3};
  Multipoles lapse_psi_excess{3};
  Multipoles drag{5};

  double angular_velocity = 0;

  /// log h + log(lapse) - log(Lorentz factor), which is uniform in the star.
  double potential = 0;

  /// In the units of the gas.
  double equatorial_radius = 0;

  Local at(double r, double cos_theta) const;

  /// The square of the gas's speed, at a distance from the axis.
  double speed_squared(const Local &metric, double from_axis) const;

  /// Positive in the star, and again far from it, where gas that turned with it would fly off.
  double log_enthalpy(const Local &metric, double from_axis) const;
};

enum class NoStar { sheds_mass, no_convergence };

/// The star with the given central density and ratio of polar to equatorial radius, by the method
/// of Hachisu (1986) and of Komatsu, Eriguchi and Hachisu (1989).
std::variant<RotatingField, NoStar>
self_consistent_field(const ColdCurve &curve, double central_density, double axis_ratio);
} // namespace wform
