#pragma once

#include <wform/mesh/mesh.h>
#include <wform/schemes/element.h>
#include <wform/spacetime/spacetime.h>

namespace wform
{
/// Those of a spacetime's symmetries that DG makes use of. Only in 3D does the metric outgrow the
/// cache, and only one that is stationary is stored for long.
Symmetries usable_symmetries(const Spacetime &spacetime, unsigned int dimension);

/// The owned cells that a symmetry of the spacetime maps onto each other to the last bit. Such
/// twins have the same metric coefficients but for their order and signs, so sharing them changes
/// no result.
class CellTwins
{
public:
  /// How a cell is laid onto the shape that it has in common with its twins.
  struct Image
  {
    unsigned int shape;
    CubeSymmetry orientation;
    Point signs;
  };

  CellTwins(const Mesh &mesh, const Spacetime &spacetime, const Element &element);

  /// Whether the spacetime has usable_symmetries(). Unlike exist(), it is the same on all ranks.
  bool may_exist() const { return symmetries.any(); }
  bool may_be_mirrored() const { return !symmetries.reflections.empty(); }

  /// False unless there are enough to be worth sharing.
  bool exist() const { return !images.empty(); }

  const Image &operator[](const unsigned int cell) const { return images[cell]; }

  /// Takes out of `cells` as many whole SIMD batches as it can of which each is, lane by lane, the
  /// twin of another. Those follow each other, and so find their coefficients in the cache.
  std::vector<unsigned int> take_batches(std::vector<unsigned int> &cells) const;

private:
  Symmetries symmetries;
  std::vector<Image> images;
};
} // namespace wform
