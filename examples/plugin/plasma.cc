// A gas: electrons, positrons and protons at one temperature. The light particles turn relativistic
// long before the protons do, so the adiabatic index falls from 5/3 to 4/3 in two steps.

#include <wform/plugin.h>

namespace
{
using namespace wform;

class Plasma : public GasLaw<Plasma>
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> protons = section.declare<double>(
        "Protons per electron", "1", "From 0 to 1. Positrons make up the rest of the charge.");
  };

  Plasma(const Settings &settings, const Context &)
  {
    const double protons = settings.protons();
    if (!(protons >= 0 && protons <= 1))
      settings.protons.reject("must be in [0, 1], but is " + settings.protons.text());

    // For each electron there are two particles.
    mean_mass = (2 - protons + protons * proton_mass) / 2;
    proton_share = protons * proton_mass / (2 * mean_mass);
  }

  /// Number is double or Simd.
  template <class Number>
  Enthalpy<Number> evaluate(const Number &density, const Number &pressure) const
  {
    const Number temperature = mean_mass * pressure / density;
    Number excess = 0.;
    Number slope = 0.;

    // Each species follows Ryu and Chattopadhyay's formula, and counts by its share of the mass.
    const auto add = [&](const double share, const Number &theta) {
      const Number s = theta / (3. * theta + 2.);
      excess += share * (4. * theta - 3. * s);
      slope += share * (4. * theta - 3. * s + 9. * s * s);
    };
    add(1 - proton_share, temperature);
    add(proton_share, temperature / proton_mass);
    return {excess, slope, -slope};
  }

  bool depends_on_theta_alone() const override { return true; }

private:
  /// Masses and temperatures are in units of the electron's mass.
  static constexpr double proton_mass = 1836.15267;
  double mean_mass;
  double proton_share;
};

const Registration<Gas, Plasma>
    plasma_plugin("plasma", "Electrons, positrons and protons at one temperature.");
} // namespace
