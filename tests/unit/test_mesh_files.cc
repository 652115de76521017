// The model file, on meshes from the program gmsh and on small ones that are written out here.

#include <wform/base/text_file.h>

#include "mesh_support.h"
#include "mutation.h"

#include <boost/algorithm/string/replace.hpp>

#include <cstdlib>
#include <fstream>
#include <random>

namespace wform::test
{
namespace
{
/// The unit square, with id 7 on the left. Surface 1 is its left half and 2 its right half.
const std::string square_geometry = R"(
Point(1) = {0, 0, 0, 0.4}; Point(2) = {0.5, 0, 0, 0.4}; Point(3) = {1, 0, 0, 0.4};
Point(4) = {1, 1, 0, 0.4}; Point(5) = {0.5, 1, 0, 0.4}; Point(6) = {0, 1, 0, 0.4};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
)";

const std::string square_groups = R"(
Physical Curve("left side", 7) = {6}; Physical Curve("inside", 8) = {7};
Physical Surface(1) = {1, 2}; Physical Surface(2) = {2};
)";

const std::string cube_geometry = R"(
SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 1;
Physical Surface("left", 7) = {1}; Physical Volume(1) = {1};
)";

/// A wedge, with a pyramid on one side and a tetrahedron on top. Its base has id 3.
const std::string ucd_solids = R"(# Three shapes
8 4 0 0 0
10 0 0 0
20 1 0 0
30 0 1 0
40 0 0 1
50 1 0 1
60 0 1 1
70 0.5 -1 0.5
80 0 0 2
1 0 prism 10 20 30 40 50 60
2 0 pyr 70 10 20 50 40
3 0 tet 40 50 60 80
4 3 tri 10 20 30
)";

/// Two squares, the second one clockwise, and an unused node.
const std::string abaqus_squares = R"(*Heading
*Part, name=Strip
*Node
1, 0, 0
2, 1, 0
3, 2, 0
11, 0, 1
12, 1., 1
13, 2, +1d0
99, 5, 5
*Element, type=CPS4R, elset=All
5, 1, 2, 12, 11
9, 2, 12,
13, 3
*Elset, elset=First, generate
5, 5, 1
*Surface, type=ELEMENT, name=SS4
First, S4
*Surface, name=Outlet
9, S3
*End Part)";

class MeshFile : public testing::Test
{
protected:
  void SetUp() override
  {
    std::string name;
    if (ranks.is_root()) {
      name = (std::filesystem::temp_directory_path() / "wform-test-XXXXXX").string();
      EXPECT_NE(mkdtemp(name.data()), nullptr);
    }
    folder = ranks.first_text(name);
  }

  void TearDown() override
  {
    ranks.on_root([&] { std::filesystem::remove_all(folder); });
  }

  MeshRequest request(const unsigned int dimension, const std::string &name) const
  {
    return {dimension, {"Model=file", "file/Name=" + (folder / name).string()}};
  }

  MeshRequest write(const unsigned int dimension, const std::string &content,
                    const std::string &name = "mesh.inp") const
  {
    ranks.on_root([&] { std::ofstream(folder / name, std::ios::binary) << content; });
    return request(dimension, name);
  }

  /// Meshes a geometry. `saves` is more of the script, which may write further files.
  MeshRequest run_gmsh(const unsigned int dimension, const std::string &geometry,
                       const std::string &saves = "") const
  {
    write(dimension,
          geometry + "\nMesh " + std::to_string(dimension) + "; Save \"mesh.msh\";\n" + saves +
              "\n",
          "mesh.geo");
    ranks.on_root([&] {
      // The variables of mpirun must not reach another program that uses MPI.
      const std::string command =
          "cd '" + folder.string() + "' && env -i PATH=\"$PATH\" gmsh -v 1 mesh.geo -";
      if (std::system(command.c_str()) != 0)
        throw RunError("gmsh failed");
    });
    return request(dimension, "mesh.msh");
  }

  /// A UCD file of quadrilaterals on the corners of two squares, with the middle top one at `top`.
  MeshRequest two_quadrilaterals(const std::string &top, const std::string &second) const
  {
    return write(2, "6 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 " + top +
                        " 0\n6 2 1 0\n1 0 quad 1 2 5 4\n2 0 " + second + "\n");
  }

