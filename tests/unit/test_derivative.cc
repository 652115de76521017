#include <wform/spacetime/derivative.h>

#include <gtest/gtest.h>

#include <cmath>

namespace wform::test
{
namespace
{
TEST(Derivative, IsAccurateInAnyUnitsAndOnShortScales)
{
  for (const double length : {1e-9, 1., 1e12})
    for (const double waves : {1., 30., 1e3}) {
      const double k = waves / length;
      const auto f = [&](const double x) { return 2 + std::sin(k * x); };
      EXPECT_NEAR(derivative_of(f, 0.3 * length, length), k * std::cos(0.3 * waves), 1e-9 * k);
    }
}

TEST(Derivative, KeepsAwayFromWhereTheFunctionEnds)
{
  const auto root = [](const double x) { return std::sqrt(x); };
  EXPECT_NEAR(derivative_of(root, 1e-4, 100), 50, 1e-7);
  EXPECT_TRUE(std::isnan(derivative_of(root, -1, 1)));
}
} // namespace
} // namespace wform::test
