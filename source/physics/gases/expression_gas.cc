#include <wform/physics/gas_law.h>
#include <wform/physics/gases/conditions.h>

namespace wform
{
namespace
{
class ExpressionGas : public GasLaw<ExpressionGas>
{
public:
  struct Settings
  {
    Section section;
    Parameter<std::string> enthalpy = section.declare<std::string>(
        "Enthalpy", "1 + 5 * theta / 2",
        "The specific enthalpy h, rest mass included, in p, rho and theta = p / rho.");
  };

  ExpressionGas(const Settings &settings, const Context &) : formula(read(settings.enthalpy))
  {
    if (const std::optional<std::string> fault = broken_condition(formula))
      settings.enthalpy.reject(*fault);
  }

  Enthalpy<double> evaluate(const double density, const double pressure) const
  {
    return formula.enthalpy(density, pressure / density);
  }

  Enthalpy<Simd> evaluate(const Simd &density, const Simd &pressure) const
  {
    Enthalpy<Simd> all{Simd(0.), Simd(0.), Simd(0.)};
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      const Enthalpy<double> one = evaluate(density[lane], pressure[lane]);
      all.excess[lane] = one.excess;
      all.by_pressure[lane] = one.by_pressure;
      all.by_density[lane] = one.by_density;
    }
    return all;
  }

  bool depends_on_theta_alone() const override { return formula.depends_on_theta_alone(); }

private:
  static EnthalpyFormula read(const Parameter<std::string> &parameter)
  {
    try {
      return EnthalpyFormula(parameter());
    } catch (const InputError &error) {
      parameter.reject(error.what());
    }
  }

  EnthalpyFormula formula;
};

const Registration<Gas, ExpressionGas>
    expression_plugin("expression", "A formula for h(p, rho), which is checked at start-up.");
} // namespace
} // namespace wform
