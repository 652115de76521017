#pragma once

// The cells' shapes, with corners and faces numbered as in deal.II.

#include <wform/mesh/mesh.h>

namespace wform
{
/// Corners of one cell, by their numbers within it.
using Corners = std::vector<unsigned int>;

Shape shape_with(unsigned int dimension, unsigned int n_corners);

/// For each corner of the unit cube, the corner of the shape that it maps to.
const Corners &cube_corners(Shape shape);

/// The corners of each face, anticlockwise as seen from outside. In 2D the cell lies to the left.
const std::vector<Corners> &faces_of(Shape shape);

/// The Jacobian of the multilinear map from the unit cube, over the middles and corners of the cube
/// and of its edges and faces.
struct JacobianRange
{
  double least;
  double greatest;
  double at_centre;

  /// What the rounding of the coordinates can make of zero.
  double noise;
};

/// `points` are the images of the corners of the unit cube.
JacobianRange jacobian_range(unsigned int dimension, Shape shape,
                             const std::array<Point, 8> &points);
} // namespace wform
