// W, H and S against values computed from the covariant definitions.

#include <wform/physics/description.h>
#include <wform/problems/problem.h>

#include "support.h"

#include <gtest/gtest.h>

namespace wform::test
{
namespace
{
void expect_columns(const Row &row, const std::string &prefix, const State<double> &values)
{
  double scale = 0;
  for (unsigned int c = 0; c < n_components; ++c)
    scale = std::max(scale, std::abs(row[prefix + std::to_string(c)]));
  for (unsigned int c = 0; c < n_components; ++c)
    EXPECT_NEAR(values[c], row[prefix + std::to_string(c)], 1e-12 * scale) << prefix << c;
}

void expect_row(const Row &row, const Spacetime &spacetime, const Gas &gas)
{
  const Point x{row["x1"], row["x2"], row["x3"]};
  const MetricWithDerivatives metric = spacetime.evaluate(row["t"], {x})[0];
  const Frame frame = make_frame(metric.value, x, row["t"]);

  const Point v = frame.to_frame({row["v1"], row["v2"], row["v3"]});
  const State<double> w = state_of(gas, {row["rho"], v, row["p"], 1 - dot(v, v), 0});
  const Primitive<double> u = recover(gas, w);

  expect_columns(row, "W", frame.volume * w);
  expect_columns(row, "H1_", flux(w, u, frame.direction({1, 0, 0})));
  expect_columns(row, "H2_", flux(w, u, frame.direction({0, 1, 0})));
  expect_columns(row, "H3_", flux(w, u, frame.direction({0, 0, 1})));
  expect_columns(row, "S", frame.volume * source(w, u, make_connection(metric, frame)));
}

TEST(WForm, MatchesTheCovariantDefinitions)
{
  const std::vector<Row> rows = read_table("wform_points.csv");
  EXPECT_EQ(rows.size(), 12U);
  for (const Row &row : rows) {
    std::string name = row.text.at("spacetime");
    SCOPED_TRACE(name + " " + row.text.at("parameter") + " " + row.text.at("eos"));
    std::replace(name.begin(), name.end(), '-', ' ');
    const std::string parameter = name == "gauge wave" ? "Amplitude=" : "Spin=";
    const auto spacetime = make<Spacetime>(name, {parameter + row.text.at("parameter")}, {3});
    expect_row(row, *spacetime, *make_gas(row.text.at("eos")));
  }
}

/// Compares S / sqrt(gamma) with `textbook(x, v, rho h W^2, p)`, for v in the frame.
template <class Textbook>
void expect_source(const Spacetime &spacetime, const Textbook &textbook)
{
  const auto gas = make_gas("ideal-5/3");
  Random random(1);
  for (unsigned int trial = 0; trial < 50; ++trial) {
    const Point x{random.uniform(3.5, 9), random.uniform(0.2, 2.9), random.uniform(0, 6)};
    const MetricWithDerivatives metric = spacetime.evaluate(0, {x})[0];
    const Primitive<double> u = random.primitive(10, 10);
    const State<double> w = state_of(*gas, u);
    const State<double> found =
        source(w, u, make_connection(metric, make_frame(metric.value, x, 0)));
    const State<double> expected = textbook(x, u.velocity, w.energy() + u.pressure, u.pressure);
    for (unsigned int c = 0; c < n_components; ++c)
      EXPECT_NEAR(found[c], expected[c], 1e-13 * w.energy()) << "component " << c;
  }
}

/// The source about a mass in Schwarzschild's coordinates: the inertial forces of spherical
/// coordinates, and gravity with its work.
auto spherical_source(const double mass)
{
  return [mass](const Point &x, const Point &v, const double inertia, const double p) {
    const double r = x[0];
    const double f = 1 - 2 * mass / r;
    const double turning = std::sqrt(f) / (r * std::tan(x[1]));
    const double gravity = mass / (r * r);
    return State<double>{
        {0, f * (inertia * (v[1] * v[1] + v[2] * v[2]) + 2 * p) / r - gravity * (inertia - p),
         turning * (inertia * v[2] * v[2] + p) - f * inertia * v[0] * v[1] / r,
         -inertia * v[2] * (f * v[0] / r + turning * v[1]), -gravity * inertia * v[0]}};
  };
}

TEST(WForm, HasTheTextbookSourceInCylindricalCoordinates)
{
  expect_source(*make<Spacetime>("minkowski cylindrical", {}, {3}),
                [](const Point &x, const Point &v, const double inertia, const double p) {
                  return State<double>{
                      {0, (inertia * v[2] * v[2] + p) / x[0], 0, -inertia * v[0] * v[2] / x[0], 0}};
                });
}

TEST(WForm, HasTheTextbookSourceInSphericalCoordinates)
{
  expect_source(*make<Spacetime>("minkowski spherical", {}, {3}), spherical_source(0));
}

TEST(WForm, HasTheTextbookSourceInSchwarzschild)
{
  expect_source(*make<Spacetime>("schwarzschild", {"Mass=1.5"}, {3}), spherical_source(1.5));
}
} // namespace
} // namespace wform::test
