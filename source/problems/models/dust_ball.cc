#include <wform/base/text.h>
#include <wform/problems/requirements.h>
#include <wform/problems/self_gravitating_problem.h>
#include <wform/spacetime/chart.h>

#include <cmath>

namespace wform
{
namespace
{
class DustBall : public SelfGravitatingProblem
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> mass = section.declare<double>("Mass", "1", "The gravitational mass M.");
    Parameter<double> radius =
        section.declare<double>("Areal radius", "10", "Of the ball at rest; above 2 M.");
    Parameter<double> pressure = section.declare<double>(
        "Pressure", "1e-9", "Uniform, in the thin gas too; over the ball's density.");
    Parameter<double> thin_density =
        section.declare<double>("Thin gas density", "1e-8", "Uniform; over the ball's density.");
  };

  DustBall(const Settings &settings, const Context &context)
      : chart(context.spacetime.chart()), mass(settings.mass.positive()),
        areal(settings.radius.positive()),
        radius((areal - mass + std::sqrt(areal * (areal - 2 * mass))) / 2),
        density(3 * mass / (4 * pi * areal * areal * areal)),
        pressure(settings.pressure.positive() * density),
        thin(settings.thin_density.positive() * density)
  {
    require_isotropic_coordinates(context, "dust ball");
    if (!(areal > 2 * mass))
      settings.radius.reject("must exceed twice the mass, but is " + settings.radius.text());
  }

  Fluid fluid(const Point &x, double) const override
  {
    return {distance(x) < radius ? density : thin, {0, 0, 0}, pressure};
  }

  double conformal_factor(const Point &x) const override
  {
    const double r = distance(x);
    const double half = mass / (2 * radius);
    return r < radius ? std::sqrt(std::pow(1 + half, 3) / (1 + half * std::pow(r / radius, 2)))
                      : 1 + mass / (2 * r);
  }

private:
  double distance(const Point &x) const
  {
    const Point place = cartesian_position(chart, x);
    return std::sqrt(dot(place, place));
  }

  Chart chart;
  double mass;
  double areal;
  double radius;
  double density;
  double pressure;
  double thin;
};

const Registration<Problem, DustBall>
    dust_ball_plugin("dust ball",
                     "A uniform ball of dust that collapses from rest, in isotropic coordinates.");
} // namespace
} // namespace wform
