// The adiabatic, impulsive blast wave of Blandford and McKee (1976), in a medium whose density
// falls as r^-k. It is exact as the Lorentz factor of the gas grows without bound.

#include <wform/problems/requirements.h>
#include <wform/spacetime/chart.h>

#include <cmath>

namespace wform
{
namespace
{
/// As far as one point at that radius shows.
bool is_flat_at(const Spacetime &spacetime, const double radius)
{
  if (spacetime.black_hole() || !spacetime.is_stationary() || spacetime.is_made_by_the_gas())
    return false;
  const Metric<double> metric = spacetime.values(0, {{radius, 1, 0}})[0];
  return metric.lapse == 1 && metric.shift == Point{} && metric.spatial[0][0] == 1;
}

class BlandfordMcKee : public Problem
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> radius = section.measuring(Measure::length)
                                   .declare<double>("Shock radius", "1", "At the start.", {0});
    Parameter<double> lorentz_factor = section.declare<double>(
        "Lorentz factor", "10", "That of the shock at the start; at least 2.", {2});
    Parameter<double> density =
        section.measuring(Measure::density)
            .declare<double>("Density", "1", "That of the medium at the shock radius.", {0});
    Parameter<double> exponent = section.declare<double>(
        "Density exponent", "0",
        "k in the medium's density r^-k: 0 for a uniform one, 2 for a wind; below 3.", {0, 3});
    Parameter<double> temperature = section.declare<double>(
        "Temperature", "1e-6", "The medium's pressure over its density.", {0});
  };

  BlandfordMcKee(const Settings &settings, const Context &context)
      : chart(context.spacetime.chart()), first_radius(settings.radius.positive()),
        first_lorentz_squared(std::pow(settings.lorentz_factor(), 2)),
        density(settings.density.positive()), k(settings.exponent()),
        temperature(settings.temperature.positive()),
        first_age(first_radius * (1 + 1 / (2 * (4 - k) * first_lorentz_squared)))
  {
    if (!(settings.lorentz_factor() >= 2))
      settings.lorentz_factor.reject(
          "must be at least 2, as the solution is that of a relativistic shock");
    if (!(k >= 0 && k < 3))
      settings.exponent.reject("must be at least 0 and below 3, but is " +
                               settings.exponent.text());
    const unsigned int least_dimension = chart == Chart::spherical     ? 1
                                         : chart == Chart::cylindrical ? 2
                                                                       : 3;
    if (context.dimension < least_dimension || !is_flat_at(context.spacetime, first_radius))
      reject_context("blandford mckee",
                     "flat space that holds a sphere: 'minkowski spherical', 'minkowski "
                     "cylindrical' in 2D or 3D, or 'minkowski' in 3D");

    // Hot gas must have h = 4 p / rho, as radiation has. A percent lets Gamma be typed as 1.333.
    constexpr double hot = 1e4;
    if (std::abs(context.gas.enthalpy(density, hot * density).excess / (4 * hot) - 1) > 0.01)
      reject_context("blandford mckee",
                     "a gas whose adiabatic index is 4/3 when it is hot, such as "
                     "'taub mathews', or 'ideal gas' with Adiabatic index = 4/3");
  }

  Fluid fluid(const Point &x, const double time) const override
  {
    const Point place = cartesian_position(chart, x);
    const double r = std::sqrt(dot(place, place));
    const double age = first_age + time;
    const double shock_lorentz_squared = first_lorentz_squared * std::pow(age / first_age, k - 3);
    const double thinness = 2 * (4 - k) * shock_lorentz_squared;
    const double shock = age / (1 + 1 / thinness);
    if (r >= shock)
      return {medium(r), {0, 0, 0}, temperature * medium(r)};

    // chi is 1 at the shock, and grows inward. The solution's Lorentz factor serves as the
    // four-velocity, and r / shock brings the centre to rest. Neither changes it where it holds.
    const double chi = 1 + thinness * (1 - r / shock);
    const double u_over_r = std::sqrt(shock_lorentz_squared / (2 * chi)) / shock;
    const double lorentz = std::hypot(1., u_over_r * r);
    const double scale = medium(shock) * shock_lorentz_squared;
    const Point outward = radius_vector(chart, x);
    return {2 * scale * std::pow(chi, (2 * k - 7) / (4 - k)) / lorentz,
            scaled(u_over_r / lorentz, outward),
            2. / 3 * scale * std::pow(chi, (4 * k - 17) / (12 - 3 * k))};
  }

  bool is_steady() const override { return false; }

  std::optional<double> exact_density(const Point &x, const double time) const override
  {
    return fluid(x, time).density;
  }

private:
  double medium(const double r) const { return density * std::pow(r / first_radius, -k); }

  Chart chart;
  double first_radius;
  double first_lorentz_squared;
  double density;
  double k;
  double temperature;

  /// The time since the explosion, at the start of the run.
  double first_age;
};

const Registration<Problem, BlandfordMcKee>
    blandford_mckee_plugin("blandford mckee",
                           "The self-similar blast wave of a relativistic explosion.");
} // namespace
} // namespace wform
