#include <wform/time/time_settings.h>

namespace wform
{
std::unique_ptr<Integrator> choose_integrator(const TimeSettings &settings, const Method scheme,
                                              const Spacetime &spacetime)
{
  using Choice = TimeSettings::Method;
  const Choice choice = settings.integrator();
  if (choice == Choice::forward_euler && scheme != Method::lax_friedrichs)
    settings.integrator.reject("forward Euler is unstable with DG, finite volumes and finite "
                               "differences at any useful step");
  if (choice == Choice::ssp_rk4)
    return make_ssp_rk4();
  if (choice == Choice::ssp_multistep)
    return make_ssp_multistep();

  // Under a force, forward Euler takes heat from the gas in each step, until a cold gas allows no
  // step at all. The later stages of SSP-RK3 give that heat back.
  const bool euler_suffices = scheme == Method::lax_friedrichs && spacetime.is_trivial();
  const bool euler = choice == Choice::automatic ? euler_suffices : choice == Choice::forward_euler;
  return euler ? make_forward_euler() : make_ssp_rk3();
}
} // namespace wform
