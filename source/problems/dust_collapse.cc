// The ball is the part chi < chi_0 of a closed Friedmann universe,
//
//   ds^2 = a^2 (-deta^2 + dchi^2 + sin^2(chi) dOmega^2),   a = a_0 cos^2(eta / 2),
//
// in Schwarzschild's spacetime. A slice is followed from the center to infinity, which tells its
// time and the scale of its isotropic radius r. The unit of length is the mass. Steps are fixed, so
// that the time is a smooth function of the central eta.

#include <wform/base/vector.h>
#include <wform/problems/dust_collapse.h>
#include <wform/problems/roots.h>

#include <boost/math/interpolators/cubic_hermite.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include <cmath>
#include <optional>

namespace wform
{
namespace
{
using SliceState = std::array<double, 3>;
using SliceStepper = boost::numeric::odeint::runge_kutta4<SliceState>;

struct MaximalSlice
{
  double time = 0;
  double radius = 0;

  /// Inside the ball: r over that of the surface, eta, and its slope.
  std::vector<double> places;
  std::vector<double> etas;
  std::vector<double> slopes;
};

/// Fills the lists. Returns u, the slope of eta by chi as a four-velocity, at the surface.
double cross_ball(const double chi_0, const double central_eta, MaximalSlice &slice)
{
  // For eta, u and log(r / tan(chi / 2)). The equation of u says that the volume is extremal.
  const auto equations = [](const SliceState &state, SliceState &rates, const double chi) {
    const double u = state[1];
    const double gamma = std::hypot(1., u);
    const double contraction = std::tan(state[0] / 2);
    rates = chi > 0 ? SliceState{u / gamma, 3 * gamma * contraction - 2 * u / std::tan(chi),
                                 (1 / gamma - 1) / std::sin(chi)}
                    : SliceState{0, contraction, 0};
  };

  // With this many, the density is good to about 1e-9.
  constexpr unsigned int n_steps = 1000;
  SliceState state{central_eta, 0, 0};
  SliceStepper stepper;
  for (unsigned int i = 0; i <= n_steps; ++i) {
    const double chi = chi_0 * i / n_steps;
    slice.places.push_back(std::tan(chi / 2) * std::exp(state[2]));
    slice.etas.push_back(state[0]);
    slice.slopes.push_back(state[1] * (1 + std::cos(chi)) * std::exp(-state[2]));
    if (i < n_steps)
      stepper.do_step(equations, state, chi, chi_0 / n_steps);
  }
  const double surface = slice.places.back();
  for (unsigned int i = 0; i <= n_steps; ++i) {
    slice.places[i] /= surface;
    slice.slopes[i] *= surface;
  }
  return state[1];
}

/// The slice through the center at the given eta, unless it ends in the singularity.
std::optional<MaximalSlice> maximal_slice(const double initial_radius, const double central_eta)
{
  const double chi_0 = std::asin(std::sqrt(2 / initial_radius));
  MaximalSlice slice;
  const double u = cross_ball(chi_0, central_eta, slice);
  if (!std::all_of(slice.etas.begin(), slice.etas.end(), [](const double x) { return x < pi; }))
    return {};

  // Outside, the areal radius R and the advanced time v change with the proper length as
  //   R'^2 = 1 - 2 / R + C^2 / R^4,   v' = 1 / (R' + C / R^2).
  const double eta = slice.etas.back();
  const double gamma = std::hypot(1., u);
  const double areal = initial_radius * std::pow(std::cos(eta / 2), 2);
  const double infall = std::tan(eta / 2) * std::sin(chi_0);
  const double c = areal * areal * (gamma * infall - u * std::cos(chi_0));
  const double b = 1 / std::tan(chi_0);

  // R, R' and v - R, by log r.
  SliceState state{areal, gamma * std::cos(chi_0) - u * infall,
                   4 * std::log(b * std::cos(eta / 2) + std::sin(eta / 2)) +
                       2 * b * (eta + initial_radius / 4 * (eta + std::sin(eta)))};
  const auto equations = [c](const SliceState &now, SliceState &rates, double) {
    const double r = now[0];
    const double k = c / (r * r);
    rates = {r * now[1], 1 / r - 2 * k * k, (2 - r * k * (k + now[1])) / (now[1] + k)};
  };

  // The errors of the step and of the finite reach are each below 1e-7 of the time of collapse.
  constexpr double step = 0.005;
  const double reach = 1e4 * initial_radius;

  // A slice that lingers for longer in the throat is the last one, to rounding.
  constexpr double longest = 40;
  double length = 0;
  for (SliceStepper stepper; !(state[0] > reach); length += step) {
    // A slice that heads inwards within R = 3/2 never turns.
    if (!((state[0] > 1.5 || state[1] > 0) && length < longest))
      return {};
    stepper.do_step(equations, state, length, step);
  }

  const double far = state[0];
  slice.time = state[2] - 2 * std::log(far / 2 - 1) - c / far;
  slice.radius = (far - 1 + std::sqrt(far * (far - 2))) / 2 * std::exp(-length);
  return slice;
}
} // namespace

DustCollapse::DustCollapse(const double mass, const double initial_radius, const double time)
    : initial_density(3 * mass / (4 * pi * std::pow(initial_radius, 3)))
{
  // The search tries slices that do not exist, so it keeps the nearest one that does.
  const double wanted = time / mass;
  MaximalSlice best = maximal_slice(initial_radius / mass, 0).value();
  const auto lateness = [&](const double central_eta) {
    const std::optional<MaximalSlice> slice = maximal_slice(initial_radius / mass, central_eta);
    if (!slice)
      return pi / 2;
    if (std::abs(slice->time - wanted) < std::abs(best.time - wanted))
      best = *slice;
    return std::atan(slice->time - wanted);
  };
  if (time > 0)
    root_between(lateness, 0, pi);

  surface_radius = mass * best.radius;
  proper_time =
      std::sqrt(std::pow(initial_radius, 3) / (8 * mass)) * (best.etas[0] + std::sin(best.etas[0]));
  eta_at = boost::math::interpolators::cubic_hermite<std::vector<double>>(
      std::move(best.places), std::move(best.etas), std::move(best.slopes));
}

double DustCollapse::density(const double r) const
{
  return r < surface_radius
             ? initial_density / std::pow(std::cos(eta_at(r / surface_radius) / 2), 6)
             : 0;
}
} // namespace wform
