#pragma once

#include <wform/spacetime/chart.h>

namespace wform
{
/// Fishbone and Moncrief's isentropic flow on circles about a hole, with l = u^t u_phi uniform.
class FishboneMoncrief
{
public:
  struct Values
  {
    /// log h, up to a constant.
    double potential;

    /// u^phi / u^t, the same in the coordinates of Boyer-Lindquist and Kerr-Schild.
    double angular_velocity;
  };

  /// The radius of the circular orbit of light that turns towards larger phi.
  static double photon_orbit(const BlackHole &hole);

  /// The l of a circular geodesic outside the photon orbit. It has one minimum.
  static double keplerian_l(const BlackHole &hole, double radius);

  FishboneMoncrief(const BlackHole &hole, const double l) : hole(hole), l(l) {}

  /// For a place outside the horizon and off the axis.
  Values at(const PolarPosition &position) const;

private:
  BlackHole hole;
  double l;
};
} // namespace wform
