#pragma once

#include <wform/base/vector.h>

#include <memory>
#include <vector>

namespace wform
{
/// Finds the box that holds a point, in an R-tree.
class CellLocator
{
public:
  /// A point on a face goes to the box above it, also if it misses it by the rounding of
  /// coordinates within `extent`.
  CellLocator(const std::vector<Box> &boxes, unsigned int dimension, const Box &extent);
  ~CellLocator();

  bool holds(unsigned int cell, const Point &x) const;

  /// The nearest box, if none holds it. There must be one. It tries `guess` first.
  unsigned int find(const Point &x, unsigned int guess) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree;
  unsigned int dimension;
  std::vector<Box> shifted;
};
} // namespace wform
