#pragma once

#include <wform/physics/gas.h>

namespace wform
{
/// The shock or fan that runs along x into a uniform state, in a gas with h = h(p / rho).
///
/// Motion along x is measured by the rapidity atanh(vx), which a boost only shifts, and which keeps
/// its digits at any Lorentz factor. Across the wave, h times the tangential four-velocity is
/// constant.
class RiemannWave
{
public:
  /// The state behind the wave, less the state ahead, in logarithms.
  struct Change
  {
    double log_theta;
    double log_pressure;

    /// Positive in the direction in which the wave runs.
    double rapidity;
  };

  /// `direction` is -1 for the left wave and 1 for the right. The gas must outlive the wave.
  RiemannWave(const Gas &gas, const Primitive<double> &ahead, double direction);

  /// The wave that changes log p by the given amount: a shock if that is positive.
  Change with_pressure(double log_pressure) const;

  /// The fan that ends in a vacuum, to rounding.
  const Change &to_vacuum() const { return isentrope.back(); }

  /// The state inside the fan `whole` whose characteristic has the given speed.
  Change in_fan(const Change &whole, double speed) const;

  double rapidity(const Change &change) const;
  Primitive<double> state(const Change &change) const;

  /// The speed of the wave's leading edge, which is the shock if there is one.
  double head_speed(const Change &change) const;

  /// The speed of the characteristic of this wave's family.
  double characteristic_speed(const Change &change) const;

private:
  struct Thermal
  {
    double theta;
    Enthalpy<double> h;
    double sound_squared;

    /// The square of the tangential four-velocity.
    double tangential_squared;
  };

  Thermal thermal(double log_theta) const;

  Change along_isentrope(const Change &from, double log_theta) const;
  Change shock(double log_theta) const;

  /// rho times the fall of h / rho across a shock, with rho the density ahead.
  double volume_loss(const Change &change) const;

  /// The state on the isentrope at which `excess`, which falls along it, is zero.
  Change find_on_isentrope(const std::function<double(const Change &)> &excess) const;

  const Gas *gas;
  Primitive<double> ahead;
  double direction;
  double theta_ahead;
  double excess_ahead;
  double rapidity_ahead;

  /// h times the four-velocity, without its x component.
  Point tangential_momentum;

  /// States at even steps of log theta, from the state ahead to the vacuum.
  std::vector<Change> isentrope;
};
} // namespace wform