  Communicator ranks;
  std::filesystem::path folder;
};

const std::string save_all_formats = R"(
Save "text.vtk"; Save "mesh.inp";
Mesh.MshFileVersion = 1; Save "1.msh";
Mesh.MshFileVersion = 2.2; Save "2.msh";
Mesh.MshFileVersion = 4.0; Save "40.msh";
Mesh.Binary = 1; Save "binary.vtk";
Mesh.MshFileVersion = 2.2; Save "2b.msh";
Mesh.MshFileVersion = 4.1; Save "41b.msh";
)";

TEST_F(MeshFile, ReadsEachFormat)
{
  for (const unsigned int dimension : {2U, 3U}) {
    run_gmsh(dimension,
             dimension == 2 ? square_geometry + square_groups + "Recombine Surface{1};"
                            : cube_geometry,
             save_all_formats);
    const std::string side = dimension == 2 ? "left side" : "left";
    const double rest = 2. * dimension - 1;
    for (const char *const name : {"mesh.msh", "2.msh", "40.msh", "2b.msh", "41b.msh"})
      EXPECT_EQ(expect_mesh(request(dimension, name), 1, {{0, rest}, {7, 1}})->boundary_names(),
                (std::map<std::string, unsigned int>{{side, 7}}));
    for (const char *const name : {"1.msh", "text.vtk", "binary.vtk"})
      expect_mesh(request(dimension, name), 1, {{0, rest}, {7, 1}});
    EXPECT_NEAR(mesh_volume(*request(dimension, "mesh.inp").make()), 1, 1e-12);

    const MeshRequest file = request(dimension, "mesh.msh");
    expect_mesh(file.with("Global refinements=2"), 1, {{0, rest}, {7, 1}});
    expect_mesh(file.for_dg().with("Static level=2 * (x < y)"), 1, {{0, rest}, {7, 1}});
    std::string log;
    file.for_dg().make(&log);
    expect_mention(log, "split");
  }
}

TEST_F(MeshFile, TakesSecondOrderWithoutGroupsInAnyUnits)
{
  run_gmsh(2, square_geometry + "Recombine Surface{1, 2}; Mesh.ElementOrder = 2;",
           R"(Mesh.ScalingFactor = 1e-12; Save "tiny.msh";
              Mesh.ScalingFactor = 1e12; Save "huge.msh";)");
  expect_mesh(request(2, "tiny.msh").for_dg(), 1e-24, {{0, 4e-12}});
  expect_mesh(request(2, "huge.msh"), 1e24, {{0, 4e12}});
  std::string log;
  request(2, "mesh.msh").make(&log);
  expect_mention(log, "corners");
}

TEST_F(MeshFile, KeepsTheIdOfEachElementOfOneEntity)
{
  const MeshRequest line = write(1, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n"
                                    "5 0 0 0\n9 3 0 0\n70 1 0 0\n$EndNodes\n$Elements\n4\n"
                                    "1 15 2 4 1 5\n2 15 2 6 1 9\n3 1 2 0 1 5 70\n4 1 2 0 1 9 70\n"
                                    "$EndElements\n");
  expect_mesh(line.with("Global refinements=1"), 3, {{4, 1}, {6, 1}});
}

TEST_F(MeshFile, TakesWedgesAndPyramids)
{
  const double slopes = 2 * std::sqrt(1.25) + std::sqrt(2) + std::sqrt(0.75);
  const MeshRequest solids = write(3, ucd_solids);
  expect_mesh(solids, 1, {{0, 2 + slopes}, {3, 0.5}});
  expect_refusal(solids.for_dg(), {"Mesh/file/Name", "mesh.inp", "pyramid"});
  expect_refusal(solids.with("Global refinements=1"), {"Mesh/Global refinements", "wedges"});

  const MeshRequest layers = run_gmsh(3, square_geometry + R"(Recombine Surface{1};
      Extrude{0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; }
      Physical Surface(5) = {1, 2}; Physical Volume(1) = {1, 2};)");
  expect_mesh(layers, 1, {{0, 5}, {5, 1}});
  expect_mesh(layers.for_dg().with("Static level=z < 0.3"), 1, {{0, 5}, {5, 1}});

  expect_mesh(run_gmsh(3, cube_geometry + "Transfinite Curve{:} = 4; Transfinite Surface{1, 2}; "
                                          "Recombine Surface{1, 2};"),
              1, {{0, 5}, {7, 1}});
}

