// Which cells can share their metric.

#include <wform/schemes/dg/cell_twins.h>

#include "scheme_run.h"

#include <gtest/gtest.h>

#include <set>

namespace wform::test
{
namespace
{
/// The number of cells for each shape, or 1 if none share.
double twins_in(const Assignments &setup, const unsigned int degree = 2)
{
  const SchemeRun run({{"Dimension=3", "Scheme/Method=dg", "Scheme/Degree=1"}, setup},
                      StepRule::stable);
  const Mesh &mesh = run.solution->mesh();
  const CellTwins twins(mesh, *run.spacetime, Element(3, degree));
  if (!twins.exist())
    return 1;

  std::set<unsigned int> shapes;
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    shapes.insert(twins[cell].shape);
  return 1. * mesh.n_owned_cells() / shapes.size();
}

Assignments shell_with(const std::string &spin, const std::string &spacing)
{
  return {"Spacetime/Model=kerr schild",
          "Spacetime/kerr schild/Spin=" + spin,
          "Mesh/Model=shell",
          "Mesh/shell/Inner radius=2.3",
          "Mesh/shell/Outer radius=17.1",
          "Mesh/shell/Radial cells=3",
          "Mesh/shell/Spacing=" + spacing,
          "Mesh/Global refinements=2"};
}

TEST(CellTwins, AShellHasAsManyAsItsHoleHasReflections)
{
  for (unsigned int degree = 1; degree <= highest_degree; ++degree) {
    SCOPED_TRACE(degree);
    EXPECT_EQ(twins_in(shell_with("0", "logarithmic"), degree), 8);
    EXPECT_EQ(twins_in(shell_with("-0.9", "uniform"), degree), 4);
  }
}

TEST(CellTwins, ABoxHasThoseOfItsPlanesOfSymmetry)
{
  const auto box = [](const std::string &lower) {
    return twins_in({"Spacetime/Model=kerr schild", "Mesh/box/Lower corner=" + lower,
                     "Mesh/box/Upper corner=7, 4.1, 3.3", "Mesh/box/Cells=4, 12, 20"});
  };
  EXPECT_EQ(box("3, -4.1, -3.3"), 4);
  EXPECT_EQ(box("3, -4.1, -3.2"), 2);
  EXPECT_EQ(box("3, -4.0, -3.2"), 1);
}

TEST(CellTwins, RingsAroundAnAxisDifferOnlyByTheRoundingOfTheirWidths)
{
  EXPECT_GE(twins_in({"Spacetime/Model=schwarzschild", "Mesh/box/Lower corner=3, 1, 0",
                      "Mesh/box/Upper corner=9, 2, 2*pi", "Mesh/box/Cells=4, 4, 64",
                      "Mesh/box/Spacing=logarithmic"}),
            6);
}

TEST(CellTwins, FormulasPromiseNoSymmetry)
{
  EXPECT_EQ(twins_in({"Spacetime/Model=expressions", "Spacetime/expressions/Lapse=2 + 0.1 * x",
                      "Mesh/Model=shell", "Mesh/Global refinements=1"}),
            1);
}
} // namespace
} // namespace wform::test
