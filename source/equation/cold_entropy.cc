#include <wform/equation/cold_entropy.h>
#include <wform/physics/admissible_set.h>

namespace wform
{
ColdEntropy::ColdEntropy(const EntropySettings &settings, const Gas &gas)
    : gas(gas), threshold(settings.threshold.positive())
{
  if (threshold > 0.1)
    settings.threshold.reject("must be at most 0.1, but is " + settings.threshold.text());
  if (!gas.depends_on_theta_alone())
    settings.carry.reject("needs a gas whose enthalpy depends on p / rho alone");

  // The cold limit of Gamma is off by about p / rho. The threshold keeps that small.
  constexpr double theta = 1e-8;
  const double kappa = gas.enthalpy(1, theta).by_pressure / theta;
  index = gas.adiabatic_index().value_or(kappa / (kappa - 1));
}

std::optional<State<double>> ColdEntropy::cold_state(const State<double> &w, const double entropy,
                                                     const double fall) const
{
  // In cold gas, E^2 - D^2 - m^2 is 2 e D^2 for the specific heat e, and m / E is the velocity.
  const Point velocity = scaled(1 / w.energy(), w.momentum());
  const double inverse_lorentz = w.mass() / w.energy();
  const double most = threshold * std::min(dot(velocity, velocity) / 2 + fall, 1.);
  if (!(cone_margin(w) < 2 * most * inverse_lorentz * inverse_lorentz))
    return {};

  // h = 1 is nearly right, and each pass gains a factor of the heat.
  const Point momentum = scaled(1 / w.mass(), w.momentum());
  State<double> cold = w;
  for (double h = 1, last = 0; std::abs(h - last) > 4 * ulp;) {
    const double density = w.mass() * h / std::sqrt(h * h + dot(momentum, momentum));
    const double pressure = std::pow(entropy * density, index);
    last = std::exchange(h, 1 + gas.enthalpy(density, pressure).excess);
    if (!(h - 1 - pressure / density < most))
      return {};
    cold[4] = w.mass() * std::sqrt(h * h + dot(momentum, momentum)) - pressure;
  }
  if (!(cone_margin(cold) > safe_margin))
    return {};
  return cold;
}
} // namespace wform
