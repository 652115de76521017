#pragma once

#include <vector>

namespace wform
{
/// Matter without heat, whose state follows from its density. Stars are built from it.
class ColdCurve
{
public:
  /// A state on the curve.
  struct Matter
  {
    double density;  ///< Of rest mass.
    double pressure; ///< It rises with the density, and vanishes with it.
    double energy;   ///< The specific internal energy e, so that h = 1 + e + p / rho.

    /// The integral of dp / (rho h) from zero pressure, which is log h where the curve is an
    /// isentrope. Its sum with the logarithm of the lapse is uniform in a static star.
    double log_enthalpy;
  };

  virtual ~ColdCurve() = default;

  /// At a positive density.
  virtual Matter at_density(double density) const = 0;

  /// The inverse of the above. Vacuum, with all members zero, unless the argument is positive.
  virtual Matter at_log_enthalpy(double log_enthalpy) const = 0;

  /// The densities at which the slope of the pressure jumps, in rising order.
  virtual std::vector<double> breaks() const { return {}; }
};
} // namespace wform
