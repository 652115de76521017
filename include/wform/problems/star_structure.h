#pragma once

// Cold stars in equilibrium, in isotropic coordinates.

#include <wform/physics/cold_curve.h>
#include <wform/spacetime/tov_star.h>

#include <memory>

namespace wform
{
/// A star that is symmetric about its axis and its equator, in the metric
///
///   ds^2 = -lapse^2 dt^2 + psi^4 (dr^2 + r^2 dtheta^2 + r^2 sin^2(theta) (dphi - drag dt)^2).
class StarStructure
{
public:
  struct Values
  {
    /// Both are zero outside the star.
    double density;
    double pressure;

    double psi;
    double log_lapse;
    double drag;
  };

  virtual ~StarStructure() = default;

  /// Anywhere in space.
  virtual Values at(double r, double cos_theta) const = 0;

  virtual double equatorial_radius() const = 0;

  /// dphi/dt of the gas.
  virtual double angular_velocity() const = 0;

  /// That of Arnowitt, Deser and Misner.
  virtual double mass() const = 0;
};

std::unique_ptr<StarStructure> make_static_star(TovStar star);

/// In uniform rotation, under the extended conformally flat equations. `axis_ratio` is the polar
/// radius over the equatorial one, in (0, 1]. Throws an InputError if there is no such star.
std::unique_ptr<StarStructure> make_rotating_star(std::shared_ptr<const ColdCurve> curve,
                                                  double central_density, double axis_ratio);
} // namespace wform
