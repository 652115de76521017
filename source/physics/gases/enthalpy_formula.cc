#include <wform/physics/gases/enthalpy_formula.h>
#include <wform/physics/state.h>

#include <cmath>

namespace wform
{
namespace
{
/// The relative error that rounding may leave in a formula. A smaller one
/// would take rounding for a dependence on rho, and lower the joint.
constexpr double formula_rounding = 16 * ulp;

/// Where the search for the joint starts. The fit then reaches to theta = 1/16, still a cold gas.
constexpr double highest_joint = 0x1p-6;

/// Here the formula still gives nine digits of h - 1, so Newton's steps can fall to their
/// tolerance.
constexpr double lowest_joint = 0x1p-22;

/// f'(1), by central differences of fourth order.
template <class Function>
double slope_at_one(const Function &f)
{
  // Near the fifth root of rounding, where the errors of truncation and of rounding are alike.
  constexpr double step = 0x1p-9;
  return (8 * (f(1 + step) - f(1 - step)) - (f(1 + 2 * step) - f(1 - 2 * step))) / (12 * step);
}

/// From four values to their forward differences.
template <class Number>
void take_differences(std::array<Number, 4> &cubic)
{
  for (unsigned int order = 1; order < 4; ++order)
    for (unsigned int i = 3; i >= order; --i)
      cubic[i] -= cubic[i - 1];
}

/// The continuation below the joint, without its derivative by rho.
template <class Coefficient, class Number>
WFORM_INLINE Enthalpy<Number> continued(const std::array<Coefficient, 4> &cubic, const double joint,
                                        const Number &theta)
{
  // Newton's form of the cubic, and its slope by s.
  const Number s = theta * (1 / joint);
  Number value = cubic[3];
  Number slope = 0.;
  for (const unsigned int order : {3, 2, 1}) {
    slope = (value + (s - 1. * order) * slope) * (1. / order);
    value = cubic[order - 1] + (s - 1. * order) * value * (1. / order);
  }
  return {theta * value, theta * (value + s * slope), Number(0.)};
}

/// From 10^-`decades` to 10^`decades`.
std::vector<double> powers_of_ten(const int decades, const int per_decade)
{
  std::vector<double> values;
  for (int i = -decades * per_decade; i <= decades * per_decade; ++i)
    values.push_back(std::pow(10., static_cast<double>(i) / per_decade));
  return values;
}
} // namespace

EnthalpyFormula::EnthalpyFormula(const std::string &text)
    : expression(text, {"p", "rho", "theta"}), theta_alone(ignores_density()), joint(highest_joint)
{
  while (joint > lowest_joint && !continuation_is_faithful())
    joint /= 2;
  common_cubic = fit(1);

  std::vector<unsigned int> variables{0, 2};
  if (!theta_alone)
    variables.push_back(1);
  program = FormulaProgram::compile({expression}, variables);
}

// More samples find narrower faults, and lengthen the start of a run in proportion.
std::vector<double> EnthalpyFormula::sample_densities()
{
  return powers_of_ten(16, 2);
}

std::vector<double> EnthalpyFormula::sample_thetas()
{
  return powers_of_ten(14, 8);
}

double EnthalpyFormula::as_written(const double density, const double theta) const
{
  return expression({density * theta, density, theta});
}

void EnthalpyFormula::differentiate(const std::size_t n, const Simd *densities, const Simd *thetas,
                                    Enthalpy<Simd> *results) const
{
  if (program) {
    std::array<Simd, FormulaProgram::capacity> pressures;
    for (std::size_t i = 0; i < n; ++i)
      pressures[i] = densities[i] * thetas[i];
    program->run(n, {pressures.data(), densities, thetas}, 0);

    const std::vector<FormulaProgram::Column> &h = program->results();
    for (std::size_t i = 0; i < n; ++i) {
      const Simd through_p = pressures[i] * h[1][i];
      results[i] = {h[0][i] - 1., through_p + thetas[i] * h[2][i],
                    theta_alone ? Simd(0.) : through_p + densities[i] * h[3][i]};
    }
  }

  for (std::size_t i = 0; i < n; ++i) {
    Enthalpy<Simd> &h = results[i];
    const Simd is_known =
        program ? if_less(0. * (h.by_pressure + h.by_density), Simd(1.), Simd(1.), Simd(0.))
                : Simd(0.);
    for (unsigned int lane = 0; !all_positive(is_known) && lane < n_lanes; ++lane)
      if (is_known[lane] == 0) {
        const double density = densities[i][lane];
        const double theta = thetas[i][lane];
        h.excess[lane] = as_written(density, theta) - 1;
        h.by_pressure[lane] =
            slope_at_one([&](const double f) { return as_written(density, f * theta); });
        h.by_density[lane] = theta_alone ? 0 : slope_at_one([&](const double f) {
          return as_written(f * density, theta);
        });
      }
  }
}

void EnthalpyFormula::enthalpies(const std::size_t n, const Simd *densities, const Simd *thetas,
                                 Enthalpy<Simd> *results) const
{
  differentiate(n, densities, thetas, results);
  for (std::size_t i = 0; i < n; ++i) {
    Enthalpy<Simd> &h = results[i];
    if (any_positive(joint - thetas[i])) {
      Enthalpy<Simd> cold = continued(common_cubic, joint, thetas[i]);
      if (!theta_alone) {
        const Cubic<Simd> places{joint, 2 * joint, 3 * joint, 4 * joint};
        const Cubic<Simd> same_density{densities[i], densities[i], densities[i], densities[i]};
        std::array<Enthalpy<Simd>, 4> there;
        differentiate(there.size(), same_density.data(), places.data(), there.data());
        const auto continue_part = [&](Simd Enthalpy<Simd>::*part) {
          Cubic<Simd> cubic;
          for (unsigned int k = 0; k < 4; ++k)
            cubic[k] = there[k].*part / places[k];
          take_differences(cubic);
          return continued(cubic, joint, thetas[i]);
        };
        cold = continue_part(&Enthalpy<Simd>::excess);
        cold.by_density = continue_part(&Enthalpy<Simd>::by_density).excess;
      }
      for (const auto part :
           {&Enthalpy<Simd>::excess, &Enthalpy<Simd>::by_pressure, &Enthalpy<Simd>::by_density})
        h.*part = if_less(thetas[i], Simd(joint), cold.*part, h.*part);
    }

    // rho dh/drho at fixed p is that at fixed theta, less p dh/dp.
    h.by_density -= h.by_pressure;
  }
}

Enthalpy<double> EnthalpyFormula::enthalpy(const double density, const double theta) const
{
  const Simd densities = density;
  const Simd thetas = theta;
  Enthalpy<Simd> h{};
  enthalpies(1, &densities, &thetas, &h);
  return {h.excess[0], h.by_pressure[0], h.by_density[0]};
}

EnthalpyFormula::Cubic<double> EnthalpyFormula::fit(const double density) const
{
  Cubic<double> cubic{};
  for (unsigned int i = 0; i < 4; ++i) {
    const double theta = (i + 1) * joint;
    cubic[i] = (as_written(density, theta) - 1) / theta;
  }
  take_differences(cubic);
  return cubic;
}

bool EnthalpyFormula::ignores_density() const
{
  const std::vector<double> densities = sample_densities();
  for (const double theta : sample_thetas()) {
    const double h = as_written(1, theta);
    for (const double density : densities)
      if (!(std::abs(as_written(density, theta) - h) <= formula_rounding * h))
        return false;
  }
  return true;
}

bool EnthalpyFormula::continuation_is_faithful() const
{
  for (const double density : sample_densities()) {
    const Cubic<double> cubic = fit(density);
    for (int halvings = 1; std::ldexp(joint, -halvings) > ulp; ++halvings) {
      const double theta = std::ldexp(joint, -halvings);
      const double h = as_written(density, theta);
      if (!(std::abs(continued(cubic, joint, theta).excess - (h - 1)) <= formula_rounding * h))
        return false;
    }
  }
  return true;
}
} // namespace wform
