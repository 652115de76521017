#include <wform/time/integrator.h>

namespace wform
{
Integrator Integrator::forward_euler()
{
  return Integrator({{1, 0}});
}

Integrator Integrator::ssp_rk3()
{
  return Integrator({{1, 0}, {1. / 4, 1}, {2. / 3, 1. / 2}});
}

double Integrator::try_step(Scheme &scheme, const double time, const double dt, Rates rates,
                            StepReport &report) const
{
  // The inflow goes through the same stages as the solution, so the two balance to rounding.
  double inflow = 0;
  for (std::size_t s = 0; s < stages.size(); ++s) {
    if (s > 0)
      rates = scheme.prepare(result, time + stages[s].time * dt, report);
    scheme.advance({result, s == 0 ? current : result, current, stages[s].weight, dt}, report);
    for (const BoundaryFlux &flux : rates.boundary_fluxes)
      inflow -= dt * flux.mass;
    inflow *= stages[s].weight;
  }
  return inflow;
}
} // namespace wform
