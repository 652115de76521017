// Michel's accretion flow, and its form in each chart.

#include <wform/problems/michel_flow.h>

#include "problem_setup.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
TEST(Michel, MatchesTheTable)
{
  const MichelFlow flow(1, 4. / 3, 1, 8);
  for (const Row &row : read_table("michel.csv")) {
    const double r = row["r"];
    SCOPED_TRACE(r);
    const MichelFlow::Values values = flow.at(r);
    EXPECT_NEAR(values.density / row["rho"], 1, 1e-11);
    EXPECT_NEAR(values.pressure / row["p"], 1, 1e-11);
    EXPECT_NEAR(values.radial_velocity / row["u_r"], 1, 1e-11);
    EXPECT_NEAR(-4 * pi * r * r * values.density * values.radial_velocity, 0.0848230016, 1e-10);
  }
}

TEST(Michel, ConservesMassAndEnergyAndCrossesTheSoundSpeed)
{
  const std::vector<std::array<double, 3>> cases{{1, 1.01, 80},  {2.5, 1.1, 40},   {0.01, 1.4, 0.2},
                                                 {1, 5. / 3, 8}, {1, 5. / 3, 200}, {3, 1.8, 9},
                                                 {1, 2, 3}};
  for (const auto &[mass, gamma, sonic_radius] : cases) {
    const MichelFlow flow(mass, gamma, 0.1, sonic_radius);
    ASSERT_TRUE(flow.is_unbound());
    const MichelFlow::Values sonic = flow.at(sonic_radius);
    const double rate = sonic.density * sonic.radial_velocity * sonic_radius * sonic_radius;
    const double kappa = gamma / (gamma - 1);
    const double bernoulli =
        (1 + kappa * sonic.pressure / sonic.density) * std::sqrt(1 - 1.5 * mass / sonic_radius);

    for (const double ratio : {1e-3, 0.02, 0.3, 0.9, 1 - 1e-6, 1 + 1e-6, 1.1, 5., 1e3, 1e6}) {
      SCOPED_TRACE(to_text(gamma) + " at " + to_text(ratio, 8) + " sonic radii");
      const double r = ratio * sonic_radius;
      const MichelFlow::Values values = flow.at(r);
      const double u = values.radial_velocity;
      const double theta = values.pressure / values.density;
      const double h = 1 + kappa * theta;
      EXPECT_NEAR(values.density * u * r * r / rate, 1, 1e-12);
      EXPECT_NEAR(values.pressure / std::pow(values.density, gamma), 0.1, 1e-13);
      EXPECT_NEAR(h * values.specific_energy / bernoulli, 1, 1e-13);
      EXPECT_NEAR(1 - 2 * mass / r + u * u, std::pow(bernoulli / h, 2), 1e-12 * (1 + u * u));
      EXPECT_EQ(std::pow(u / values.specific_energy, 2) > gamma * theta / h, ratio < 1);
    }
  }
}

TEST(Michel, IsSteadyInEachChart)
{
  for (const std::string name : {"schwarzschild", "kerr schild", "kerr schild spherical"}) {
    const ProblemSetup setup({"michel", "Sonic radius=12"}, {name, "Mass=1.5"}, "ideal-4/3");
    for (const double r : {1.5, 3., 4., 12., 30.}) {
      if (r <= 3 && name == "schwarzschild")
        continue;
      EXPECT_LT(setup.imbalance(place_in(setup.spacetime->chart(), r, 1.1, 0.7)), 1e-8)
          << name << " at r = " << r;
    }
  }
}

TEST(Michel, RefusesWhatHasNoSolution)
{
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "black hole",
                      refusal({"michel"}, {"minkowski"}, "ideal-4/3"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "ideal gas",
                      refusal({"michel"}, {"schwarzschild"}, "sokolov"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Sonic radius: must exceed 3",
                      refusal({"michel", "Sonic radius=2.9"}, {"schwarzschild"}, "ideal-4/3"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Sonic radius: is too large",
                      refusal({"michel"}, {"schwarzschild"}, "ideal-2"));
}
} // namespace
} // namespace wform::test
