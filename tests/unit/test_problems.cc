// The torus, the star, the wind and the vortex.

#include <wform/problems/fishbone_moncrief.h>
#include <wform/spacetime/tov_star.h>

#include "problem_setup.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
TEST(Torus, HasThePublishedAngularMomentum)
{
  for (const auto &[spin, l] : {std::pair(0.9375, 4.28128447), std::pair(0.5, 4.42799726)}) {
    EXPECT_NEAR(FishboneMoncrief::keplerian_l({1, spin, true}, 12), l, 1e-8);

    const ProblemSetup setup({"torus"}, {"kerr schild spherical", "Spin=" + to_text(spin)},
                             "ideal-4/3", 2);
    const Point x{15, 1.3, 0};
    const Frame frame = setup.frame(x);
    const Point v = frame.to_frame(setup.problem->fluid(x, 0).velocity);
    EXPECT_NEAR(dot(v, frame.to_frame({0, 0, 1})) / (frame.lapse * (1 - dot(v, v))), l, 1e-8);
  }
}

TEST(Torus, IsSteadyInEachChart)
{
  for (const PluginText &spacetime :
       std::vector<PluginText>{{"schwarzschild", "Mass=2"},
                               {"kerr schild", "Mass=2", "Spin=0.9375"},
                               {"kerr schild spherical", "Mass=2", "Spin=0.9375"},
                               {"kerr schild spherical", "Mass=2", "Spin=-0.5"}}) {
    const ProblemSetup setup({"torus", "Inner edge=24", "Pressure maximum=40"}, spacetime,
                             "ideal-4/3");
    for (const double r : {32., 40., 55.}) {
      const Point x = place_in(setup.spacetime->chart(), r, 1.45, 0.7);
      EXPECT_GT(setup.problem->fluid(x, 0).density, 0.01) << spacetime[0] << " at r = " << r;
      EXPECT_LT(setup.imbalance(x), 1e-8) << spacetime[0] << " at r = " << r;
    }
  }
}

TEST(Torus, PeaksWhereAskedAndLiesInWarmThinGas)
{
  const ProblemSetup setup({"torus", "Peak density=3"}, {"kerr schild spherical", "Spin=0.9375"},
                           "ideal-4/3", 2);
  const auto density = [&](const double r, const double theta) {
    return *setup.problem->exact_density({r, theta, 0}, 100);
  };
  EXPECT_NEAR(density(12, pi / 2), 3, 1e-12);
  EXPECT_LT(std::max(density(11.99, pi / 2), density(12.01, pi / 2)), 3);
  EXPECT_NEAR(density(3, pi / 2), 3e-6 * 8, 1e-18);
  EXPECT_NEAR(density(12, 0), 3e-6, 1e-18);

  Random random(1);
  for (unsigned int trial = 0; trial < 1000; ++trial) {
    const Point x{random.log_uniform(0.5, 500), random.uniform(1e-3, pi - 1e-3), 0};
    EXPECT_NO_THROW(problem_state(*setup.problem, *setup.gas, setup.frame(x), x, 0));
    const Fluid fluid = setup.problem->fluid(x, 0);
    EXPECT_GT(x[0] * fluid.pressure / fluid.density, 1e-3);
  }
}

TEST(Star, HasThePublishedRadius)
{
  const TovStar star(2, 100, 1e-3);
  EXPECT_NEAR(star.radius(), 10.04735, 5e-6);
  EXPECT_NEAR(star.at(0).density, 1e-3, 1e-17);
  EXPECT_EQ(star.at(0).log_lapse_slope, 0);
}

TEST(Star, TendsToTheNewtonianPolytrope)
{
  // For Gamma = 2, rho is proportional to sin(k r) / (k r), with k^2 = 2 pi / K.
  const TovStar star(2, 100, 1e-18);
  const double k = std::sqrt(2 * pi / 100);
  EXPECT_NEAR(star.radius() * k / pi, 1, 1e-12);
  for (const double r : {1e-4, 0.01, 3., 9., 12.5})
    EXPECT_NEAR(star.at(r).density / 1e-18, std::sin(k * r) / (k * r), 1e-12) << r;
}

TEST(Star, HasSlopesThatMatchItsValues)
{
  constexpr double step = 1e-3;
  for (const double gamma : {2., 5. / 3, 4. / 3}) {
    const TovStar star(gamma, 0.05 * std::pow(1e-3, 1 - gamma), 1e-3);
    for (const double fraction : {1e-3, 0.1, 0.5, 0.95, 1.5}) {
      const double r = fraction * star.radius();
      const auto slope = [&](double TovStar::Values::*value) {
        const auto rise = [&](const double d) {
          return star.at(r + d).*value - star.at(r - d).*value;
        };
        return (8 * rise(step) - rise(2 * step)) / (12 * step);
      };
      EXPECT_NEAR(slope(&TovStar::Values::log_lapse), star.at(r).log_lapse_slope, 1e-12);
      EXPECT_NEAR(slope(&TovStar::Values::compactness), star.at(r).compactness_slope, 1e-12);
    }

    const TovStar::Values inside = star.at(star.radius() * (1 - 1e-14));
    EXPECT_NEAR(inside.compactness, star.mass() / star.radius(), 1e-13);
    EXPECT_NEAR(inside.log_lapse, std::log1p(-2 * inside.compactness) / 2, 1e-13);
  }
}

