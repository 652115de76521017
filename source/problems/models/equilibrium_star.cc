#include <wform/base/text.h>
#include <wform/problems/requirements.h>
#include <wform/problems/roots.h>
#include <wform/problems/self_gravitating_problem.h>
#include <wform/problems/star_structure.h>
#include <wform/spacetime/chart.h>

#include <cmath>

namespace wform
{
namespace
{
/// A hot polytrope with h lapse = 1. At rest for the Eulerian observer, it is in equilibrium out to
/// infinity in any stationary, circular metric. That is exact if the gas is ideal at its density.
class ThinGas
{
public:
  /// It has the given density where the lapse has the given value.
  ThinGas(const Gas &gas, const double density, const double lapse)
      : reference_density(density), reference_excess(1 / lapse - 1)
  {
    const auto mismatch = [&](const double log_theta) {
      return gas.enthalpy(density, density * std::exp(log_theta)).excess - reference_excess;
    };
    // p / rho is below h - 1. The walk ends at e^-32 of that.
    reference_theta = std::exp(root_from(mismatch, std::log(reference_excess), -1, 5));
  }

  Fluid at(const double lapse) const
  {
    const double ratio = (1 / lapse - 1) / reference_excess;
    const double density =
        reference_density * std::pow(ratio, reference_excess / reference_theta - 1);
    return {density, {0, 0, 0}, density * reference_theta * ratio};
  }

private:
  double reference_density;
  double reference_excess;
  double reference_theta;
};

class EquilibriumStar : public SelfGravitatingProblem
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> central_density =
        section.declare<double>("Central density", "1.28e-3", "The rest-mass density at r = 0.");
    Parameter<double> constant = section.declare<double>(
        "Polytropic constant", "100", "K in p = K rho^Gamma, for the ideal gas.");
    Parameter<double> kick = section.declare<double>(
        "Kick", "0", "The radial speed at the equator's surface. It is linear in the radius.");
    Parameter<double> thin_density = section.declare<double>(
        "Thin gas density", "1e-8", "At the equator's surface, over the central density.");
  };

  EquilibriumStar(const Settings &settings, const Context &context)
      : settings(settings), chart(context.spacetime.chart()), kick(settings.kick()),
        star(solve(settings, context)),
        thin_gas(context.gas, settings.thin_density.positive() * settings.central_density(),
                 star->at(star->equatorial_radius(), 0).lapse)
  {
    if (!(std::abs(kick) < 1))
      settings.kick.reject("must be in (-1, 1), below the speed of light, but is " +
                           settings.kick.text());
    const StarStructure::Values center = star->at(0, 0);
    if (!(thin_gas.at(center.lapse).pressure < center.pressure))
      settings.thin_density.reject("is so large that the thin gas replaces the star");
  }

  /// The star ends where its pressure falls to that of the thin gas.
  Fluid fluid(const Point &x, double) const override
  {
    const StarStructure::Values values = values_at(x);
    const Fluid thin = thin_gas.at(values.lapse);
    if (values.pressure <= thin.pressure)
      return thin;

    const Point outward{x[0], chart == Chart::spherical ? 0 : x[1],
                        chart == Chart::cartesian ? x[2] : 0};
    const double expansion = kick / (star->equatorial_radius() * values.psi * values.psi);
    const double rotation = (star->angular_velocity() - values.drag) / values.lapse;
    return {values.density,
            sum(scaled(expansion, outward), scaled(rotation, rotation_vector(chart, x))),
            values.pressure};
  }

  double conformal_factor(const Point &x) const override { return values_at(x).psi; }

  std::optional<double> exact_density(const Point &x, double) const override
  {
    if (kick != 0)
      return {};
    return fluid(x, 0).density;
  }

  std::string parameter_for(const Quantity quantity, const Point &) const override
  {
    return (quantity == Quantity::velocity ? settings.kick : settings.thin_density).path();
  }

private:
  static std::unique_ptr<StarStructure> solve(const Settings &settings, const Context &context)
  {
    require_isotropic_coordinates(context, "equilibrium star");
    const double gamma = required_adiabatic_index(context, "equilibrium star");
    const double constant = settings.constant.positive();
    const double central_density = settings.central_density.positive();
    try {
      return make_static_star(TovStar(gamma, constant, central_density));
    } catch (const InputError &error) {
      settings.central_density.reject(error.what());
    }
  }

  StarStructure::Values values_at(const Point &x) const
  {
    const Point place = cartesian_position(chart, x);
    const double r = std::sqrt(dot(place, place));
    return star->at(r, r > 0 ? place[2] / r : 0);
  }

  Settings settings;
  Chart chart;
  double kick;
  std::unique_ptr<StarStructure> star;
  ThinGas thin_gas;
};

const Registration<Problem, EquilibriumStar> equilibrium_star_plugin(
    "equilibrium star", "A cold star in its own gravity, in isotropic coordinates, in thin gas.");
} // namespace
} // namespace wform
