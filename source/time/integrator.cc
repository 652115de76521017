// The Runge-Kutta methods.

#include <wform/time/integrator.h>

#include <numeric>

namespace wform
{
namespace
{
class ForwardEuler : public Integrator
{
public:
  void try_step(Stages &stages, const double dt) override
  {
    stages.advance({result_register, current, current, 1, dt});
  }
};

class SspRk3 : public Integrator
{
public:
  void try_step(Stages &stages, const double dt) override
  {
    stages.advance({result_register, current, current, 1, dt});
    finish_ssp_rk3(stages, dt);
  }
};

/// Ketcheson's method of ten stages, each a forward Euler step of dt / 6.
class SspRk4 : public Integrator
{
public:
  unsigned int n_registers() const override { return 3; }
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
    const Stage euler{stage, stage, stage, 1, sixth};

    stages.advance({stage, current, current, 1, sixth});
    for (const unsigned int sixths : {1, 2, 3})
      step_from(sixths, euler);
    step_from(4, {kept, stage, current, 9. / 10, sixth});

    stages.combine(stage, current, {{4. / 9, kept}});
    for (const unsigned int sixths : {2, 3, 4, 5})
      step_from(sixths, euler);
    step_from(6, {stage, stage, kept, 3. / 5, sixth});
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
  stages.prepare(result_register, dt);
  stages.advance({result_register, result_register, current, 1. / 4, dt});
  stages.prepare(result_register, dt / 2);
  stages.advance({result_register, result_register, current, 2. / 3, dt});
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
