#include <wform/base/text.h>
#include <wform/simulation/run_watch.h>

namespace wform
{
namespace
{
/// A step is short below this share of that of the waves.
constexpr double short_share = 0.1;

/// After a rejection the step grows by a tenth each time, so this many in a row are no passing
/// event: they would have let it grow by a factor of 10,000.
constexpr std::size_t most_short_steps = 100;
} // namespace

std::string RunWatch::cure_for_short_steps() const
{
  using Integrator = TimeSettings::Method;
  const Integrator integrator = settings.time.integrator();
  const SchemeSettings &scheme = settings.scheme;
  std::vector<std::string> changes;
  if (settings.time.step_rule() == StepRule::proved)
    changes.emplace_back("Time/Step rule = stable");
  if (integrator == Integrator::forward_euler || integrator == Integrator::ssp_multistep)
    changes.emplace_back("Time/Integrator = ssp rk3");
  if (scheme.method() == Method::dg && scheme.flux_limiting() != FluxLimiting::none)
    changes.emplace_back("Scheme/Flux limiter = none");
  if (!changes.empty())
    return "cold gas under a force keeps its step with " + join(changes, " and ");
  if (scheme.uses_zones())
    return "the truncation error exceeds the heat of the gas: refine the mesh, or use "
           "Scheme/Method = dg";
  return "the truncation error exceeds the heat of the gas, or a source changes it abruptly: "
         "refine the mesh there, or let any cooling end at a finite temperature";
}

void RunWatch::check_step(const TimeStepper &stepper)
{
  const Progress &progress = stepper.progress();
  const double share = stepper.next_step() / stepper.step_of_waves();
  short_steps = share < short_share ? short_steps + progress.stride : 0;
  if (short_steps >= most_short_steps && !std::exchange(has_warned_of_steps, true))
    console.warn("at t = " + to_text(progress.time) + " the time step is only " +
                 to_text(share, 2) + " of what the waves allow; " + cure_for_short_steps());
}
} // namespace wform
