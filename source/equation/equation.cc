#include <wform/base/text.h>
#include <wform/equation/equation.h>

namespace wform
{
Equation::Equation(const EquationSettings &settings, const unsigned int dimension,
                   const Spacetime &spacetime, const Gas &gas, const Problem &problem)
    : gas(gas), problem(problem), has_composition(gas.composition()),
      own_tracers(settings.tracers, gas, problem),
      own_source(settings.source.create({dimension, spacetime, gas, own_tracers.names()}))
{
  if (settings.entropy.carry())
    entropy.emplace(settings.entropy, gas);
  bounds.resize(own_tracers.names().size() + (entropy ? 1 : 0));
  reach = bounds;
}

void Equation::set_data(const Frame &frame, const Point &x, const double time,
                        const StateArray<double> states) const
{
  const std::size_t n_tracers = own_tracers.names().size();
  for (std::size_t k = 0; k < n_tracers; ++k)
    *states.scalar(k) = own_tracers.value(k, x, time);
  states.set(0, problem_state(problem, gas, frame, x, time, composition(states, 0)));
  if (entropy) {
    const Fluid fluid = problem.fluid(x, time);
    *states.scalar(n_tracers) = entropy->entropy(fluid.density, fluid.pressure);
  }
}

std::string Equation::name_of_scalar(const unsigned int k) const
{
  return k < own_tracers.names().size() ? "the tracer " + in_quotes(own_tracers.names()[k])
                                        : "the carried entropy";
}
} // namespace wform
