// The shocks and rarefactions of Pons, Marti and Mueller, J. Fluid Mech. 422, 125 (2000), restated
// in rapidities.

#include <wform/physics/description.h>
#include <wform/problems/riemann_wave.h>
#include <wform/problems/roots.h>

#include <boost/math/quadrature/gauss.hpp>

#include <cmath>
#include <complex>

namespace wform
{
namespace
{
/// Over this step of log theta, seven Gauss points integrate the isentrope to rounding.
constexpr double isentrope_step = 0.5;

/// The jump conditions hold fewer digits of the speed of a weaker shock than the sound speed does.
constexpr double weakest_shock = 1e-8;
} // namespace

RiemannWave::RiemannWave(const Gas &gas, const Primitive<double> &ahead, const double direction)
    : gas(&gas), ahead(ahead), direction(direction), theta_ahead(ahead.pressure / ahead.density),
      excess_ahead(gas.enthalpy(1, theta_ahead).excess)
{
  const Point u = scaled(1 / std::sqrt(ahead.inverse_lorentz_squared), ahead.velocity);
  rapidity_ahead = std::asinh(u[0] / std::hypot(1., u[1], u[2]));
  tangential_momentum = scaled(1 + excess_ahead, Point{0, u[1], u[2]});

  // The rapidity that a cold gas has yet to gain falls as sqrt(theta).
  const double coldest = 2 * std::log(ulp) - std::max(std::log(theta_ahead), 0.);
  isentrope.push_back({0, 0, 0});
  while (isentrope.back().log_theta > coldest)
    isentrope.push_back(
        along_isentrope(isentrope.back(), isentrope.back().log_theta - isentrope_step));
}

RiemannWave::Thermal RiemannWave::thermal(const double log_theta) const
{
  const double theta = theta_ahead * std::exp(log_theta);
  const Enthalpy<double> h = gas->enthalpy(1, theta);
  const Point u = scaled(1 / (1 + h.excess), tangential_momentum);
  return {theta, h, std::min(sound_speed_squared(h, theta), 1.), dot(u, u)};
}

// With c the sound speed and u the tangential four-velocity, dh = dp / rho and
//
//   d rapidity = dp / (rho h c) sqrt(1 + u^2 (1 - c^2)) / (1 + u^2).
RiemannWave::Change RiemannWave::along_isentrope(const Change &from, const double log_theta) const
{
  // The two integrands travel as one complex number, so that they share each call of the gas.
  const auto slopes = [&](const double x) {
    const Thermal s = thermal(x);
    const double factor =
        std::sqrt((1 + s.tangential_squared * (1 - s.sound_squared)) / s.sound_squared) /
        (1 + s.tangential_squared);
    return std::complex<double>(s.h.by_pressure / s.theta,
                                s.h.by_pressure / (1 + s.h.excess) * factor);
  };
  const double middle = (from.log_theta + log_theta) / 2;
  const double half = (log_theta - from.log_theta) / 2;
  const std::complex<double> gain =
      half * boost::math::quadrature::gauss<double, 7>::integrate(
                 [&](const double x) { return slopes(middle + half * x); });
  return {log_theta, from.log_pressure + gain.real(), from.rapidity + gain.imag()};
}

RiemannWave::Change
RiemannWave::find_on_isentrope(const std::function<double(const Change &)> &excess) const
{
  const auto after = std::partition_point(isentrope.begin() + 1, isentrope.end() - 1,
                                          [&](const Change &node) { return excess(node) > 0; });
  const Change &before = *(after - 1);
  return along_isentrope(
      before, root_between([&](const double x) { return excess(along_isentrope(before, x)); },
                           before.log_theta, after->log_theta));
}

double RiemannWave::volume_loss(const Change &change) const
{
  const double excess = thermal(change.log_theta).h.excess;
  const double expansion = std::expm1(change.log_theta - change.log_pressure);
  const double ratio = std::exp(change.log_theta - change.log_pressure);
  return std::max(excess_ahead - excess * ratio - expansion, 0.);
}

// Taub's adiabat, [h^2] = (h / rho ahead + h / rho behind) [p], is a quadratic in the relative rise
// of the pressure once theta is given.
RiemannWave::Change RiemannWave::shock(const double log_theta) const
{
  const Thermal s = thermal(log_theta);
  const double a = (1 + excess_ahead) * theta_ahead;
  const double jump = std::max(s.h.excess - excess_ahead, 0.) * (2 + s.h.excess + excess_ahead) / a;
  const double half_b = (1 + (1 + s.h.excess) * s.theta / a - jump) / 2;
  const double root = std::hypot(half_b, std::sqrt(jump));
  const double rise = half_b > 0 ? jump / (half_b + root) : root - half_b;
  Change change{log_theta, std::log1p(rise), 0};

  // The balance of energy, in the frame in which the gas ahead has no motion along x.
  const double push = theta_ahead * rise;
  const double momentum =
      std::sqrt(push) * std::sqrt(volume_loss(change) + push / (1 + thermal(0).tangential_squared));
  change.rapidity = std::asinh(momentum / ((1 + s.h.excess) * std::sqrt(1 + s.tangential_squared)));
  return change;
}

RiemannWave::Change RiemannWave::with_pressure(const double log_pressure) const
{
  if (log_pressure <= 0)
    return find_on_isentrope([&](const Change &c) { return c.log_pressure - log_pressure; });

  // A shock compresses, so theta rises by less than p.
  return shock(root_between([&](const double x) { return shock(x).log_pressure - log_pressure; }, 0,
                            log_pressure));
}

RiemannWave::Change RiemannWave::in_fan(const Change &whole, const double speed) const
{
  if (direction * (speed - characteristic_speed(whole)) <= 0)
    return whole;
  return find_on_isentrope(
      [&](const Change &c) { return direction * (characteristic_speed(c) - speed); });
}

double RiemannWave::rapidity(const Change &change) const
{
  return rapidity_ahead + direction * change.rapidity;
}

Primitive<double> RiemannWave::state(const Change &change) const
{
  const Thermal s = thermal(change.log_theta);
  const double lorentz = std::sqrt(1 + s.tangential_squared) * std::cosh(rapidity(change));
  Point velocity = scaled(1 / ((1 + s.h.excess) * lorentz), tangential_momentum);
  velocity[0] = std::tanh(rapidity(change));
  return {ahead.density * std::exp(change.log_pressure - change.log_theta), velocity,
          ahead.pressure * std::exp(change.log_pressure), 1 / (lorentz * lorentz), s.sound_squared};
}

double RiemannWave::head_speed(const Change &change) const
{
  if (change.log_pressure < weakest_shock)
    return characteristic_speed(isentrope.front());
  const double push = theta_ahead * std::expm1(change.log_pressure);
  const double relative =
      std::asinh(std::sqrt(push / (volume_loss(change) * (1 + thermal(0).tangential_squared))));
  return std::tanh(rapidity_ahead + direction * relative);
}

double RiemannWave::characteristic_speed(const Change &change) const
{
  const Thermal s = thermal(change.log_theta);
  const double relative =
      std::asinh(std::sqrt(s.sound_squared / ((1 - s.sound_squared) * (1 + s.tangential_squared))));
  return std::tanh(rapidity(change) + direction * relative);
}
} // namespace wform
