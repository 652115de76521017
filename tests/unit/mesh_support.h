#pragma once

// What the tests of meshes share: meshes from parameters, and the facts that hold for any of them.

#include <wform/base/text.h>
#include <wform/mesh/mesh_settings.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace wform::test
{
struct MeshRequest
{
  unsigned int dimension;

  /// Each is "Name=value", for a parameter in the section Mesh.
  std::vector<std::string> settings;

  bool needs_hypercubes = false;

  std::unique_ptr<Mesh> make(std::string *const log = nullptr) const
  {
    Parameters parameters;
    const MeshSettings declared{parameters.root().subsection("Mesh")};
    for (const std::string &setting : settings)
      parameters.set("Mesh/" + setting);
    const auto record = [log](const std::string &line) {
      if (log != nullptr)
        *log += line + "\n";
    };
    return make_mesh(declared, {dimension, Chart::cartesian, needs_hypercubes, record},
                     Communicator());
  }

  MeshRequest with(const std::string &setting) const
  {
    MeshRequest result = *this;
    result.settings.push_back(setting);
    return result;
  }

  MeshRequest for_dg() const { return {dimension, settings, true}; }
};

inline void expect_mention(const std::string &text, const std::string &part)
{
  EXPECT_NE(text.find(part), std::string::npos) << "'" << part << "' is not in: " << text;
}

inline void expect_refusal(const MeshRequest &request, const std::vector<std::string> &mentions)
{
  try {
    request.make();
    ADD_FAILURE() << "accepted: " << join(request.settings, "; ");
  } catch (const InputError &error) {
    for (const std::string &part : mentions)
      expect_mention(error.what(), part);
  }
}

inline double length_of(const Point &x)
{
  return std::sqrt(dot(x, x));
}

inline Point mean_of(const std::vector<Point> &points)
{
  Point total{};
  for (const Point &point : points)
    total = sum(total, point);
  return scaled(1. / points.size(), total);
}

/// The outward normal of a straight face, times its area.
inline Point area_vector(const Mesh &mesh, const unsigned int cell, const unsigned int face)
{
  const std::vector<Point> x = mesh.face_corners(cell, face);
  Point area{1, 0, 0};
  if (x.size() == 2)
    area = cross(difference(x[1], x[0]), Point{0, 0, 1});
  if (x.size() > 2)
    area = scaled(0.5, cross(difference(x.back(), x[0]), difference(x[2], x[1])));
  const Point outward = difference(mean_of(x), mean_of(mesh.corners(cell)));
  return scaled(dot(area, outward) > 0 ? 1. : -1., area);
}

inline double cell_volume(const Mesh &mesh, const unsigned int cell, const unsigned int degree)
{
  static const QuadratureRule rule = gauss_rule(4);
  double volume = 0;
  unsigned int q = 0;
  for (const CellMap::Sample &sample : mesh.map(cell, degree).sample_cell(rule.points)) {
    EXPECT_GT(sample.volume, 0);
    double weight = 1;
    for (unsigned int d = 0, rest = q++; d < mesh.dimension(); ++d, rest /= 4)
      weight *= rule.weights[rest % 4];
    volume += weight * sample.volume;
  }
  return volume;
}

inline double mesh_volume(const Mesh &mesh, const unsigned int degree = 1)
{
  double volume = 0;
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    volume += cell_volume(mesh, cell, degree);
  return mesh.communicator().sum(volume);
}

inline double boundary_area(const Mesh &mesh, const unsigned int id)
{
  double area = 0;
  for (const FaceGroup &group : mesh.face_list().boundary)
    for (std::size_t i = 0; group.label == id && i < group.size; ++i) {
      const Face &face = mesh.face_list().faces[group.first + i];
      area += length_of(area_vector(mesh, face.cell[inner], face.number[inner]));
    }
  return mesh.communicator().sum(area);
}

/// The faces of a cell close, and hold the volume that its map gives.
inline void expect_closed_cell(const Mesh &mesh, const unsigned int cell)
{
  const std::array<unsigned int, 7> n_faces{2, 3, 4, 4, 5, 5, 6};
  const Point centre = mean_of(mesh.corners(cell));
  Point total{};
  double surface = 0;
  double volume = 0;
  for (unsigned int f = 0; f < n_faces[static_cast<std::size_t>(mesh.shape(cell))]; ++f) {
    const Point area = area_vector(mesh, cell, f);
    total = sum(total, area);
    surface += length_of(area);
    volume += dot(area, difference(mean_of(mesh.face_corners(cell, f)), centre)) / mesh.dimension();
  }
  EXPECT_LE(length_of(total), 1e-12 * surface);
  EXPECT_NEAR(cell_volume(mesh, cell, 1), volume, 1e-11 * volume);
}

/// The image of a point on a face of a hypercube.
inline Point face_point(const Mesh &mesh, const Face &face, const Side side,
                        const std::array<double, 2> &s)
{
  CellMap::Grid grid;
  for (unsigned int d = 0, i = 0; d < 3; ++d)
    grid[d] = {d == face.number[side] / 2U ? face.number[side] % 2 : s[i++]};
  return mesh.map(face.cell[side], 2).sample(grid)[0].position;
}

/// How the two sides of a face may differ.
struct Seams
{
  /// By the size of the mesh along a coordinate.
  bool periodic = false;

  /// By this share of its diameter.
  double gap = 1e-12;
};

inline void expect_matching_sides(const Mesh &mesh, const Face &face, const Seams &seams)
{
  const auto is_hypercube = [&](const Side side) {
    return mesh.corners(face.cell[side]).size() == 1U << mesh.dimension();
  };
  if (!is_hypercube(inner) || !is_hypercube(outer)) {
    const std::vector<Point> a = mesh.face_corners(face.cell[inner], face.number[inner]);
    const std::vector<Point> b = mesh.face_corners(face.cell[outer], face.number[outer]);
    EXPECT_TRUE(std::is_permutation(a.begin(), a.end(), b.begin(), b.end()));
    return;
  }

  const std::array<double, 2> s{0.1, 0.35};
  std::array<double, 2> t = s;
  if ((face.orientation & Face::swapped) != 0)
    std::swap(t[0], t[1]);
  for (unsigned int i = 0; i < 2; ++i) {
    if (((face.orientation >> i) & 1) != 0)
      t[i] = 1 - t[i];
    if (face.subface != Face::whole)
      t[i] = (t[i] + ((face.subface >> i) & 1)) / 2;
  }
  const Point size = difference(mesh.bounding_box().upper, mesh.bounding_box().lower);
  Point gap = difference(face_point(mesh, face, inner, s), face_point(mesh, face, outer, t));
  for (unsigned int d = 0; seams.periodic && d < mesh.dimension(); ++d)
    gap[d] = std::remainder(gap[d], size[d]);
  EXPECT_LE(length_of(gap), seams.gap * length_of(size));
}

/// Both ranks list the same faces in the same order, with the same inner cells.
inline void expect_shared_faces_agree(const Mesh &mesh)
{
  const Communicator &ranks = mesh.communicator();
  std::vector<double> sums(ranks.size() * ranks.size());
  for (const FaceGroup &group : mesh.face_list().shared)
    for (std::size_t i = 0; i < group.size; ++i) {
      const Face &face = mesh.face_list().faces[group.first + i];
      EXPECT_NE(face.cell[inner] < mesh.n_owned_cells(), face.cell[outer] < mesh.n_owned_cells());
      sums[ranks.rank() * ranks.size() + group.label] +=
          (i + 1.) * (face.number[inner] + 1) *
          dot(mean_of(mesh.corners(face.cell[inner])), Point{1, pi, pi * pi});
    }
  sums = ranks.sum(sums);
  for (unsigned int a = 0; a < ranks.size(); ++a)
    for (unsigned int b = 0; b < a; ++b)
      EXPECT_EQ(sums[a * ranks.size() + b], sums[b * ranks.size() + a]);
}

inline void expect_sound(const Mesh &mesh, const Seams &seams = {})
{
  EXPECT_EQ(mesh.communicator().sum(mesh.n_owned_cells()), mesh.n_global_cells());
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    expect_closed_cell(mesh, cell);
  for (std::size_t i = 0; i < mesh.face_list().n_interior; ++i)
    expect_matching_sides(mesh, mesh.face_list().faces[i], seams);
  expect_shared_faces_agree(mesh);
}

/// Makes a mesh, and checks it and its volume and the areas of all its boundaries.
inline std::unique_ptr<Mesh> expect_mesh(const MeshRequest &request, const double volume,
                                         const std::map<unsigned int, double> &areas)
{
  SCOPED_TRACE(join(request.settings, "; ") + (request.needs_hypercubes ? "; for DG" : ""));
  std::unique_ptr<Mesh> mesh = request.make();
  expect_sound(*mesh, {join(request.settings, "").find("Periodic") != std::string::npos});
  EXPECT_NEAR(mesh_volume(*mesh), volume, 1e-11 * volume);
  EXPECT_EQ(mesh->boundary_ids().size(), areas.size());
  for (const auto &[id, area] : areas)
    EXPECT_NEAR(boundary_area(*mesh, id), area, 1e-11 * area) << "boundary " << id;
  return mesh;
}

/// Makes a mesh and checks it. Returns the relative error of its volume.
inline double volume_error(const MeshRequest &request, const double volume,
                           const unsigned int degree, const Seams &seams = {})
{
  SCOPED_TRACE(join(request.settings, "; "));
  const std::unique_ptr<Mesh> mesh = request.make();
  expect_sound(*mesh, seams);
  return std::abs(mesh_volume(*mesh, degree) / volume - 1);
}

inline MeshRequest generated(const unsigned int dimension, const std::string &name,
                             const std::string &arguments)
{
  return {dimension,
          {"Model=generator", "generator/Name=" + name, "generator/Arguments=" + arguments}};
}
} // namespace wform::test
