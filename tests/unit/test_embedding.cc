// What a host program reads from the fluid, against the covariant definitions.

#include <wform/embedding.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
constexpr Matrix<double> gamma{{{2, 0.5, -0.3}, {0.5, 1.5, 0.2}, {-0.3, 0.2, 1}}};

/// Flat space in oblique, drifting coordinates.
class Oblique : public Spacetime
{
public:
  std::vector<MetricWithDerivatives> evaluate(double,
                                              const std::vector<Point> &points) const override
  {
    return {points.size(), {{0.8, {0.1, 0, 0.2}, gamma}, {}}};
  }

  Chart chart() const override { return Chart::cartesian; }
};

EmbeddedFluid::Options options_for(const std::string &method)
{
  return {{},
          {"Dimension=2", "End time=1", "Mesh/box/Cells=6", "Mesh/box/Periodic=true",
           "Scheme/Method=" + method, "Problem/Model=expressions", "Problem/expressions/Density=2",
           "Problem/expressions/Velocity=0.3; -0.2; 0.4",
           "Output/Directory=" + ::testing::TempDir() + "wform_embedded", "Output/Fields=false"}};
}

void expect_uniform(const Matter &matter)
{
  const Point v{0.3, -0.2, 0.4};
  const Point lowered = times(gamma, v);
  const double inertia = (2 + 2.5) / (1 - dot(v, lowered));
  EXPECT_NEAR(matter.density, 2, 1e-12);
  EXPECT_NEAR(matter.pressure, 1, 1e-12);
  EXPECT_NEAR(matter.tensor.energy, inertia - 1, 1e-12);
  for (unsigned int i = 0; i < 3; ++i) {
    EXPECT_NEAR(matter.tensor.momentum[i], inertia * lowered[i], 1e-12);
    for (unsigned int j = 0; j < 3; ++j)
      EXPECT_NEAR(matter.tensor.stress[i][j], inertia * lowered[i] * lowered[j] + gamma[i][j],
                  1e-12);
  }
}

TEST(Embedding, GivesTheStressEnergyTensorWithLowerIndices)
{
  for (const std::string method : {"dg", "lax friedrichs", "finite volume", "finite difference"}) {
    SCOPED_TRACE(method);
    Oblique metric;
    EmbeddedFluid fluid(options_for(method), metric);
    fluid.advance_to(0.3);
    EXPECT_EQ(fluid.time(), 0.3);

    double volume = 0;
    for (const Matter &matter : fluid.matter()) {
      expect_uniform(matter);
      volume += matter.volume;
    }
    EXPECT_NEAR(volume, std::sqrt(dot(gamma[0], cross(gamma[1], gamma[2]))), 1e-12);

    const std::vector<std::optional<Matter>> found = fluid.matter_at({{0.31, 0.77, 0}, {2, 0, 0}});
    ASSERT_TRUE(found[0] && !found[1]);
    expect_uniform(*found[0]);
    fluid.finish();
  }
}

/// Expands, and is known up to t = 0.1.
class ShortLived : public Spacetime
{
public:
  std::vector<MetricWithDerivatives> evaluate(const double time,
                                              const std::vector<Point> &points) const override
  {
    if (time > 0.1)
      throw std::out_of_range("no such slice");
    MetricWithDerivatives metric{{1, {}, {{{1 + time, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}, {}};
    metric.derivatives[0].spatial[0][0] = 1;
    return {points.size(), metric};
  }

  Chart chart() const override { return Chart::cartesian; }
  bool is_stationary() const override { return false; }
};

TEST(Embedding, AsksForNoLaterTimeAndSurvivesAnExceptionOfTheHost)
{
  for (const std::string method : {"dg", "lax friedrichs", "finite volume"}) {
    ShortLived metric;
    EmbeddedFluid::Options options = options_for(method);
    options.assignments.insert(options.assignments.end(),
                               {"Time/Integrator=ssp rk4", "Problem/expressions/Velocity=0; 0; 0"});
    EmbeddedFluid fluid(options, metric);
    for (const double stop : {0.013, 0.1})
      fluid.advance_to(stop);
    EXPECT_THROW(fluid.advance_to(0.2), RunError);
    EXPECT_EQ(fluid.time(), 0.1);
    EXPECT_NEAR(fluid.matter()[0].density, 2 / std::sqrt(1.1), 1e-12);
    fluid.finish();
  }
}

TEST(Embedding, RefusesMisuse)
{
  Oblique metric;
  EmbeddedFluid fluid(options_for("dg"), metric);
  EXPECT_NE(input_error_of([&] { fluid.advance_to(2); }).find("End time"), std::string::npos);
  EXPECT_NE(input_error_of([&] { fluid.reread_metric(); }).find("is_stationary"),
            std::string::npos);
}
} // namespace
} // namespace wform::test
