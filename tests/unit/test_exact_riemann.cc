// The exact Riemann solver, and the problem that reports it.

#include <wform/problems/exact_riemann.h>

#include "problem_setup.h"

#include <boost/math/quadrature/gauss.hpp>
#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
Primitive<double> tube_state(const double density, const double vx, const double vt,
                             const double pressure)
{
  return {density, {vx, 0.6 * vt, -0.8 * vt}, pressure, (1 - vx) * (1 + vx) - vt * vt, 0};
}

void expect_star_states(const Row &row, const Gas &gas, const double scale)
{
  const auto given = [&](const std::string &side) {
    return tube_state(scale * row["rho" + side], row["vx" + side], row["vt" + side],
                      scale * row["p" + side]);
  };
  const ExactRiemann solution(gas, given("_l"), given("_r"));
  for (const ExactRiemann::Side side : {ExactRiemann::left, ExactRiemann::right}) {
    const std::string suffix = side == ExactRiemann::left ? "_l" : "_r";
    const Primitive<double> star = solution.star_state(side);
    EXPECT_NEAR(star.pressure / (scale * row["p_star"]), 1, 1e-9);
    EXPECT_NEAR(star.density / (scale * row["rho_star" + suffix]), 1, 1e-9);
    EXPECT_NEAR(star.velocity[0], row["vx_star"], 1e-9);
    EXPECT_NEAR(star.velocity[1], 0.6 * row["vt_star" + suffix], 1e-9);
    EXPECT_NEAR(star.velocity[2], -0.8 * row["vt_star" + suffix], 1e-9);

    const std::optional<double> shock = solution.shock_speed(side);
    ASSERT_EQ(shock.has_value(), !row.text.at("shock_speed" + suffix).empty());
    if (shock) {
      EXPECT_NEAR(*shock, row["shock_speed" + suffix], 1e-9);
    }
  }
}

TEST(ExactRiemann, MatchesTheTableInAnyUnits)
{
  for (const Row &row : read_table("riemann_states.csv")) {
    SCOPED_TRACE(row.text.at("name"));
    for (const double scale : {1., 0x1p-400, 0x1p400})
      expect_star_states(row, *make_gas(row.text.at("eos")), scale);
    if (row.text.at("eos") == "taub-mathews")
      expect_star_states(row, *make_gas("h=2.5 * theta + sqrt(1 + 2.25 * theta^2)"), 1);
  }
}

/// F - s W at x / t = s. The equations say that its slope by s is -W, so it does not jump.
State<double> moving_flux(const Gas &gas, const Primitive<double> &u, const double s)
{
  return u.density > 0 ? flux(state_of(gas, u), u, {{1, 0, 0}, s}) : State<double>::zero();
}

TEST(ExactRiemann, SolvesTheEquationsAcrossEveryWave)
{
  Random random(1);
  for (const std::string &name : all_gases()) {
    const auto gas = make_gas(name);
    if (!gas->depends_on_theta_alone())
      continue;
    ASSERT_TRUE(ExactRiemann::can_solve(*gas)) << name;
    for (unsigned int trial = 0; trial < 20; ++trial) {
      SCOPED_TRACE(name + ", trial " + std::to_string(trial));
      const ExactRiemann solution(*gas, random.primitive(10, 100), random.primitive(10, 100));
      for (const ExactRiemann::Side side : {ExactRiemann::left, ExactRiemann::right}) {
        const double outside = side == ExactRiemann::left ? -1 : 1;
        const Primitive<double> ahead = solution.at(outside);
        const Primitive<double> star = solution.star_state(side);
        const double scale = std::max(state_of(*gas, ahead).energy(),
                                      star.density > 0 ? state_of(*gas, star).energy() : 0);

        if (const std::optional<double> s = solution.shock_speed(side)) {
          const State<double> jump = moving_flux(*gas, ahead, *s) - moving_flux(*gas, star, *s);
          EXPECT_LT(ProblemSetup::largest(jump), 1e-10 * scale);
          continue;
        }

        // The start of the fan, which one Gauss rule resolves.
        const auto characteristic = [&](const Primitive<double> &u) {
          const WaveSpeeds<double> speeds = wave_speeds(u, {1, 0, 0});
          return side == ExactRiemann::left ? speeds.slowest : speeds.fastest;
        };
        const double head = characteristic(ahead);
        const double end = head + 0.1 * (1 - std::abs(head)) * (characteristic(star) - head);
        const State<double> gain =
            moving_flux(*gas, solution.at(end), end) - moving_flux(*gas, ahead, head);
        for (unsigned int c = 0; c < n_components; ++c) {
          const double content =
              (end - head) * boost::math::quadrature::gauss<double, 30>::integrate(
                                 [&](const double t) {
                                   return state_of(*gas, solution.at(head + t * (end - head)))[c];
                                 },
                                 0., 1.);
          EXPECT_NEAR(gain[c], -content, 1e-9 * scale);
        }
      }
      if (!solution.has_vacuum()) {
        const Primitive<double> left = solution.star_state(ExactRiemann::left);
        const Primitive<double> right = solution.star_state(ExactRiemann::right);
        EXPECT_NEAR(left.velocity[0], right.velocity[0], 1e-10);
        EXPECT_NEAR(left.pressure, right.pressure, 1e-10 * left.pressure);
      }
    }
  }
}

