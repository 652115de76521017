// The corrections to the conserved charges, and the loans of cold gas; see doc/conservation.md.

#include <wform/physics/description.h>
#include <wform/physics/state_storage.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
/// A cell of random points, which is the same in all lanes.
struct ChargedCell
{
  /// `hottest` is the largest p / rho, and its inverse the least.
  ChargedCell(Random &random, const Gas &gas, const unsigned int size, const double hottest)
      : states(size), volumes(size), frames(size)
  {
    for (unsigned int i = 0; i < size; ++i) {
      const State<double> w = state_of(gas, random.primitive(3, hottest));
      const Point shift = scaled(random.uniform(0, 0.5), random.direction());
      const Point arm = scaled(random.uniform(1, 2), random.direction());
      const KillingFrame<double> frame{
          {random.uniform(0.6, 1), shift[0], shift[1], shift[2], arm[0], arm[1], arm[2]}};
      volumes[i] = random.uniform(0.5, 1);
      State<Simd> all_lanes = State<Simd>::zero();
      for (unsigned int lane = 0; lane < n_lanes; ++lane) {
        set_lane(all_lanes, lane, w);
        set_lane(frames[i], lane, frame);
      }
      states.view().set(i, all_lanes);
    }
  }

  ChargedPoints points()
  {
    return {static_cast<unsigned int>(volumes.size()), states.view(), volumes.data(),
            frames.data()};
  }

  State<double> state(const unsigned int i) { return get_lane(states.view()[i], 0); }

  /// The integrals of D, of lapse E - shift . m and of d/dphi . m.
  std::array<double, 3> totals()
  {
    std::array<double, 3> sums{};
    for (unsigned int i = 0; i < volumes.size(); ++i) {
      const State<double> w = volumes[i][0] * state(i);
      const KillingFrame<double> f = get_lane(frames[i], 0);
      sums[0] += w[0];
      sums[1] += f[0] * w[4] - f[1] * w[1] - f[2] * w[2] - f[3] * w[3];
      sums[2] += f[4] * w[1] + f[5] * w[2] + f[6] * w[3];
    }
    return sums;
  }

  StateStorage<Simd> states;
  std::vector<Simd> volumes;
  std::vector<KillingFrame<Simd>> frames;
};

TEST(Corrections, ASmallErrorIsCorrectedToRounding)
{
  Random random(1);
  const auto gas = make_gas("ideal-4/3");
  for (unsigned int trial = 0; trial < 2000; ++trial) {
    ChargedCell cell(random, *gas, trial % 2 == 0 ? 1 : 9, 100);
    const std::array<double, 3> before = cell.totals();
    const double energy = 1e-5 * before[1] * random.uniform(-1, 1);
    const double angular_momentum = 1e-5 * before[1] * random.uniform(-1, 1);
    add_charges(cell.points(), {true, true}, {{energy, angular_momentum}});

    const std::array<double, 3> after = cell.totals();
    ASSERT_EQ(after[0], before[0]);
    ASSERT_NEAR(after[1] - before[1], energy, 1e-13 * before[1]);
    ASSERT_NEAR(after[2] - before[2], angular_momentum, 1e-13 * before[1]);
  }
}

TEST(Corrections, NoCorrectionLeavesTheAdmissibleSet)
{
  Random random(2);
  const auto gas = make_gas("ideal-5/3");
  for (unsigned int trial = 0; trial < 4000; ++trial) {
    const unsigned int size = trial % 2 == 0 ? 1 : 9;
    ChargedCell cell(random, *gas, size, 1e12);
    const std::array<double, 3> before = cell.totals();
    const auto any_amount = [&] {
      return before[1] * random.log_uniform(1e-16, 1e3) * random.uniform(-1, 1);
    };
    const Charges<Simd> added =
        add_charges(cell.points(), {true, trial % 3 != 0}, {{any_amount(), any_amount()}});

    for (unsigned int i = 0; i < size; ++i)
      ASSERT_TRUE(is_admissible(cell.state(i))) << "trial " << trial;
    const std::array<double, 3> after = cell.totals();
    ASSERT_EQ(after[0], before[0]);
    ASSERT_NEAR(after[1] - before[1], added[0][0], 1e-13 * before[1]);
    ASSERT_NEAR(after[2] - before[2], added[1][0], 1e-13 * before[1]);
  }
}

/// A state of any temperature, and the commutators of a random tetrad.
struct FallingGas
{
  FallingGas(Random &random, const Gas &gas)
  {
    const State<double> one = state_of(gas, random.primitive(10, 1e11));
    for (unsigned int c = 0; c < n_components; ++c)
      w[c] = one[c];
    for (unsigned int a = 0; a < 3; ++a) {
      commutators.gravity[a] = random.uniform(-1, 1);
      for (unsigned int b = 0; b < 3; ++b) {
        commutators.strain[a][b] = random.uniform(-1, 1);
        commutators.twist[a][b] = random.uniform(-1, 1);
      }
    }
  }

  State<Simd> w;
  Commutators<Simd> commutators;
};

TEST(Loans, TheLimitLetsATenthOfAStateBearTheSourceOfDust)
{
  Random random(3);
  const auto gas = make_gas("ideal-4/3");
  unsigned int n_in_need = 0;
  for (unsigned int trial = 0; trial < 20000; ++trial) {
    const FallingGas point(random, *gas);
    const double dt = random.log_uniform(1e-6, 1);
    const State<Simd> dust = dust_source(point.w, point.commutators);
    const State<Simd> step = 0.1 * point.w + dt * dust;
    const State<Simd> helped = with_loan(step, loan_limit(point.w, dust, dt));
    n_in_need += cone_margin(step)[0] < 0 ? 1 : 0;
    ASSERT_GT(helped.energy()[0], 0);
    ASSERT_GT(cone_margin(helped)[0], -resolved_margin);
  }
  EXPECT_GT(n_in_need, 2000);
}

TEST(Loans, OnlyAnInadmissibleStateBorrowsAndEitherWayOfPayingMendsIt)
{
  Random random(4);
  const auto gas = make_gas("ideal-4/3");
  unsigned int n_paid = 0;
  for (unsigned int trial = 0; trial < 20000; ++trial) {
    const FallingGas point(random, *gas);
    ASSERT_EQ(needed_loan(point.w, point.w)[0], 0);

    const State<Simd> step = point.w + 1e-3 * dust_source(point.w, point.commutators);
    const Simd loan = needed_loan(step, point.w);
    ASSERT_TRUE(is_admissible(get_lane(with_loan(step, loan), 0)));

    // It can pay if the loan is well below its kinetic energy.
    const State<Simd> slowed = paid_from_motion(step, loan);
    const double kinetic = (dot(step.momentum(), step.momentum()) / (2. * step.energy()))[0];
    ASSERT_EQ(slowed.energy()[0], step.energy()[0]);
    if (loan[0] > 0 && loan[0] < 0.25 * kinetic) {
      ASSERT_TRUE(is_admissible(get_lane(slowed, 0)));
      ++n_paid;
    }
  }
  EXPECT_GT(n_paid, 1000);
}
} // namespace
} // namespace wform::test
