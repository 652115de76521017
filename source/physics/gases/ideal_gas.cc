#include <wform/physics/recovery.h>

namespace wform
{
namespace
{
/// h = 1 + Gamma theta / (Gamma - 1). For Gamma <= 2 the sound speed itself has the splitting
/// property, and recovery reduces to a quartic.
class IdealGas : public Gas
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> index =
        section.declare<double>("Adiabatic index", "5/3", "Gamma, above 1 and at most 2.");
  };

  IdealGas(const Settings &settings, const Context &)
      : constants(settings.index()), kappa(1 / constants.inverse_kappa)
  {
    if (!(constants.gamma > 1 && constants.gamma <= 2))
      settings.index.reject("must be in (1, 2], where the gas is causal, but is " +
                            settings.index.text());
  }

  Enthalpy<double> enthalpy(const double density, const double pressure) const override
  {
    const double excess = kappa * pressure / density;
    return {excess, excess, -excess};
  }

  void recover(const std::size_t n, const StateArray<Simd> states,
               Primitive<Simd> *primitives) const override
  {
    recover_all<IdealRecovery>(constants, n, states, primitives);
  }

  void complete(const std::size_t n, Primitive<Simd> *primitives,
                const StateArray<Simd> states) const override
  {
    for (std::size_t i = 0; i < n; ++i) {
      Primitive<Simd> &u = primitives[i];
      const Simd excess = kappa * u.pressure / u.density;
      u.signal_speed_squared = (constants.gamma - 1) * excess / (1. + excess);
      states.set(i, conserved_state(u, excess));
    }
  }

  std::optional<double> adiabatic_index() const override { return constants.gamma; }
  bool depends_on_theta_alone() const override { return true; }

private:
  IdealRecovery<Simd>::Constants constants;
  double kappa;
};

const Registration<Gas, IdealGas> ideal_gas_plugin("ideal gas",
                                                   "h = 1 + Gamma / (Gamma - 1) p / rho.");
} // namespace
} // namespace wform