TEST_F(MeshFile, TakesHexahedraInAnyOrientation)
{
#ifdef DEBUG
  GTEST_SKIP() << "deal.II checks its own account of the edges before it can be corrected";
#endif
  // Each of 27 cubes has its axes exchanged and reversed at random, which mirrors half of them.
  std::mt19937 random(1);
  std::string text = "64 27 0 0 0\n";
  for (unsigned int v = 0; v < 64; ++v)
    text += join({std::to_string(v), std::to_string(v % 4), std::to_string(v / 4 % 4),
                  std::to_string(v / 16), "\n"},
                 " ");
  for (unsigned int c = 0; c < 27; ++c) {
    std::array<unsigned int, 3> strides{1, 4, 16};
    std::shuffle(strides.begin(), strides.end(), random);
    const unsigned int reversed = random() % 8;
    text += "1 0 hex";
    for (const unsigned int corner : {0U, 1U, 3U, 2U, 4U, 5U, 7U, 6U}) {
      unsigned int v = c % 3 + 4 * (c / 3 % 3) + 16 * (c / 9);
      for (unsigned int d = 0; d < 3; ++d)
        v += strides[d] * (((corner ^ reversed) >> d) & 1U);
      text += " " + std::to_string(v);
    }
    text += "\n";
  }
  const MeshRequest cubes = write(3, text).for_dg();
  EXPECT_EQ(expect_mesh(cubes, 27, {{0, 54}})->n_global_cells(), 27U);
  expect_mesh(cubes.with("Static level=2 * (abs(x + y - z - 1.5) < 0.6)"), 27, {{0, 54}});
  expect_mesh(cubes.with("Global refinements=1").with("Static level=x > y"), 27, {{0, 54}});

  // Refinement must spread across an edge as it does among aligned cubes.
  const auto levels = "Static level=4 * ((x - 0.9)^2 + (y - 0.9)^2 + (z - 1.4)^2 < 0.45)";
  EXPECT_EQ(cubes.with(levels).make()->n_global_cells(),
            generated(3, "subdivided_hyper_cube", "3 : 0 : 3 : false")
                .with(levels)
                .make()
                ->n_global_cells());
}

TEST_F(MeshFile, ReadsAbaqusInAnyEncoding)
{
  const std::string crlf = boost::replace_all_copy(abaqus_squares, "\n", "\r\n");
  std::string utf16 = "\xFF\xFE";
  for (const char c : crlf)
    utf16 += std::string{c, '\0'};
  for (const std::string &text : {abaqus_squares, "\xEF\xBB\xBF" + crlf, utf16})
    EXPECT_EQ(expect_mesh(write(2, text), 2, {{0, 4}, {1, 1}, {4, 1}})->boundary_names(),
              (std::map<std::string, unsigned int>{{"SS4", 4}, {"Outlet", 1}}));
}

TEST_F(MeshFile, ReadsVtkWithOffsets)
{
  expect_mesh(write(2, "# vtk DataFile Version 5.1\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                       "POINTS 3 double\n0 0 0 3 0 0 0 4 0\nCELLS 3 5\nOFFSETS vtktypeint64\n"
                       "0 2 5\nCONNECTIVITY vtktypeint64\n1 2 0 1 2\nCELL_TYPES 2\n3 5\n"
                       "CELL_DATA 2\nFIELD FieldData 1\nMaterialID 1 2 int\n9 1\n"),
              6, {{0, 7}, {9, 5}});
}

