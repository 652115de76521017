#pragma once

// The faces of the cells that a rank owns.
//
// wform lists them itself because deal.II's MatrixFree leaves out hanging faces in 1D and on
// periodic boundaries. All schemes work from this list.

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace wform
{
constexpr unsigned int no_cell = std::numeric_limits<unsigned int>::max();

/// The sides of a face, as an index.
enum Side : unsigned int { inner = 0, outer = 1 };

constexpr Side opposite(const Side side)
{
  return side == inner ? outer : inner;
}

/// The whole face of the inner cell. Where levels differ, the inner cell is the finer one. Which
/// cell is the inner one does not depend on the ranks.
///
/// The coordinates on face 2 d + side of a hypercube are its other directions, in ascending order.
struct Face
{
  static constexpr std::int8_t whole = -1;
  static constexpr std::uint8_t swapped = 4;

  /// By Side. Owned cells come first, then ghosts. A boundary has `no_cell` outside.
  unsigned int cell[2];

  /// By Side: the number of the face within the cell.
  std::uint8_t number[2];

  /// The part of the outer cell's face, or `whole`. Bit i picks the upper half of its coordinate i.
  std::int8_t subface;

  /// From inner to outer coordinates: exchange the two if `swapped` is set, then reverse
  /// coordinate i if bit i is set.
  std::uint8_t orientation;
};

/// A number for each face of a line, a quadrilateral or a hexahedron.
using ByFace = std::array<double, 6>;

/// A run of consecutive faces.
struct FaceGroup
{
  /// The rank across the faces, or their boundary id.
  unsigned int label;

  std::size_t first;
  std::size_t size;
};

struct FaceList
{
  /// First those between owned cells, then the `shared` groups, then the `boundary` groups.
  std::vector<Face> faces;

  /// Both ranks list the faces between them in the same order.
  std::vector<FaceGroup> shared;

  std::vector<FaceGroup> boundary;

  /// The number of faces with a cell on each side.
  std::size_t n_interior = 0;

  /// The number of faces between owned cells.
  std::size_t n_local() const { return shared.empty() ? n_interior : shared.front().first; }
};
} // namespace wform
