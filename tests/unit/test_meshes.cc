// The models box, shell and generator, against volumes and areas from geometry.

#include "mesh_support.h"

namespace wform::test
{
namespace
{
/// deal.II's transfinite manifold stops its Newton iteration at 3e-11 of a coarse cell's size.
constexpr Seams transfinite_seams{false, 3e-11};

TEST(Box, HasItsSides)
{
  expect_mesh({1, {"box/Cells=6", "box/Upper corner=2"}}, 2, {{0, 1}, {1, 1}});
  expect_mesh({2, {"box/Cells=1"}}, 1, {{0, 1}, {1, 1}, {2, 1}, {3, 1}});
  const auto mesh = expect_mesh({3, {"box/Cells=2, 4, 6", "box/Upper corner=1, 2, 3"}}, 6,
                                {{0, 6}, {1, 6}, {2, 3}, {3, 3}, {4, 2}, {5, 2}});
  EXPECT_EQ(mesh->n_global_cells(), 48U);
}

TEST(Box, IsPeriodicInAnyUnitsWithHangingFaces)
{
  for (const unsigned int dimension : {1U, 2U, 3U})
    for (const unsigned int cells : {1U, 2U, 3U, 4U})
      for (const double size : {1e-12, 1e12}) {
        const MeshRequest box{dimension,
                              {"box/Periodic=true", "box/Cells=" + std::to_string(cells),
                               "box/Upper corner=" + to_text(size)}};
        const double volume = std::pow(size, dimension);
        expect_mesh(box, volume, {});

        const std::string corner = "max(x, y, z) < " + to_text(0.51 * size / cells);
        const auto refined =
            expect_mesh(box.with("Static level=if(" + corner + ", 3, 0)"), volume, {});
        EXPECT_GT(refined->n_global_cells(), power(cells, dimension));
      }
}

TEST(Box, IsPeriodicInOneDirection)
{
  expect_mesh({2, {"box/Periodic=false, true", "box/Cells=4, 1", "Static level=2 * (y < 0.6)"}}, 1,
              {{0, 1}, {1, 1}});
}

TEST(Box, HasLevelsIn1D)
{
  const auto mesh =
      expect_mesh({1, {"box/Cells=8", "Static level=if(x > 0.5, 2, 0)"}}, 1, {{0, 1}, {1, 1}});

  // Four cells become sixteen. In 1D their neighbours need not follow.
  EXPECT_EQ(mesh->n_global_cells(), 20U);
}

TEST(Box, SpacesCellsLogarithmically)
{
  const auto mesh = expect_mesh({2,
                                 {"box/Cells=4", "box/Lower corner=1, 0", "box/Upper corner=16, 1",
                                  "box/Spacing=logarithmic"}},
                                15, {{0, 1}, {1, 1}, {2, 15}, {3, 15}});
  for (unsigned int cell = 0; cell < mesh->n_owned_cells(); ++cell)
    EXPECT_NEAR(mesh->corners(cell)[1][0] / mesh->corners(cell)[0][0], 2, 1e-13);
}

TEST(Shell, ConvergesInAnyUnitsWithHangingFaces)
{
  for (const unsigned int dimension : {2U, 3U})
    for (const double r : {1e-12, 1e12}) {
      const double volume = std::pow(r, dimension) * (dimension == 2 ? 3 * pi : 28 * pi / 3);
      const MeshRequest shell{dimension,
                              {"Model=shell", "shell/Inner radius=" + to_text(r),
                               "shell/Outer radius=" + to_text(2 * r), "Static level=x > 0"}};
      const double coarse = volume_error(shell.with("Global refinements=1"), volume, 2);
      EXPECT_LT(volume_error(shell.with("Global refinements=2"), volume, 2), coarse / 12);
    }
}

TEST(Shell, NumbersItsBoundaries)
{
  expect_mesh({2, {"Model=shell", "shell/Radial cells=3"}}, 4.5 * std::sqrt(3), {{0, 6}, {1, 12}});
}

TEST(Generator, MakesStraightMeshes)
{
  expect_mesh(generated(1, "subdivided_hyper_cube", "3 : 0 : pi : true"), pi, {{0, 1}, {1, 1}});
  expect_mesh(generated(2, "hyper_L", "-1 : 1 : false"), 3, {{0, 8}});
  expect_mesh(generated(2, "subdivided_hyper_L", "2, 2 : 0, 0 : 2, 2 : -1, -1"), 3, {{0, 8}});
  expect_mesh(generated(2, "parallelogram", "1, 0; 3, 4 : false"), 4, {{0, 12}});
  expect_mesh(generated(2, "subdivided_hyper_rectangle", "0.5, 1.5; 1 : 0, 0 : 2, 1 : false"), 2,
              {{0, 6}});
}

TEST(Generator, MakesSimplicesThatRefineAndSplit)
{
  for (const unsigned int dimension : {2U, 3U}) {
    std::map<unsigned int, double> sides;
    for (unsigned int id = 0; id < 2 * dimension; ++id)
      sides[id] = 1;
    for (const MeshRequest &cube :
         {generated(dimension, "subdivided_hyper_cube_with_simplices", "1 : 0 : 1 : true"),
          generated(dimension, "hyper_cube", "0 : 1 : true")
              .with("generator/Convert to simplices=true")}) {
      const std::size_t n = expect_mesh(cube, 1, sides)->n_global_cells();
      EXPECT_EQ(expect_mesh(cube.with("Global refinements=2"), 1, sides)->n_global_cells(),
                n * power(4, dimension));
      EXPECT_EQ(expect_mesh(cube.for_dg(), 1, sides)->n_global_cells(), n * (dimension + 1));
      expect_refusal(cube.with("Static level=x > 0.5"), {"Mesh/Static level", "locally"});
    }
  }
}

TEST(Generator, KeepsManifolds)
{
  const MeshRequest plate =
      generated(2, "plate_with_a_hole", "0.4 : 1 : 0 : 0 : 0 : 0 : 0, 0 : 0 : 1 : 1 : 2 : false");
  EXPECT_LT(volume_error(plate.with("Global refinements=2"), 4 - 0.16 * pi, 2), 1e-6);

  const MeshRequest torus = generated(3, "torus", "2 : 0.5 : 6 : 2 * pi");
  EXPECT_LT(volume_error(torus.with("Global refinements=1"), pi * pi, 2, transfinite_seams), 2e-3);

  for (const unsigned int dimension : {2U, 3U}) {
    const double volume = dimension == 2 ? pi : 4 * pi / 3;
    const MeshRequest ball =
        generated(dimension, "hyper_ball_balanced", dimension == 2 ? "0, 0 : 1" : "0, 0, 0 : 1")
            .with("generator/Convert to simplices=true");
    EXPECT_LT(volume_error(ball.with("Global refinements=1"), volume, 1),
              volume_error(ball, volume, 1) / 3);
    EXPECT_LT(volume_error(ball.for_dg(), volume, 2), 1e-3);
  }
}

TEST(Generator, RunsEachOfDealII)
{
  const std::vector<std::array<std::string, 3>> calls{
      {"channel_with_cylinder", "0.03 : 2 : 2 : true", "0.03 : 2 : 2 : true"},
      {"cheese", "1, 2", "1, 1, 1"},
      {"concentric_hyper_shells", "0, 0 : 1 : 2 : 2 : 0.1 : 0 : true",
       "0, 0, 0 : 1 : 2 : 2 : 0.1 : 0 : true"},
      {"cylinder", "1 : 1", "1 : 1"},
      {"cylinder_shell", "", "1 : 1 : 2 : 6 : 2"},
      {"eccentric_hyper_shell", "0.1, 0 : 0, 0 : 1 : 2 : 8", "0.1, 0, 0 : 0, 0, 0 : 1 : 2 : 6"},
      {"enclosed_hyper_cube", "0 : 1 : 1 : true", "0 : 1 : 1 : true"},
      {"general_cell", "0, 0; 1, 0; 0, 1; 2, 2 : true", ""},
      {"half_hyper_ball", "0, 0 : 1", "0, 0, 0 : 1"},
      {"half_hyper_shell", "0, 0 : 1 : 2 : 0 : true", "0, 0, 0 : 1 : 2 : 0 : true"},
      {"hyper_ball", "0, 0 : 1 : false", "0, 0, 0 : 1 : true"},
      {"hyper_cross", "1, 0, 2, 1 : false", "1, 0, 2, 1, 0, 1 : false"},
      {"hyper_cube_slit", "0 : 1 : false", "0 : 1 : false"},
      {"hyper_cube_with_cylindrical_hole", "0.25 : 0.5 : 1 : 1 : true",
       "0.25 : 0.5 : 1 : 1 : true"},
      {"hyper_rectangle", "0, 0 : 1, 2 : true", "0, 0, 0 : 1, 2, 3 : true"},
      {"hyper_shell", "0, 0 : 1 : 2 : 0 : true", "0, 0, 0 : 1 : 2 : 12 : true"},
      {"moebius", "", "12 : 1 : 2 : 0.3"},
      {"pipe_junction", "", "-4, 0, 0, 1; 4, 0, 0, 1; 0, 4, 0, 1 : 0, 0, 0, 1 : 0.5"},
      {"quarter_hyper_ball", "0, 0 : 1", "0, 0, 0 : 1"},
      {"quarter_hyper_shell", "0, 0 : 1 : 2 : 0 : true", "0, 0, 0 : 1 : 2 : 0 : true"},
      {"simplex", "0, 0; 1, 0; 0, 1", "0, 0, 0; 1, 0, 0; 0, 1, 0; 0, 0, 1"},
      {"subdivided_cylinder", "", "3 : 1 : 1"},
      {"subdivided_hyper_rectangle_with_simplices", "2, 1 : 0, 0 : 1, 1 : true", ""},
      {"subdivided_parallelepiped", "", "1, 2, 1 : 1, 0, 0; 1, 1, 0; 0, 0, 1 : true"},
      {"truncated_cone", "1 : 0.5 : 1", "1 : 0.5 : 1"}};
  for (const auto &call : calls)
    for (const unsigned int dimension : {2U, 3U})
      if (!call[dimension - 1].empty()) {
        SCOPED_TRACE(call[0] + " in dimension " + std::to_string(dimension));
        try {
          expect_sound(*generated(dimension, call[0], call[dimension - 1])
                            .with("Static level=x > 0.3")
                            .for_dg()
                            .make(),
                       transfinite_seams);
        } catch (const InputError &error) {
          ADD_FAILURE() << error.what();
        }
      }
}

TEST(Generator, RefusesBadCalls)
{
  const std::string name = "Mesh/generator/Name";
  const std::string arguments = "Mesh/generator/Arguments";
  expect_refusal(generated(2, "hyper_cub", "0 : 1 : true"), {name, "hyper_cub'", "hyper_shell"});
  expect_refusal(generated(1, "hyper_ball", "0 : 1 : true"), {name, "dimension 1"});
  expect_refusal(generated(2, "hyper_cube", "0 : 1"), {arguments, "left end"});
  expect_refusal(generated(2, "hyper_cube", "0 : one : true"), {arguments, "number"});
  expect_refusal(generated(2, "hyper_cube", "1 : 1 : true"), {arguments, "exceed"});
  expect_refusal(generated(2, "channel_with_cylinder", "0.3 : 2 : 2 : true"), {arguments, "0.05"});
  expect_refusal(generated(3, "concentric_hyper_shells", "0, 0, 0 : 1 : 2 : 2 : 0 : 7 : true"),
                 {arguments, "cell number must"});
  expect_refusal(generated(3, "cheese", "1, 1"), {arguments, "3 numbers"});
  expect_refusal(generated(2, "subdivided_hyper_cube", "0 : 0 : 1 : true"), {"positive"});
  expect_refusal(generated(2, "hyper_rectangle", "0, 0 : 1, 0 : false"), {arguments, "flat"});
  expect_refusal(generated(3, "hyper_shell", "0, 0, 0 : 1 : 2 : 7 : true"), {arguments});
  expect_refusal(generated(2, "hyper_shell", "0, 0 : 1 : 2 : 1 : true"), {arguments});
  expect_refusal(generated(2, "hyper_shell", "0, 0 : 1 : 2 : 2 : true"), {arguments});
}
} // namespace
} // namespace wform::test
