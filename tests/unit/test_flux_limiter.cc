// The flux limiters, on random safe states and corrections.

#include <wform/physics/description.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
constexpr std::array<FluxLimiting, 2> kinds{FluxLimiting::parametrized, FluxLimiting::cut_off};

std::vector<double> factors_for(const FluxLimiting kind, const State<double> &safe,
                                std::vector<State<double>> corrections)
{
  std::vector<double> factors(corrections.size());
  FluxLimiter<double>(safe).find_factors(kind, corrections.size(), corrections.data(),
                                         factors.data());
  return factors;
}

TEST(FluxLimiter, EveryCombinationOfFacesLeavesTheZoneAdmissible)
{
  const auto gas = make_gas("ideal-5/3");
  Random random(1);
  std::size_t n_limited = 0;
  for (unsigned int trial = 0; trial < 6000; ++trial) {
    const State<double> safe = state_of(*gas, random.primitive(1e3, 1e5));
    std::vector<State<double>> corrections(2 + 2 * (trial % 4));
    for (State<double> &correction : corrections) {
      const State<double> other = state_of(*gas, random.primitive(1e3, 1e5));
      correction = random.uniform(-1, 1) * random.log_uniform(1e-9, 1e3) * safe.energy() /
                       other.energy() * other +
                   random.uniform(-0.6, 0.6) * safe;
    }

    for (const FluxLimiting kind : kinds) {
      const std::vector<double> factors = factors_for(kind, safe, corrections);
      n_limited += *std::min_element(factors.begin(), factors.end()) < 1 ? 1 : 0;

      // A neighbour may ask for any smaller factor. The vertices of that box stand for all.
      for (unsigned int vertex = 0; vertex < 1U << factors.size(); ++vertex) {
        State<double> w = safe;
        for (unsigned int f = 0; f < factors.size(); ++f)
          w = w + ((vertex >> f) & 1U) * factors[f] * corrections[f];
        ASSERT_TRUE(is_admissible(w)) << "trial " << trial << ", vertex " << vertex;
      }
    }
  }
  EXPECT_GT(n_limited, 6000U);
}

TEST(FluxLimiter, AFaceMayTakeBackNearlyAllOfTheSafeState)
{
  const auto gas = make_gas("ideal-5/3");
  Random random(2);
  for (unsigned int trial = 0; trial < 2000; ++trial) {
    const State<double> safe = state_of(*gas, random.primitive(100, 1e3));
    State<double> rest = random.log_uniform(1e-9, 1e-5) * safe;
    rest[4] = std::hypot(rest[0], std::hypot(rest[1], rest[2], rest[3])) * (1 - 1e-5);
    const double factor = factors_for(FluxLimiting::parametrized, safe, {rest - safe})[0];
    ASSERT_TRUE(is_admissible(safe + factor * (rest - safe))) << "trial " << trial;
    EXPECT_GT(factor, 0.8);
  }
}

TEST(FluxLimiter, LeavesHarmlessFluxesAlone)
{
  const State<double> safe{{1, 0.3, 0, 0, 3}};
  const State<double> small{{-0.1, 0.1, -0.1, 0.1, -0.1}};
  for (const FluxLimiting kind : kinds)
    EXPECT_EQ(factors_for(kind, safe, {small, 1e6 * safe, small, -1. * small}),
              std::vector<double>(4, 1.));
}

TEST(FluxLimiter, OnlyTheParametrizedOneLetsAFaceUseAllTheRoom)
{
  const State<double> safe{{1, 0, 0, 0, 3}};
  const std::vector<State<double>> corrections{-0.8 * safe, State<double>::zero()};
  EXPECT_EQ(factors_for(FluxLimiting::parametrized, safe, corrections)[0], 1);
  EXPECT_NEAR(factors_for(FluxLimiting::cut_off, safe, corrections)[0], 0.9 / 1.6, 1e-6);
}

TEST(FluxLimiter, DropsAFluxThatIsNotFinite)
{
  const State<double> safe{{1, 0, 0, 0, 3}};
  for (const FluxLimiting kind : kinds)
    EXPECT_EQ(factors_for(kind, safe, {std::nan("") * safe, safe}), (std::vector<double>{0, 1}));
}
} // namespace
} // namespace wform::test
