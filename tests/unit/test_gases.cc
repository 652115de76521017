// The enthalpy of each gas, and the examination of a user's gas.

#include <wform/physics/description.h>

#include "support.h"

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
using Wide = boost::multiprecision::cpp_bin_float_50;
using WideEnthalpy = Wide (*)(const Wide &density, const Wide &theta);

Wide wide_taub_mathews(const Wide &, const Wide &theta)
{
  return 5 * theta / 2 + sqrt(1 + 9 * theta * theta / 4);
}

Wide wide_ryu_chattopadhyay(const Wide &, const Wide &theta)
{
  return 2 * (6 * theta * theta + 4 * theta + 1) / (3 * theta + 2);
}

Wide wide_sokolov(const Wide &, const Wide &theta)
{
  return 2 * theta + sqrt(1 + 4 * theta * theta);
}

/// Compares h - 1 and both derivatives with `exact`, evaluated to 50 digits.
void expect_enthalpy(const std::string &name, const WideEnthalpy exact,
                     const double value_tolerance, const double slope_tolerance)
{
  SCOPED_TRACE(name);
  const auto gas = make_gas(name);
  const Wide step = 1e-15;
  const Wide up = 1 + step;
  const Wide down = 1 - step;
  Random random(1);
  for (int i = -140; i <= 140; ++i) {
    const double density = random.log_uniform(1e-3, 1e3);
    const double pressure = density * std::pow(10., i / 10.);
    const Enthalpy<double> h = gas->enthalpy(density, pressure);

    const Wide rho = density;
    const Wide theta = pressure / rho;
    const Wide excess = exact(rho, theta) - 1;
    const Wide by_pressure = (exact(rho, theta * up) - exact(rho, theta * down)) / (2 * step);
    const Wide by_density =
        (exact(rho * up, theta / up) - exact(rho * down, theta / down)) / (2 * step);
    ASSERT_NEAR(h.excess / static_cast<double>(excess), 1, value_tolerance) << i;
    ASSERT_NEAR(h.by_pressure / static_cast<double>(by_pressure), 1, slope_tolerance) << i;
    ASSERT_NEAR(h.by_density / static_cast<double>(by_density), 1, slope_tolerance) << i;
  }
}

TEST(Gases, KeepTheirDigitsAtAllTemperatures)
{
  expect_enthalpy("taub-mathews", wide_taub_mathews, 4 * ulp, 4 * ulp);
  expect_enthalpy("ryu-chattopadhyay", wide_ryu_chattopadhyay, 4 * ulp, 4 * ulp);
  expect_enthalpy("sokolov", wide_sokolov, 4 * ulp, 4 * ulp);
}

TEST(Gases, AFormulaKeepsMostOfItsDigitsInAColdGas)
{
  expect_enthalpy("h=2.5 * theta + sqrt(1 + 2.25 * theta^2)", wide_taub_mathews, 1e-11, 1e-9);
  expect_enthalpy("h=2 * (6 * theta^2 + 4 * theta + 1) / (3 * theta + 2)", wide_ryu_chattopadhyay,
                  1e-11, 1e-9);
  expect_enthalpy("h=2 * p / rho + sqrt(1 + 4 * (p / rho)^2)", wide_sokolov, 1e-11, 1e-9);
  expect_enthalpy(
      "h=1 + theta * (3 + 1 / (1 + rho))",
      [](const Wide &rho, const Wide &theta) -> Wide { return 1 + theta * (3 + 1 / (1 + rho)); },
      1e-11, 1e-9);
}

TEST(Gases, AFormulaKeepsAFeatureAtALowTemperature)
{
  // Like electrons among protons, part of this gas turns relativistic at theta = 1e-3.
  expect_enthalpy(
      "h=1 + theta * (2.5 + 750 * theta / (1 + 1000 * theta))",
      [](const Wide &, const Wide &theta) -> Wide {
        return 1 + theta * (2.5 + 750 * theta / (1 + 1000 * theta));
      },
      1e-8, 1e-6);
}

TEST(Gases, KnowWhetherTheyDependOnThetaAlone)
{
  for (const char *name : {"ideal-2", "taub-mathews", "ryu-chattopadhyay", "sokolov",
                           "h=1 + 4 * theta", "h=(rho + 4 * p) / rho"})
    EXPECT_TRUE(make_gas(name)->depends_on_theta_alone()) << name;
  EXPECT_FALSE(make_gas("h=1 + theta * (3 + 1 / (1 + rho))")->depends_on_theta_alone());
}

TEST(Gases, CompleteIsTheReverseOfRecover)
{
  for (const std::string &name : all_gases()) {
    const auto gas = make_gas(name);
    Primitive<Simd> u{2., {0.6, 0., 0.}, 3., 0.64, 0.};
    std::array<Simd, n_components> state;
    gas->complete(1, &u, {state.data(), 1});
    const Primitive<double> found = recover(*gas, get_lane(State<Simd>{state}, 0));
    EXPECT_NEAR(found.pressure, 3, 1e-12) << name;
    EXPECT_NEAR(found.signal_speed_squared, u.signal_speed_squared[0], 1e-10) << name;
  }
}

TEST(Gases, BorderlineFormulasAreAccepted)
{
  for (const char *name : {"h=1 + 2 * theta", "h=(rho + 2 * p) / rho", "h=1 + 1001 * theta",
                           "h=1 + theta * (2 + 1 / (1 + rho))", "h=1 + 4 * theta + sqrt(theta)"})
    EXPECT_EQ(input_error_of([&] { make_gas(name); }), "no error") << name;
}

TEST(Gases, AFaultyFormulaIsRefusedWithItsCause)
{
  const std::map<std::string, std::string> causes{
      {"4 * theta", "cold limit"},
      {"1.001 + 4 * theta", "cold limit"},
      {"1 + 1.999 * theta", "kinetic theory"},
      {"1 + 4 * theta / (1 + 1e-9 * theta)", "kinetic theory"},
      {"1 + theta * (3 + rho^2)", "thermal expansion"},
      {"1 + theta * (2 + 7 / (1 + theta^2))", "causality"},
      {"1 + theta * (2 + 10 / (1 + theta^2))", "causality"},
      {"1 + 4 * theta + 0 * sqrt(1e6 - theta)", "finite"}};
  for (const auto &entry : causes) {
    const std::string message = input_error_of([&] { make_gas("h=" + entry.first); });
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "expression/Enthalpy", message);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, entry.second, message);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "at rho = ", message);
  }
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "expression/Enthalpy: cannot read",
                      input_error_of([] { make_gas("h=1 + 4 * T"); }));
}
} // namespace
} // namespace wform::test
