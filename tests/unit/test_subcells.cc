// The reconstruction on subcells, and the sensor for shocks.

#include <wform/physics/description.h>
#include <wform/schemes/dg/subcell_reconstruction.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
std::array<Variables<double>, 2> subcell_ends(const Element &element, const unsigned int place,
                                              const std::array<Variables<double>, 3> &line)
{
  static const std::unique_ptr<Gas> gas = make_gas("ideal-5/3");
  std::array<Variables<Simd>, 3> wide;
  for (unsigned int k = 0; k < 3; ++k)
    for (unsigned int c = 0; c < n_components; ++c)
      wide[k][c] = line[k][c];

  State<Simd> state;
  Primitive<Simd> primitive;
  gas->from_variables(1, {wide[1].values.data(), 1}, {state.values.data(), 1}, &primitive);
  const SubcellEnds ends = SubcellReconstruction(element, place)(
      wide[0], wide[1], wide[2], {primitive, FacePoint<Simd>::closed(), 1., 0., false});
  return {get_lane(ends[0], 0), get_lane(ends[1], 0)};
}

TEST(Subcells, AGentleParabolaIsExact)
{
  const auto profile = [](const double x) {
    const double f = 0.01 * (x + 0.02 * x * x);
    return Variables<double>{{1 + f, f, -f, 0.3 + f, 2 + 4 * f}};
  };
  for (unsigned int degree = 2; degree <= highest_degree; ++degree) {
    const Element element(1, degree);
    const std::vector<double> &x = element.line.points;
    for (unsigned int j = 0; j <= degree; ++j) {
      const auto ends = subcell_ends(element, j,
                                     {profile(j > 0 ? x[j - 1] : -x[0]), profile(x[j]),
                                      profile(j < degree ? x[j + 1] : 2 - x[j])});
      for (const unsigned int side : {0, 1})
        for (unsigned int c = 0; c < n_components; ++c)
          EXPECT_NEAR(ends[side][c], profile(element.subcell_bounds[j + side])[c], 1e-15);
    }
  }
}

TEST(Subcells, EachEndLiesBetweenItsNeighboursAndIsNotMuchFaster)
{
  Random random(1);
  for (unsigned int trial = 0; trial < 2000; ++trial) {
    std::array<Variables<double>, 3> line;
    for (Variables<double> &v : line) {
      const Point u = scaled(random.log_uniform(1e-3, 1e3), random.direction());
      v = {{random.log_uniform(1e-20, 1), u[0], u[1], u[2],
            trial % 2 == 0 ? 1 : random.log_uniform(1e-20, 1)}};
    }
    const Element element(1, 1 + trial % highest_degree);
    const auto ends = subcell_ends(element, trial / 4 % element.n, line);
    for (const unsigned int side : {0, 1}) {
      for (const unsigned int c : {0, 4}) {
        const auto [low, high] = std::minmax(line[1][c], line[2 * side][c]);
        ASSERT_GE(ends[side][c], low);
        ASSERT_LE(ends[side][c], high * (1 + 4 * ulp));
      }
      const Point u = line[1].four_velocity();
      const Point v = ends[side].four_velocity();
      ASSERT_LT(std::sqrt((1 + dot(u, u)) * (1 + dot(v, v))) - dot(u, v), 1.3);
    }
  }
}

TEST(ShockSensor, TellsASlowShockFromAFastOneAndFromGravity)
{
  // The two sides of a Mach 10 shock for Gamma = 1.4, in a frame where it moves at `speed`.
  const auto levels = [](const double speed) {
    const ShockSide<double> behind{116.5, 8, speed - 1.75};
    const ShockSide<double> ahead{1, 1.4, speed - 10};
    return std::pair(shock_level(behind, ahead, 0.3), slow_shock_level(behind, ahead, 0.3));
  };
  EXPECT_EQ(levels(0), std::pair(1., 1.));
  EXPECT_EQ(levels(10), std::pair(1., 0.));

  // The same pressures hold up a layer, which sinks at a tenth of the speed of sound.
  EXPECT_EQ(slow_shock_level<double>({116.5, 8, 0}, {1, 1.4, -0.1}, 0.3), 0);
}
} // namespace
} // namespace wform::test
