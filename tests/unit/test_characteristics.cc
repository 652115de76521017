// The waves against differences of the flux.

#include <wform/physics/description.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
TEST(Characteristics, AreTheEigenvectorsOfTheFlux)
{
  const auto gas = make_gas("ideal-4/3");
  Random random(1);
  for (unsigned int trial = 0; trial < 200; ++trial) {
    const State<double> w = state_of(*gas, random.primitive(5, 30));
    const Primitive<double> u = recover(*gas, w);
    const Point normal = random.direction();
    Point tangent = cross(normal, random.direction());
    tangent = scaled(1 / std::sqrt(dot(tangent, tangent)), tangent);
    const Characteristics<double> waves(u, enthalpy_density(w, u),
                                        {normal, tangent, cross(normal, tangent)});

    const WaveSpeeds<double> sound = wave_speeds(u, normal);
    const double drift = dot(normal, u.velocity);
    const Waves<double> speeds{{sound.slowest, drift, drift, drift, sound.fastest}};
    const auto flux_at = [&](const State<double> &x) {
      return flux(x, recover(*gas, x), Direction<double>{normal, 0});
    };

    for (unsigned int k = 0; k < n_components; ++k) {
      Waves<double> unit = Waves<double>::zero();
      unit[k] = 1;
      const State<double> wave = waves.recompose(unit);
      const State<double> change = 5e4 * (flux_at(w + 1e-5 * wave) - flux_at(w - 1e-5 * wave));
      for (unsigned int c = 0; c < n_components; ++c) {
        EXPECT_NEAR(waves.decompose(wave)[c], unit[c], 1e-8);
        EXPECT_NEAR(change[c], speeds[k] * wave[c], 1e-6 * w.energy());
      }
    }
  }
}
} // namespace
} // namespace wform::test
