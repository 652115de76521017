#include <wform/time/stages.h>

namespace wform
{
namespace
{
bool is_convex(const std::vector<Term> &terms)
{
  double rest = 1;
  for (const Term &term : terms) {
    rest -= term.weight;
    if (!(term.weight >= 0 && rest >= 0))
      return false;
  }
  return true;
}
} // namespace

void Stages::prepare(const Register source, const double delay)
{
  // Rounding must not take it past the end, beyond which a host need not know the metric.
  const double now = std::min(time + delay, end);
  discretization.set_time(now, report);
  discretization.scheme().prepare(source, now, report);
}

void Stages::advance(const Stage &stage)
{
  WFORM_ASSERT(stage.weight > 0 && stage.weight <= 1, "a stage is a convex combination");
  WFORM_ASSERT(stage.dt > 0 && std::isfinite(stage.dt), "an Euler step goes forward");
  BoundaryFlux change = inflows[stage.source];
  change.add(-stage.dt, discretization.scheme().advance(stage, report));
  change.add(-1, inflows[stage.base]);
  inflows[stage.target] = inflows[stage.base];
  inflows[stage.target].add(stage.weight, change);
  ++n_stages;
}

void Stages::combine(const Register target, const Register base, const std::vector<Term> &terms)
{
  WFORM_ASSERT(is_convex(terms), "the integrator is strong-stability-preserving");
  discretization.scheme().combine(target, base, terms, report);
  BoundaryFlux inflow = inflows[base];
  for (const Term &term : terms) {
    BoundaryFlux change = inflows[term.source];
    change.add(-1, inflows[base]);
    inflow.add(term.weight, change);
  }
  inflows[target] = inflow;
}
} // namespace wform
