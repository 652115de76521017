#pragma once

// A problem with its spacetime and gas, and how well it solves the equations.

#include <wform/physics/description.h>
#include <wform/problems/problem.h>

#include "support.h"

namespace wform::test
{
/// A plugin's name, and then its settings.
using PluginText = std::vector<std::string>;

struct ProblemSetup
{
  ProblemSetup(const PluginText &problem_text, const PluginText &spacetime_text,
               const std::string &gas_name, const unsigned int dimension = 3)
      : spacetime(make<Spacetime>(spacetime_text[0],
                                  {spacetime_text.begin() + 1, spacetime_text.end()}, {dimension})),
        gas(make_gas(gas_name)),
        problem(make<Problem>(problem_text[0], {problem_text.begin() + 1, problem_text.end()},
                              {dimension, *spacetime, *gas}))
  {}

  Frame frame(const Point &x, const double t = 0) const
  {
    return make_frames(*spacetime, t, {x})[0];
  }

  /// W for `k` = 0, and H^k otherwise.
  State<double> current(const unsigned int k, const Point &x, const double t) const
  {
    const Frame here = frame(x, t);
    const State<double> w = problem_state(*problem, *gas, here, x, t);
    if (k == 0)
      return here.volume * w;
    Point covector{};
    covector[k - 1] = 1;
    return flux(w, recover(*gas, w), here.direction(covector));
  }

  /// The largest component of dW/dt + div H - S, by differences of fourth order, over the largest
  /// of its terms.
  double imbalance(const Point &x, const double t = 0) const
  {
    constexpr double step = 1e-3;
    const Frame here = frame(x, t);
    const State<double> w = problem_state(*problem, *gas, here, x, t);
    const Connection<double> connection = make_connection(spacetime->evaluate(t, {x})[0], here);

    State<double> total = -here.volume * source(w, recover(*gas, w), connection);
    double scale = largest(total);
    for (unsigned int k = 0; k < 4; ++k) {
      const auto shifted = [&](const double steps) {
        Point y = x;
        double time = t;
        (k == 0 ? time : y[k - 1]) += steps * step;
        return current(k, y, time);
      };
      const State<double> slope =
          1 / (12 * step) * (8. * (shifted(1) - shifted(-1)) - (shifted(2) - shifted(-2)));
      total = total + slope;
      scale = std::max(scale, largest(slope));
    }
    return largest(total) / scale;
  }

  static double largest(const State<double> &w)
  {
    double result = 0;
    for (const double value : w.values)
      result = std::isnan(value) ? value : std::max(result, std::abs(value));
    return result;
  }

  std::unique_ptr<Spacetime> spacetime;
  std::unique_ptr<Gas> gas;
  std::unique_ptr<Problem> problem;
};

/// The message with which a set-up is refused.
inline std::string refusal(const PluginText &problem, const PluginText &spacetime,
                           const std::string &gas, const unsigned int dimension = 3)
{
  return input_error_of([&] { return ProblemSetup(problem, spacetime, gas, dimension); });
}

/// The point with the given radius and angles, which in Cartesian coordinates are those of flat
/// space.
inline Point place_in(const Chart chart, const double r, const double theta, const double phi)
{
  if (chart == Chart::spherical)
    return {r, theta, phi};
  return scaled(
      r, Point{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta)});
}
} // namespace wform::test
