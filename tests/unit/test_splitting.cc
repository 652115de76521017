// The two facts about the cone on which the time step rests.

#include <wform/physics/description.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
/// The lesser of D and q, which is not negative in the closed cone.
double depth_in_cone(const State<double> &w)
{
  return std::min(w.mass(), q_of_scaled(w));
}

TEST(Splitting, HoldsFromTheWaveSpeedsOutwards)
{
  for (const std::string &name : all_gases()) {
    SCOPED_TRACE(name);
    const auto gas = make_gas(name);
    Random random(1);
    for (unsigned int trial = 0; trial < 5000; ++trial) {
      const bool extreme = trial % 2 == 0;
      const State<double> w =
          state_of(*gas, extreme ? random.primitive(1e5, 1e12) : random.primitive(10, 100));
      if (!is_admissible(w))
        continue;
      const Primitive<double> u = recover(*gas, w);
      const Point normal = random.direction();
      const State<double> f = flux(w, u, {normal, 0});
      const WaveSpeeds<double> speeds = wave_speeds(u, normal);

      ASSERT_LE(speeds.fastest, 1 + 4 * ulp);
      ASSERT_GE(speeds.slowest, -1 - 4 * ulp);
      for (const double extra : {0., random.log_uniform(1e-6, 1)}) {
        ASSERT_GE(depth_in_cone((speeds.fastest + extra) * w - f) / w.energy(), -16 * ulp);
        ASSERT_GE(depth_in_cone(f - (speeds.slowest - extra) * w) / w.energy(), -16 * ulp);
      }
    }
  }
}

TEST(Splitting, ExitRateAgreesWithBisection)
{
  const auto gas = make_gas("ideal-5/3");
  Random random(2);
  for (unsigned int trial = 0; trial < 2000; ++trial) {
    const State<double> w = state_of(*gas, random.primitive(10, 100));
    const double size = random.log_uniform(1e-3, 1e3);
    State<double> change;
    for (unsigned int c = 0; c < n_components; ++c)
      change[c] = size * w.energy() * random.uniform(-1, 1);
    if (trial % 2 == 0)
      change[0] = 0;

    double outside = 0;
    double inside = 1e12 * size;
    for (unsigned int halving = 0; halving < 120; ++halving) {
      const double rate = (outside + inside) / 2;
      (depth_in_cone(rate * w + change) >= 0 ? inside : outside) = rate;
    }
    ASSERT_NEAR(exit_rate(w, change), inside, 1e-9 * (inside + size));
  }
}
} // namespace
} // namespace wform::test
