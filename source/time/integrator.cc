// The Runge-Kutta methods.

#include <wform/time/integrator.h>

#include <numeric>

namespace wform
{
namespace
{
const std::vector<Integrator::ShuOsherStage> ssp_rk3_stages{
    {1, 0, 1. / 6}, {1. / 4, 1, 1. / 6}, {2. / 3, 0.5, 2. / 3}};

class ForwardEuler : public Integrator
{
public:
  void try_step(Stages &stages, const double dt) override
  {
    stages.advance(Stage::euler_step(current, dt).into(result_register).closing());
  }

  std::vector<ShuOsherStage> local_stages() const override { return {{1, 0, 1}}; }
};

/// Shu and Osher 1988; eq. (32) of Wu 2017.
class SspRk3 : public Integrator
{
public:
  bool repays_loans() const override { return true; }

  void try_step(Stages &stages, const double dt) override
  {
    stages.advance(Stage::euler_step(current, dt).into(result_register));
    finish_ssp_rk3(stages, dt);
  }

  std::vector<ShuOsherStage> local_stages() const override { return ssp_rk3_stages; }
};

/// SSPRK(10,4) of Ketcheson 2008: ten stages, each a forward Euler step of dt / 6.
class SspRk4 : public Integrator
{
public:
  unsigned int n_registers() const override { return 3; }
  bool repays_loans() const override { return true; }

  /// The least ratio of the CFL numbers in doc/time.md, which is that of DG at degree 1.
  double step_ratio() const override { return 3.35; }

  void try_step(Stages &stages, const double dt) override
  {
    constexpr Register stage = result_register;
    constexpr Register kept = 2;
    const double sixth = dt / 6;
    const auto step_from = [&](const unsigned int sixths, const Stage &how) {
      stages.prepare(stage, sixths * sixth);
      stages.advance(how);
    };
    const Stage euler = Stage::euler_step(stage, sixth);

    stages.advance(Stage::euler_step(current, sixth).into(stage));
    for (const unsigned int sixths : {1, 2, 3})
      step_from(sixths, euler);
    step_from(4, euler.weighted(9. / 10, current).into(kept));

    stages.combine(stage, current, {{4. / 9, kept}});
    for (const unsigned int sixths : {2, 3, 4, 5})
      step_from(sixths, euler);
    step_from(6, euler.weighted(3. / 5, kept).closing());
  }
};
} // namespace

std::vector<Register> Integrator::past_registers() const
{
  std::vector<Register> registers(2 * past.size());
  std::iota(registers.begin(), registers.end(), first_past_register);
  return registers;
}

void finish_ssp_rk3(Stages &stages, const double dt)
{
  for (auto stage = ssp_rk3_stages.begin() + 1; stage != ssp_rk3_stages.end(); ++stage) {
    stages.prepare(result_register, stage->delay * dt);
    const Stage next = Stage::euler_step(result_register, dt).weighted(stage->weight, current);
    stages.advance(stage + 1 == ssp_rk3_stages.end() ? next.closing() : next);
  }
}

std::unique_ptr<Integrator> make_forward_euler()
{
  return std::make_unique<ForwardEuler>();
}

std::unique_ptr<Integrator> make_ssp_rk3()
{
  return std::make_unique<SspRk3>();
}

std::unique_ptr<Integrator> make_ssp_rk4()
{
  return std::make_unique<SspRk4>();
}
} // namespace wform
