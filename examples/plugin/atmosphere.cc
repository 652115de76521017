// A problem: gas at rest under gravity, with the same theta = p / rho everywhere. The balance
// dp = -rho h d(ln lapse) then gives rho = lapse^(-h / theta), in any static spacetime.

#include <wform/plugin.h>

#include <cmath>

namespace
{
using namespace wform;

class Atmosphere : public Problem
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> theta = section.declare<double>("Temperature", "0.1", "p / rho.");
  };

  Atmosphere(const Settings &settings, const Context &context)
      : spacetime(context.spacetime), theta(settings.theta.positive()),
        exponent(-(1 + context.gas.enthalpy(1, theta).excess) / theta)
  {
    if (!context.gas.depends_on_theta_alone())
      throw InputError("Problem/Model",
                       "'atmosphere' needs a gas whose h depends on p / rho alone");
  }

  Fluid fluid(const Point &x, const double time) const override
  {
    const Metric<double> metric = spacetime.evaluate(time, {x})[0].value;
    if (dot(metric.shift, metric.shift) != 0)
      throw InputError("Problem/Model", "'atmosphere' needs a spacetime without a shift");
    const double density = std::pow(metric.lapse, exponent);
    return {density, {0, 0, 0}, theta * density};
  }

  std::optional<double> exact_density(const Point &x, const double time) const override
  {
    return fluid(x, time).density;
  }

private:
  const Spacetime &spacetime;
  double theta;
  double exponent;
};

const Registration<Problem, Atmosphere>
    atmosphere_plugin("atmosphere", "Gas at rest at one temperature, with rho = 1 at lapse 1.");
} // namespace