TEST(ExactRiemann, CopesWithExtremeStates)
{
  Random random(2);
  for (const char *name : {"ideal-1.01", "ideal-2", "taub-mathews", "h=1 + 2 * theta"}) {
    SCOPED_TRACE(name);
    const auto gas = make_gas(name);
    for (unsigned int trial = 0; trial < 50; ++trial) {
      const Primitive<double> left = random.primitive(1e5, 1e12);
      const ExactRiemann solution(*gas, left, random.primitive(1e5, 1e12));
      if (!solution.has_vacuum()) {
        ASSERT_NEAR(solution.star_state(ExactRiemann::left).velocity[0],
                    solution.star_state(ExactRiemann::right).velocity[0], 1e-11);
      }
      for (int i = -20; i <= 20; ++i) {
        const Primitive<double> u = solution.at(i / 20.);
        ASSERT_TRUE(u.density >= 0 && std::isfinite(u.density + u.pressure + u.velocity[1]));
      }
    }
  }
}

TEST(ExactRiemann, OpensAVacuumAtTheEscapeSpeed)
{
  const auto gas = make_gas("ideal-5/3");
  const ExactRiemann solution(*gas, tube_state(1, -0.99, 0, 1e-3), tube_state(1, 0.99, 0, 1e-3));
  ASSERT_TRUE(solution.has_vacuum());

  // The Riemann invariant of the ideal gas, in closed form.
  const double limit = std::sqrt(2. / 3);
  const auto invariant = [&](const Primitive<double> &u) {
    return std::atanh(u.velocity[0]) -
           2 / limit * std::atanh(std::sqrt(u.signal_speed_squared) / limit);
  };
  const Primitive<double> ahead = solution.at(1);
  const double edge = std::tanh(invariant(ahead));
  const double head = wave_speeds(ahead, {1, 0, 0}).fastest;

  EXPECT_EQ(solution.at(0).density, 0);
  EXPECT_EQ(solution.at(edge - 1e-12).density, 0);
  for (const double fraction : {1e-6, 0.01, 0.5, 0.999}) {
    const double s = edge + fraction * (head - edge);
    const Primitive<double> u = solution.at(s);
    EXPECT_NEAR(invariant(u), invariant(ahead), 1e-12);
    EXPECT_NEAR(wave_speeds(u, {1, 0, 0}).fastest, s, 1e-13);
    EXPECT_NEAR(u.pressure / std::pow(u.density, 5. / 3), 1e-3, 1e-15);
    EXPECT_DOUBLE_EQ(solution.at(-s).density, u.density);
  }
}

TEST(ExactRiemann, LeavesAContactAlone)
{
  const auto gas = make_gas("sokolov");
  for (const double rise : {0., 1e-15, 1e-12}) {
    const ExactRiemann solution(*gas, tube_state(1, 0.3, 0, 2 + rise), tube_state(5, 0.3, 0.5, 2));
    for (int i = -20; i <= 20; ++i)
      EXPECT_NEAR(solution.at(i / 21.).density, i / 21. < 0.3 ? 1 : 5, 1e-11);
  }
}

TEST(ExactRiemann, ServesTheProblemWhereItHolds)
{
  const PluginText blast{"riemann", "Left state=10, 0, 0, 0, 13.33",
                         "Right state=1, 0, 0, 0, 1e-6"};
  const ProblemSetup flat(blast, {"minkowski"}, "ideal-5/3", 1);
  EXPECT_NEAR(*flat.problem->exact_density({0.81, 0, 0}, 0.4), 5.070617602004936, 1e-9);
  EXPECT_EQ(*flat.problem->exact_density({0.5, 0, 0}, 0), 1);
  EXPECT_EQ(flat.problem->fluid({0.81, 0, 0}, 0.4).density, 1);

  const auto is_exact = [&](const std::string &spacetime, const std::string &gas) {
    return ProblemSetup(blast, {spacetime}, gas).problem->exact_density({1, 1, 1}, 1).has_value();
  };
  EXPECT_FALSE(is_exact("minkowski spherical", "ideal-5/3"));
  EXPECT_FALSE(is_exact("minkowski", "h=1 + theta * (3 + 1 / (1 + rho))"));

  // Here h - 1 climbs from 2 theta to 22 theta so fast that the gas is not convex.
  EXPECT_FALSE(is_exact("minkowski", "h=1 + theta * (2 + 20 / (1 + theta^(-32)))"));
}

TEST(ExactRiemann, NeverSeesAnUnphysicalState)
{
  const std::map<std::string, std::string> causes{{"-1, 0, 0, 0, 1", "density"},
                                                  {"1, 0, 0, 0, 0", "pressure"},
                                                  {"1, 0.8, 0.8, 0, 1", "speed of light"},
                                                  {"1, 0, 0, 0, 1e-20", "too cold"}};
  for (const std::string side : {"Left state", "Right state"})
    for (const auto &[state, cause] : causes) {
      const std::string message =
          refusal({"riemann", join({side, state}, "=")}, {"minkowski"}, "taub-mathews");
      EXPECT_PRED_FORMAT2(testing::IsSubstring, side, message);
      EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, message);
    }
}
} // namespace
} // namespace wform::test