TEST_F(MeshFile, FollowsSpheresAndCylinders)
{
  const std::string start = "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMin = 0.7; "
                            "Mesh.MeshSizeMax = 0.7;\n";
  const auto expect_convergence = [](const MeshRequest &file, const double volume) {
    const double straight = volume_error(file, volume, 1);
    EXPECT_LT(volume_error(file.with("Global refinements=1"), volume, 1), straight / 3);
    const double curved = volume_error(file.for_dg(), volume, 2);
    EXPECT_LT(curved, straight / 100);
    EXPECT_LT(volume_error(file.for_dg().with("Global refinements=1"), volume, 2), curved / 10);
  };

  const MeshRequest disc = run_gmsh(2, start + R"(Disk(1) = {1, 2, 0, 1};
      Physical Curve("rim", 3) = {1}; Physical Surface(1) = {1}; Mesh.ScalingFactor = 1e-12;)");
  expect_convergence(disc.with("file/Spheres=rim: 1e-12, 2e-12"), pi * 1e-24);
  expect_refusal(disc.with("file/Spheres=4: 0, 0"),
                 {"Mesh/file/Spheres", "mesh.msh", "'4'", "rim"});
  expect_refusal(disc.with("file/Cylinders=wall: 0, 0, 1: 0, 0"), {"Cylinders", "'wall'"});
  expect_refusal(disc.with("file/Spheres=3: 0, 0"), {"does not have that shape"});
  expect_refusal(disc.with("file/Spheres=3"), {"form"});

  expect_convergence(
      run_gmsh(3, start + "Sphere(1) = {0, 0, 1, 1};").with("file/Spheres=0: 0, 0, 1"), 4 * pi / 3);
  expect_convergence(run_gmsh(3, start + R"(Cylinder(1) = {1, 0, 0, 0, 0.6, 0.8, 1};
      Physical Surface("wall", 2) = {1}; Physical Volume(1) = {1};)")
                         .with("file/Cylinders=wall: 0, 3, 4: 1, 0, 0"),
                     pi);
}

TEST_F(MeshFile, StaysStraightWhereACurveWouldInvertACell)
{
  // The arc of the unit circle on the base rises to y = 1, far above the cell.
  const std::string nodes = "4 2 0 0 0\n1 -0.8 0.6 0\n2 0.8 0.6 0\n3 0.8 0.7 0\n4 -0.8 0.7 0\n"
                            "1 1 line 1 2\n";
  for (const char *const cell : {"2 0 tri 1 2 3\n", "2 0 quad 1 2 3 4\n"}) {
    const MeshRequest thin =
        write(2, nodes + cell).with("file/Spheres=1: 0, 0").with("Global refinements=2");
    for (const MeshRequest &file : {thin, thin.for_dg()}) {
      std::string log;
      const auto mesh = file.make(&log);
      expect_sound(*mesh);
      EXPECT_GT(mesh_volume(*mesh, 2), 0);
      expect_mention(log, "do not follow");
    }
  }
}

TEST_F(MeshFile, RefusesBadCells)
{
  const auto expect_cause = [](const MeshRequest &file, const std::string &cause) {
    expect_refusal(file, {"Mesh/file/Name", "mesh.inp", cause});
  };
  expect_mesh(two_quadrilaterals("1 1", "quad 2 5 6 3"), 2, {{0, 6}});
  expect_cause(two_quadrilaterals("1 1", "quad 2 3 5 6"), "tangled");
  expect_cause(two_quadrilaterals("0.3 0.3", "quad 2 3 6 5"), "tangled");
  expect_cause(two_quadrilaterals("1 1", "tri 1 2 3"), "flat");
  expect_cause(two_quadrilaterals("1 1", "quad 2 3 6 6"), "flat");
  expect_cause(two_quadrilaterals("1 1", "tri 2 5 4"), "folded");
  expect_cause(two_quadrilaterals("1 1", "tri 2 3 7"), "node 7");
  expect_cause(two_quadrilaterals("1 nan", "tri 2 3 6"), "finite");
  expect_cause(write(3, boost::replace_all_copy(ucd_solids, "80 0 0 2", "80 0 0 0.5")), "folded");
}

