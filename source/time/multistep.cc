#include <wform/time/integrator.h>

namespace wform
{
namespace
{
/// The third-order method of four steps, for a varying step (Hadjimichael, Ketcheson, Loczi and
/// Nemeth 2016). With r the length of the last three steps over dt,
///
///   W' = (1 - b) (W + r / (r - 2) dt L) + b (W_old + r (r + 1) / (3 r + 2) dt L_old),
///   b = (3 r + 2) / r^3,
///
/// where W_old is three steps back. A limiter makes L depend on the step, so it is not L_old that
/// is kept, but the long Euler step that was taken then. The short one lies on the way to it.
///
/// Where the past does not serve, as at the start, it takes a step of SSP-RK3.
class SspMultistep : public Integrator
{
public:
  unsigned int n_registers() const override { return first_past_register + 2 * n_past; }
  bool keeps_past() const override { return true; }

  /// Just under the ratios of the CFL numbers of DG in doc/time.md.
  double step_ratio() const override { return 0.245; }

  /// The long Euler step must not exceed three times the offer.
  double preferred_step(const double offered) const override
  {
    const double longest = span() / (2 + span() / (3 * offered));
    return longest > offered / 2 ? std::min(longest, offered) : offered;
  }

  void try_step(Stages &stages, const double dt) override
  {
    const double r = span() / dt;
    const double old_euler_dt = (r + 1) / (3 + 2 / r) * dt;
    const bool has_past = r >= least_ratio && old_euler_dt <= past.back().euler_dt;

    tried = {dt, has_past ? r / (r - 2) * dt : 3 * dt};

    // With each Euler step corrected to its charges, so is any combination of them.
    stages.advance(Stage::euler_step(current, tried.euler_dt).into(euler).closing());
    if (!has_past) {
      stages.combine(result_register, current, {{1. / 3, euler}});
      finish_ssp_rk3(stages, dt);
      return;
    }

    const double b = (3 + 2 / r) / (r * r);
    const double share = old_euler_dt / past.back().euler_dt;
    const Register old = first_past_register + 2 * (n_past - 1);
    stages.combine(result_register, euler, {{b * (1 - share), old}, {b * share, old + 1}});
  }

  std::vector<std::pair<Register, Register>> accept() override
  {
    past.insert(past.begin(), tried);
    past.resize(std::min<std::size_t>(past.size(), n_past));

    // The start of this step and its Euler step move in, and push the others along.
    std::vector<std::pair<Register, Register>> swaps;
    for (Register r = first_past_register; r < n_registers(); r += 2)
      swaps.insert(swaps.end(), {{result_register, r}, {euler, r + 1}});
    return swaps;
  }

private:
  static constexpr unsigned int n_past = 3;
  static constexpr Register euler = 2;

  /// The r of the longest step that preferred_step() would shorten.
  static constexpr double least_ratio = 2.4;

  /// Zero until the past is complete.
  double span() const { return past.size() < n_past ? 0 : past[0].dt + past[1].dt + past[2].dt; }

  PastStep tried{};
};
} // namespace

std::unique_ptr<Integrator> make_ssp_multistep()
{
  return std::make_unique<SspMultistep>();
}
} // namespace wform
