#pragma once

#include <functional>

namespace wform
{
/// A slice of the collapse of a uniform ball of dust from rest (Oppenheimer and Snyder 1939), in
/// maximal slicing and isotropic coordinates (Petrich, Shapiro and Teukolsky 1985).
class DustCollapse
{
public:
  /// The ball starts with an areal radius above twice its mass. The time is that at infinity.
  ///
  /// The slices crowd towards a last one. Once doubles cannot tell them apart, the latest that they
  /// can stands for all. The ball's isotropic radius is then below 1e-7 of its mass.
  DustCollapse(double mass, double initial_radius, double time);

  /// At an isotropic radius. Zero outside the ball.
  double density(double r) const;

  /// The isotropic radius of the surface.
  double radius() const { return surface_radius; }

  /// The time on a clock at the center.
  double central_proper_time() const { return proper_time; }

private:
  double initial_density;
  double surface_radius;
  double proper_time;

  /// The conformal time of the dust, by r over the radius of the surface.
  std::function<double(double)> eta_at;
};
} // namespace wform