TEST_F(MeshFile, RefusesBadFiles)
{
  expect_refusal({2, {"Model=file"}}, {"Mesh/file/Name"});
  expect_refusal(request(2, "absent.msh"), {"Mesh/file/Name", "absent.msh"});
  expect_refusal(write(2, " \n"), {"mesh.inp", "empty"});
  expect_refusal(write(2, ucd_solids), {"mesh.inp", "dimension 3"});
  expect_refusal(write(3, abaqus_squares), {"mesh.inp"});
  expect_refusal(write(2, "3 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 1\n1 0 tri 1 2 3\n"), {"z varies"});

  expect_refusal(write(2, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 2\n0 1 0 2\n1\n2\n"
                          "0 0 0\n1 0 0\n$EndNodes\n$Elements\n0 0 0 0\n$EndElements\n"),
                 {"mesh.inp", "announces"});

  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const std::string start = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n1 0 0 0\n$EndNodes\n"
                            "$Elements\n1\n";
  expect_refusal(write(2, start + "1 2 2 0 1 1 2 3\n$EndElements\n"), {"mesh.inp", "not defined"});
  expect_refusal(write(2, start + "1 999 2 0 1 1\n$EndElements\n"), {"mesh.inp", "Gmsh"});
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
}

TEST_F(MeshFile, RunsNoScript)
{
  const std::string script = "Printf(\"ran\") > \"" + (folder / "ran").string() + "\";\n";
  expect_refusal(write(2, script, "script.msh"), {"script.msh", "not a mesh"});

  run_gmsh(2, square_geometry);
  write(2, script, "mesh.geo.opt");
  const std::string text = read_bytes(folder / "mesh.msh");
  expect_mesh(write(2, boost::replace_all_copy(text, "\n", "\r\n"), "mesh.geo"), 1, {{0, 4}});
  EXPECT_FALSE(std::filesystem::exists(folder / "ran"));
}

TEST_F(MeshFile, RefusesFilesThatAreCutOff)
{
  const auto expect_all_refused = [&](const unsigned int dimension, const std::string &text,
                                      const std::size_t stride) {
    const std::size_t size = text.find_last_not_of('\n') + 1;
    for (std::size_t cut = 1; cut <= size; cut += stride) {
      SCOPED_TRACE(text.substr(0, 12) + ", less " + std::to_string(cut) + " bytes");
      expect_refusal(write(dimension, text.substr(0, size - cut)), {"Mesh/file/Name", "mesh.inp"});
    }
  };
  expect_all_refused(3, ucd_solids, 1);
  expect_all_refused(2, abaqus_squares, 1);

  run_gmsh(2, square_geometry, save_all_formats);
  for (const char *const name :
       {"mesh.msh", "1.msh", "2.msh", "40.msh", "2b.msh", "41b.msh", "text.vtk", "binary.vtk"})
    expect_all_refused(2, read_bytes(folder / name), 23);
}

TEST_F(MeshFile, SurvivesDamage)
{
  const std::vector<std::string> words{"\n",
                                       " ",
                                       ",",
                                       "*",
                                       "=",
                                       "\"",
                                       "-1",
                                       "0",
                                       "99999999",
                                       "4294967295",
                                       "1e308",
                                       "nan",
                                       "\xFF\xFF\xFF\x7F",
                                       std::string(4, '\0')};
  std::vector<std::pair<unsigned int, std::string>> samples{{3, ucd_solids}, {2, abaqus_squares}};
  run_gmsh(2, square_geometry + square_groups, save_all_formats);
  for (const char *const name : {"mesh.msh", "1.msh", "2.msh", "40.msh", "2b.msh", "41b.msh",
                                 "text.vtk", "binary.vtk", "mesh.inp"})
    samples.emplace_back(2, read_bytes(folder / name));

  unsigned int n_refused = 0;
  for (const auto &[dimension, text] : samples)
    for (unsigned int i = 0; i < 15; ++i) {
      // No rank may still be reading the last file.
      ranks.sum(0.);
      const MeshRequest damaged = write(dimension, mutated(text, words), "damaged");
      try {
        EXPECT_GT(damaged.make()->n_global_cells(), 0U);
      } catch (const InputError &error) {
        expect_mention(error.what(), "Mesh/file/Name");
        ++n_refused;
      }
    }
  EXPECT_GT(n_refused, 5 * samples.size());
}
} // namespace
} // namespace wform::test
