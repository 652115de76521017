#pragma once

#include <array>

namespace wform
{
/// One of the 48 ways to lay a cube onto another. Direction d of the first runs along `axes[d]` of
/// the second, and backward if `reversed[d]`.
struct CubeSymmetry
{
  /// Where a node of a grid of n^3 lands. The first direction runs fastest.
  unsigned int node(unsigned int index, const unsigned int n) const
  {
    const std::array<unsigned int, 3> strides{1, n, n * n};
    unsigned int image = 0;
    for (unsigned int d = 0; d < 3; ++d, index /= n)
      image += strides[axes[d]] * (reversed[d] ? n - 1 - index % n : index % n);
    return image;
  }

  /// The factor on a gradient along direction d.
  double sense(const unsigned int d) const { return reversed[d] ? -1 : 1; }

  /// The factor on a determinant.
  double parity() const
  {
    return (axes[1] == (axes[0] + 1) % 3 ? 1 : -1) * sense(0) * sense(1) * sense(2);
  }

  /// This one, followed by the inverse of `other`.
  CubeSymmetry relative_to(const CubeSymmetry &other) const
  {
    CubeSymmetry result;
    for (unsigned int d = 0; d < 3; ++d)
      for (unsigned int e = 0; e < 3; ++e)
        if (other.axes[e] == axes[d]) {
          result.axes[d] = e;
          result.reversed[d] = reversed[d] != other.reversed[e];
        }
    return result;
  }

  bool operator==(const CubeSymmetry &other) const
  {
    return axes == other.axes && reversed == other.reversed;
  }

  std::array<unsigned int, 3> axes{0, 1, 2};
  std::array<bool, 3> reversed{};
};
} // namespace wform
