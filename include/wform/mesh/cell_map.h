#pragma once

#include <wform/base/polynomials.h>
#include <wform/base/vector.h>
#include <wform/mesh/cube_symmetry.h>

#include <optional>
#include <vector>

namespace wform
{
/// The polynomial map from the unit cube to a cell. A simplex, wedge or pyramid is a cube with
/// some of its corners merged.
class CellMap
{
public:
  struct Sample
  {
    Point position;

    /// The determinant of the Jacobian.
    double volume;

    /// Row d is the gradient of reference coordinate d, times `volume`.
    Matrix<double> area;
  };

  /// A tensor-product grid, by its reference coordinates in each direction.
  using Grid = std::array<std::vector<double>, 3>;

  /// `nodes` are the images of the nodes of `basis`, with the first direction running fastest.
  CellMap(unsigned int dimension, LagrangeBasis basis, std::vector<Point> nodes);

  /// The same polynomial on one of the cell's 2^dimension children.
  CellMap child(unsigned int index) const &;
  CellMap child(unsigned int index) &&;

  /// The first direction runs fastest. Directions beyond the dimension are ignored.
  std::vector<Sample> sample(const Grid &grid) const;

  /// On the grid with the same coordinates in each direction.
  std::vector<Sample> sample_cell(const std::vector<double> &coordinates) const;

  /// On face 2 d + side, with the given coordinates in the other directions.
  std::vector<Sample> sample_face(unsigned int face, const std::vector<double> &coordinates) const;

  Sample sample_at(const Point &reference) const
  {
    return sample({{{reference[0]}, {reference[1]}, {reference[2]}}})[0];
  }

  Point centre() const { return sample_at({0.5, 0.5, 0.5}).position; }

  struct Location
  {
    Point reference;

    /// How far the position lies outside the cube, in the widths of the cell.
    double excess;
  };

  /// By Newton's method, which is held within the cube, at least `margin` from its faces.
  Location locate(const Point &position, double margin) const;

  /// The reference coordinates of a position, if it lies in the cell. They keep a hair's breadth
  /// from the faces, on which the metric may be singular.
  std::optional<Point> reference_of(const Point &position) const;

  /// The same, with no excess. A curved cell only approximates a round boundary, so it also answers
  /// for a position that it just misses.
  std::optional<Location> nearest_to(const Point &position) const;

  /// The box around the corners, and around the middles of the edges and faces if it is curved.
  Box bounding_box() const;

  /// Whether the Jacobian is constant, to the rounding of the nodes.
  bool is_affine() const;

  /// For an affine map: what sample_at() gives anywhere, but for the position, at far less cost.
  Sample affine_sample() const;

  /// In 3D: the way to turn the cube that makes the nodes of mirror images correspond.
  CubeSymmetry canonical_orientation() const;

  /// The same cell, as the image of the turned cube.
  CellMap turned(const CubeSymmetry &turn) const;

  /// sample_cell() by way of the canonical orientation, for coordinates that are symmetric about
  /// 1/2. Mirror images then get the same numbers to the last bit, but for their signs.
  std::vector<Sample> sample_canonically(const std::vector<double> &coordinates) const;

  /// All that its samples depend on: the nodes, and the part of their domain that it takes up.
  const std::vector<Point> &node_positions() const { return nodes; }
  Box domain() const { return {offset, sum(offset, {size, size, size})}; }

private:
  unsigned int dimension;
  LagrangeBasis basis;
  std::vector<Point> nodes;

  /// The part of the polynomial's domain that the cell takes up.
  Point offset{};
  double size = 1;
};

std::vector<Point> positions_of(const std::vector<CellMap::Sample> &samples);

/// The box around one or more points, and their mean.
Box box_of(const std::vector<Point> &points);
Point average_of(const std::vector<Point> &points);
} // namespace wform
