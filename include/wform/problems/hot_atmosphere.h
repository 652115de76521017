#pragma once

#include <wform/physics/gas.h>

#include <functional>

namespace wform
{
/// The isentrope of a gas, as a function of h. With h lapse = 1 it is at rest in a static metric,
/// out to infinity, and so it serves as the thin gas around a star.
class HotAtmosphere
{
public:
  struct Layer
  {
    double density;
    double pressure;
  };

  /// It has the given density where the logarithm of the lapse is `log_lapse`, and reaches down to
  /// `least_log_lapse`. Both are negative.
  HotAtmosphere(const Gas &gas, double density, double log_lapse, double least_log_lapse);

  Layer at(double log_lapse) const;

private:
  /// The range of log(h - 1), and log rho and log p as functions of it.
  double coolest;
  double hottest;
  std::function<double(double)> log_density;
  std::function<double(double)> log_pressure;
};
} // namespace wform