TEST(Star, IsSteadyWithItsThinGas)
{
  const ProblemSetup setup({"star"}, {"tov"}, "ideal-2", 1);
  for (const double r : {0.05, 2., 7., 10., 10.1, 30.})
    EXPECT_LT(setup.imbalance({r, 1.1, 0}), 1e-8) << r;
  EXPECT_NEAR(setup.problem->fluid({10.04736, 1, 0}, 0).density, 1e-11, 1e-15);
}

TEST(Wind, HasItsSpeedAndMachNumberEverywhere)
{
  for (const PluginText &spacetime :
       std::vector<PluginText>{{"schwarzschild", "Mass=0.2"},
                               {"kerr schild", "Spin=0.9"},
                               {"kerr schild spherical", "Spin=0.9"}}) {
    const ProblemSetup setup({"wind", "Speed=0.9", "Mach number=3"}, spacetime, "taub-mathews");
    const Chart chart = setup.spacetime->chart();
    for (const double r : {0.5, 1.2, 10., 1e9}) {
      const Point x = place_in(chart, r, 0.6, 2);
      const Fluid fluid = setup.problem->fluid(x, 0);
      const Point v = setup.frame(x).to_frame(fluid.velocity);
      EXPECT_NEAR(dot(v, v), 0.81, 1e-13);
      EXPECT_NEAR(sound_speed_squared(setup.gas->enthalpy(1, fluid.pressure), fluid.pressure), 0.09,
                  1e-14);
      if (r == 1e9) {
        const Point along_z = setup.frame(x).to_frame(from_cartesian_vector(chart, x, {0, 0, 1}));
        EXPECT_NEAR(dot(v, along_z), 0.9, 1e-8);
      }
    }
  }

  const ProblemSetup setup({"wind", "Sound speed=0.5"}, {"schwarzschild"}, "ideal-2");
  EXPECT_NEAR(setup.problem->fluid({5, 1, 0}, 0).pressure, 1. / 6, 1e-14);
}

TEST(Vortex, SolvesTheEquations)
{
  Random random(2);
  for (const std::string strength : {"Strength=5", "Strength=10.0828"}) {
    const ProblemSetup setup({"vortex", strength, "Velocity=0.3, -0.7"}, {"minkowski"}, "ideal-1.4",
                             2);
    EXPECT_FALSE(setup.problem->is_steady());
    for (unsigned int trial = 0; trial < 20; ++trial) {
      const Point x{0.6 + random.uniform(-1.5, 1.5), -1.4 + random.uniform(-1.5, 1.5), 0};
      EXPECT_LT(setup.imbalance(x, 2), 1e-8) << strength << " at " << to_text(x);
    }
  }
}

TEST(Vortex, HasANearlyEmptyCoreThatReturnsInAPeriodicBox)
{
  const ProblemSetup setup({"vortex", "Strength=10.0828", "Period=12"}, {"minkowski"}, "ideal-1.4",
                           2);
  EXPECT_NEAR(std::log10(setup.problem->fluid({0, 0, 0}, 0).pressure), -20, 0.5);
  EXPECT_NEAR(*setup.problem->exact_density({0.5, 0.25, 0}, 24),
              setup.problem->fluid({0.5, 0.25, 0}, 0).density, 1e-14);
}

TEST(Problems, RefuseWhatTheyCannotServe)
{
  const PluginText kerr{"kerr schild spherical", "Spin=0.9375"};
  const std::vector<std::pair<std::string, std::string>> cases{
      {"black hole", refusal({"torus"}, {"minkowski"}, "ideal-4/3")},
      {"ideal gas", refusal({"torus"}, kerr, "sokolov")},
      {"Dimension", refusal({"torus", "Inner edge=8"}, {"schwarzschild"}, "ideal-4/3", 1)},
      {"Inner edge: must lie", refusal({"torus"}, {"schwarzschild"}, "ideal-4/3")},
      {"Inner edge: must lie", refusal({"torus", "Inner edge=13"}, kerr, "ideal-4/3")},
      {"Pressure maximum: is too", refusal({"torus", "Pressure maximum=2"}, kerr, "ideal-4/3")},
      {"'tov'", refusal({"star"}, {"schwarzschild"}, "ideal-2")},
      {"Adiabatic index = 2", refusal({"star"}, {"tov"}, "ideal-5/3")},
      {"Thin gas density", refusal({"star", "Thin gas density=1"}, {"tov"}, "ideal-2")},
      {"tov/Adiabatic index", refusal({"star"}, {"tov", "Adiabatic index=1.1"}, "ideal-1.1")},
      {"tov/Central density", refusal({"star"}, {"tov", "Central density=1e300"}, "ideal-2")},
      {"envelope", refusal({"star"}, {"tov", "Adiabatic index=1.21"}, "ideal-1.21")},
      {"black hole", refusal({"wind"}, {"minkowski"}, "ideal-2")},
      {"Dimension", refusal({"wind"}, {"schwarzschild"}, "ideal-2", 1)},
      {"Speed", refusal({"wind", "Speed=1"}, kerr, "ideal-2")},
      {"Sound speed: asks", refusal({"wind", "Sound speed=0.6"}, kerr, "ideal-4/3")},
      {"together", refusal({"wind", "Sound speed=0.1", "Mach number=2"}, kerr, "ideal-2")},
      {"'minkowski'", refusal({"vortex"}, kerr, "ideal-1.4")},
      {"Strength", refusal({"vortex", "Strength=10.1"}, {"minkowski"}, "ideal-1.4")},
      {"Period", refusal({"vortex", "Period=3"}, {"minkowski"}, "ideal-1.4")}};
  for (const auto &[cause, message] : cases)
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, message);
}
} // namespace
} // namespace wform::test
