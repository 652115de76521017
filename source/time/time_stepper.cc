#include <wform/base/text.h>
#include <wform/time/time_stepper.h>

namespace wform
{
namespace
{
/// Both the stable and the proved step are strict bounds. A step takes this share of them.
constexpr double step_safety = 0.9;

/// By then the step has shrunk by a factor of 1e12 at the least.
constexpr unsigned int most_rejections = 40;

/// Above any failure's, so that the least share of all ranks tells if one has failed.
constexpr double share_of_success = 2;

double share_of(const StepReport &report)
{
  return report.failure ? report.failure->admissible_share : share_of_success;
}
} // namespace

Integrator choose_integrator(const TimeSettings &settings, const Method scheme,
                             const Spacetime &spacetime)
{
  using Choice = TimeSettings::Method;
  if (settings.integrator() == Choice::forward_euler && scheme == Method::dg)
    settings.integrator.reject("forward Euler is unstable with DG at any useful step");

  // Under a force, forward Euler takes heat from the gas in each step, until a cold gas allows no
  // step at all. The later stages of SSP-RK3 give that heat back.
  const bool euler_suffices = scheme == Method::lax_friedrichs && spacetime.is_trivial();
  const bool euler = settings.integrator() == Choice::automatic
                         ? euler_suffices
                         : settings.integrator() == Choice::forward_euler;
  return euler ? Integrator::forward_euler() : Integrator::ssp_rk3();
}

TimeStepper::TimeStepper(const Discretization &discretization, Integrator integrator,
                         const double step_factor)
    : discretization(discretization), integrator(std::move(integrator)), step_factor(step_factor),
      communicator(discretization.communicator())
{}

void TimeStepper::resume(const Progress &progress, const double step_ceiling)
{
  control = StepControl(step_ceiling);
  state = progress;
  if (!communicator.is_root()) {
    state.mass_inflow = 0;
    state.rounding_repairs = 0;
  }
}

void TimeStepper::initialize()
{
  communicator.together([&] {
    StepReport report;
    discretization.scheme().set_initial_data(report);
    if (report.failure)
      throw InputError("Problem/Model", "in the initial data, " + report.failure->message);
    state.rounding_repairs = report.rounding_repairs;
  });
}

void TimeStepper::prepare()
{
  StepReport report;
  rates = discretization.scheme().prepare(current, state.time, report);
  state.boundary_fluxes = rates.boundary_fluxes;
  state.rounding_repairs += report.rounding_repairs;
  state.extremes.include(report.extremes);

  const std::vector<double> worst = communicator.max({rates.inverse_step, -share_of(report)});
  if (-worst[1] != share_of_success)
    give_up(message_for(report, -worst[1]));
  rates.inverse_step = worst[0];
}

double TimeStepper::next_step() const
{
  return control.propose(step_factor * step_safety / rates.inverse_step);
}

void TimeStepper::step(const double stop)
{
  Scheme &scheme = discretization.scheme();
  scheme.set_register_count(Integrator::n_registers);
  for (;;) {
    const bool reaches_stop = next_step() >= stop - state.time;
    const double dt = reaches_stop ? stop - state.time : next_step();
    if (!(state.time + dt > state.time))
      give_up("the time step has fallen to " + to_text(dt) + ", too short to advance the time");

    StepReport report;
    const double inflow = integrator.try_step(scheme, state.time, dt, rates, report);
    const double share = -communicator.max(-share_of(report));

    if (share == share_of_success) {
      scheme.swap_registers(current, Integrator::result);
      control.accept();
      state.time = reaches_stop ? stop : state.time + dt;
      state.dt = dt;
      ++state.steps;
      state.point_stages += static_cast<double>(integrator.n_stages() * discretization.n_points());
      state.mass_inflow += inflow;
      state.rounding_repairs += report.rounding_repairs;
      state.extremes.include(report.extremes);
      return;
    }

    if (share == 0)
      give_up(message_for(report, share));
    ++state.rejected_steps;
    control.reject(dt, share);
    if (control.rejections_in_a_row() == most_rejections || state.time + next_step() == state.time)
      give_up(message_for(report, share) + ", even with a step of " + to_text(dt));
    prepare();
  }
}

std::string TimeStepper::message_for(const StepReport &report, const double share) const
{
  return communicator.first_text(share_of(report) == share ? report.failure->message : "");
}

void TimeStepper::give_up(const std::string &cause) const
{
  throw RunError("at t = " + to_text(state.time, 9) + ", after " + std::to_string(state.steps) +
                 " steps: " + cause);
}
} // namespace wform
