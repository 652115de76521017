#pragma once

namespace wform
{
/// Michel's steady, transonic, spherical accretion of a polytrope p = K rho^Gamma.
class MichelFlow
{
public:
  struct Values
  {
    double density;
    double pressure;

    /// The contravariant radial four-velocity, which is negative.
    double radial_velocity;

    /// -u_t
    double specific_energy;
  };

  /// The sonic radius must exceed this, or no temperature gives the sound speed that it needs.
  static double least_sonic_radius(double mass, double gamma);

  MichelFlow(double mass, double gamma, double polytropic_constant, double sonic_radius);

  /// Whether the gas comes from infinity, as at() assumes. For Gamma > 5/3 it does so only if the
  /// sonic radius is small.
  bool is_unbound() const { return bernoulli > 1; }

  Values at(double radius) const;

private:
  double mass;
  double polytropic_index;
  double polytropic_constant;
  double sonic_radius;
  double sonic_temperature;

  /// -h u_t
  double bernoulli;
};
} // namespace wform
