#include <wform/problems/hot_atmosphere.h>
#include <wform/problems/roots.h>

#include <boost/math/interpolators/cubic_hermite.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include <cmath>

namespace wform
{
namespace
{
/// log rho and log p.
using IsentropePoint = std::array<double, 2>;

/// In log(h - 1). The error of the steps and of the splines is then about 1e-10 in a smooth gas.
constexpr double atmosphere_step = 0.005;

/// h - 1 falls like 1 / r, so these steps reach out to 5e8 radii of the star.
constexpr int outward_steps = 4000;

double log_excess_at(const double log_lapse)
{
  return std::log(std::expm1(-log_lapse));
}
} // namespace

HotAtmosphere::HotAtmosphere(const Gas &gas, const double density, const double log_lapse,
                             const double least_log_lapse)
{
  // Along an isentrope dp = rho dh, and dp / p is the adiabatic index times drho / rho.
  const auto equations = [&](const IsentropePoint &point, IsentropePoint &slopes, const double t) {
    const double theta = std::exp(point[1] - point[0]);
    const Enthalpy<double> h = gas.enthalpy(std::exp(point[0]), std::exp(point[1]));
    slopes[1] = std::exp(t) / theta;
    slopes[0] = slopes[1] * (theta - h.by_pressure) / h.by_density;
  };

  const double anchor = log_excess_at(log_lapse);
  const double log_theta = root_from(
      [&](const double x) {
        return std::log(gas.enthalpy(density, density * std::exp(x)).excess) - anchor;
      },
      anchor, -1, 7);
  const IsentropePoint start{std::log(density), std::log(density) + log_theta};

  // A gas with Gamma near 1 soon thins to the end of the range of doubles, where the walk ends.
  const auto walk = [&](const double step, const int n_steps) {
    std::vector<IsentropePoint> points{start};
    boost::numeric::odeint::runge_kutta4<IsentropePoint> stepper;
    for (int i = 0; i < n_steps; ++i) {
      IsentropePoint next = points.back();
      stepper.do_step(equations, next, anchor + i * step, step);
      if (!(std::abs(next[0]) < 600 && std::abs(next[1]) < 600))
        break;
      points.push_back(next);
    }
    return points;
  };
  std::vector<IsentropePoint> points = walk(-atmosphere_step, outward_steps);
  coolest = anchor - atmosphere_step * static_cast<double>(points.size() - 1);
  std::reverse(points.begin(), points.end());
  const std::vector<IsentropePoint> inner =
      walk(atmosphere_step,
           1 + static_cast<int>((log_excess_at(least_log_lapse) - anchor) / atmosphere_step));
  points.insert(points.end(), inner.begin() + 1, inner.end());
  if (points.size() < 2)
    throw InputError("the thin gas is out of the range of double precision");

  std::vector<double> places;
  std::array<std::vector<double>, 2> values;
  std::array<std::vector<double>, 2> slopes;
  for (const IsentropePoint &point : points) {
    places.push_back(coolest + atmosphere_step * static_cast<double>(places.size()));
    IsentropePoint slope;
    equations(point, slope, places.back());
    for (const unsigned int k : {0, 1}) {
      values[k].push_back(point[k]);
      slopes[k].push_back(slope[k]);
    }
  }
  hottest = places.back();

  using Spline = boost::math::interpolators::cubic_hermite<std::vector<double>>;
  log_density = Spline(std::vector<double>(places), std::move(values[0]), std::move(slopes[0]));
  log_pressure = Spline(std::move(places), std::move(values[1]), std::move(slopes[1]));
}

HotAtmosphere::Layer HotAtmosphere::at(const double log_lapse) const
{
  const double t = std::clamp(log_excess_at(log_lapse), coolest, hottest);
  return {std::exp(log_density(t)), std::exp(log_pressure(t))};
}
} // namespace wform
