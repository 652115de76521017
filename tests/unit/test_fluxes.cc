// The numerical fluxes: consistency, symmetry, and the property that the guarantee rests on.

#include <wform/physics/description.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
struct FluidSide
{
  State<double> w;
  Primitive<double> u;
};

FluidSide side_of(const Gas &gas, const Primitive<double> &u)
{
  const State<double> w = state_of(gas, u);
  return {w, recover(gas, w)};
}

/// Lax-Friedrichs, HLL, HLLC, the hybrid, and that with a widened fan; then the speed.
std::pair<std::array<State<double>, 5>, double>
fluxes_between(const FluidSide &a, const FluidSide &b, const FacePoint<double> &face)
{
  const RiemannFan<double> fan(a.w, a.u, b.w, b.u, face);
  RiemannFan<double> wide = fan;
  wide.widen_at_slow_shocks();
  return {{fan.lax_friedrichs(), fan.hll(), fan.hllc(), fan.hybrid(), wide.hybrid()}, fan.speed()};
}

void expect_same_flux(const State<double> &a, const State<double> &b, const double tolerance)
{
  for (unsigned int c = 0; c < n_components; ++c)
    EXPECT_NEAR(a[c], b[c], tolerance) << "component " << c;
}

void expect_in_closed_cone(const State<double> &w, const double size)
{
  EXPECT_GE(w.mass(), -1e-13 * size);
  EXPECT_GE(q_of_scaled(w), -1e-13 * size);
}

TEST(NumericalFlux, IsConsistentAndLeavesBothSidesInTheCone)
{
  Random random(11);
  for (const std::string name : {"ideal-4/3", "ideal-2", "taub-mathews"}) {
    const std::unique_ptr<Gas> gas = make_gas(name);
    for (unsigned int trial = 0; trial < 5000; ++trial) {
      const FluidSide a = side_of(*gas, random.primitive(100, 1e6));
      const FluidSide b = side_of(*gas, random.primitive(100, 1e6));
      const FacePoint<double> face{random.direction(),
                                   trial % 2 == 0 ? 0 : random.uniform(-1.5, 1.5), 1};

      const auto [fluxes, speed] = fluxes_between(a, b, face);
      const double size = a.w.energy() + b.w.energy();
      for (unsigned int kind = 0; kind < 5; ++kind) {
        const double k = kind >= 2 ? 2 : 1;
        expect_in_closed_cone(k * speed * a.w - fluxes[kind], size);
        expect_in_closed_cone(k * speed * b.w + fluxes[kind], size);
        expect_same_flux(fluxes_between(a, a, face).first[kind], flux(a.w, a.u, face.direction()),
                         1e-12 * a.w.energy());
      }
    }
  }
}

TEST(NumericalFlux, HllcKeepsAContactThatMovesWithTheFace)
{
  const std::unique_ptr<Gas> gas = make_gas("ideal-5/3");
  for (const double v : {0., 0.6}) {
    const FluidSide a = side_of(*gas, {1, {v, 0.5, 0}, 2, 0.75 - v * v, 0});
    const FluidSide b = side_of(*gas, {30, {v, 0, -0.1}, 2, 0.99 - v * v, 0});
    expect_same_flux(fluxes_between(a, b, {{1, 0, 0}, v, 1}).first[2], {{0, 2, 0, 0, 2 * v}},
                     1e-13);
  }
}

TEST(WallFlux, LeavesTheStateInTheConeAndIsExactForGasThatSlides)
{
  Random random(12);
  const std::unique_ptr<Gas> gas = make_gas("ideal-5/3");
  for (unsigned int trial = 0; trial < 5000; ++trial) {
    const FluidSide a = side_of(*gas, random.primitive(100, 1e6));
    const FacePoint<double> face{random.direction(), random.uniform(-0.99, 0.99), 1};
    const WallFlux<double> wall = wall_flux(a.w, a.u, face);
    EXPECT_EQ(wall.flux.mass(), 0);
    expect_in_closed_cone(wall.speed * a.w - wall.flux, 100 * a.w.energy());
    expect_in_closed_cone(wall.speed * a.w + flux(a.w, a.u, face.direction()) - 2. * wall.flux,
                          100 * a.w.energy());
  }

  const FluidSide sliding = side_of(*gas, {1, {0.6, 0.5, 0}, 2, 0.39, 0});
  expect_same_flux(wall_flux(sliding.w, sliding.u, {{1, 0, 0}, 0.6, 1}).flux, {{0, 2, 0, 0, 1.2}},
                   1e-13);
}
} // namespace
} // namespace wform::test
