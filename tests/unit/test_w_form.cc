// W, H and S against values computed from the covariant definitions.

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
  const Frame frame = make_frame(metric.value, x);

  const Point v = frame.to_frame({row["v1"], row["v2"], row["v3"]});
  const State<double> w = state_of(gas, {row["rho"], v, row["p"], 1 - dot(v, v), 0});
  const Primitive<double> u = recover(gas, w);

  expect_columns(row, "W", frame.volume * w);
  expect_columns(row, "H1_", flux(w, u, frame.direction({1, 0, 0})));
  expect_columns(row, "H2_", flux(w, u, frame.direction({0, 1, 0})));
  expect_columns(row, "H3_", flux(w, u, frame.direction({0, 0, 1})));
  expect_columns(row, "S", frame.volume * source(w, u, make_connection(metric, frame)));
}

TEST(WForm, MatchesTheCovariantDefinitionsInKerr)
{
  unsigned int n_checked = 0;
  for (const Row &row : read_table("wform_points.csv")) {
    std::string name = row.text.at("spacetime");
    if (name == "gauge-wave" || row.text.at("eos") != "ideal-4/3")
      continue;
    SCOPED_TRACE(name + " " + row.text.at("parameter") + " " + row.text.at("eos"));
    std::replace(name.begin(), name.end(), '-', ' ');
    expect_row(row, *make<Spacetime>(name, {"Spin=" + row.text.at("parameter")}, {3}),
               *make_gas(row.text.at("eos")));
    ++n_checked;
  }
  EXPECT_EQ(n_checked, 3U);
}
} // namespace
} // namespace wform::test
