#include <wform/base/text.h>
#include <wform/physics/description.h>
#include <wform/problems/problem.h>

#include <cmath>

namespace wform
{
State<double> problem_state(const Problem &problem, const Gas &gas, const Frame &frame,
                            const Point &x, const double time, const double composition)
{
  using Quantity = Problem::Quantity;
  const auto reject = [&](const Quantity quantity, const std::string &cause) {
    throw InputError(problem.parameter_for(quantity, x),
                     "at " + to_text(x) + (time > 0 ? " and t = " + to_text(time) : "") + " " +
                         cause);
  };

  const Fluid fluid = problem.fluid(x, time);
  if (!(std::isnormal(fluid.density) && fluid.density > 0))
    reject(Quantity::density, "the density is " + to_text(fluid.density) + "; it must be positive");
  if (!(std::isnormal(fluid.pressure) && fluid.pressure > 0))
    reject(Quantity::pressure,
           "the pressure is " + to_text(fluid.pressure) + "; it must be positive");

  const Point velocity = frame.to_frame(fluid.velocity);
  const double speed = std::sqrt(dot(velocity, velocity));
  if (!(speed < 1))
    reject(Quantity::velocity,
           "the speed is " + to_text(speed) + "; it must be below 1, the speed of light");

  const Primitive<double> u{fluid.density, velocity, fluid.pressure, (1 - speed) * (1 + speed), 0};
  const double excess = gas.enthalpy(u.density, u.pressure, composition).excess;
  const State<double> w = conserved_state(u, excess);
  if (!std::isfinite(w.energy()))
    reject(Quantity::pressure, "the energy density overflows");

  // E^2 - D^2 - m^2 = D^2 (e (2 + e) - theta^2 v^2), with no cancellation in a cold or fast gas.
  const double theta = u.pressure / u.density;
  const double e = excess - theta;
  const double d = w.mass() / w.energy();
  const double margin = d * e * d * (2 + e) - std::pow(d * theta * speed, 2);
  const double relative_q = margin / (1 + std::sqrt(std::max(1 - margin, 0.)));
  if (!(relative_q >= smallest_relative_q))
    reject(Quantity::pressure, "the gas is too cold for its speed: with p/rho = " + to_text(theta) +
                                   " and Lorentz factor " + to_text(w.mass() / u.density) +
                                   ", its heat is " + to_text(relative_q, 2) +
                                   " of its energy, and double precision cannot hold less than " +
                                   to_text(smallest_relative_q));
  return w;
}
} // namespace wform
