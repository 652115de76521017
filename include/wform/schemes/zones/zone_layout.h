#pragma once

#include <wform/physics/state_storage.h>
#include <wform/schemes/scheme_settings.h>
#include <wform/schemes/zones/block.h>

namespace wform
{
/// This rank's blocks, and how the box goes on beyond its ends.
class ZoneLayout
{
public:
  /// The zone that a ghost is a copy of, through periodic ends and axes.
  struct Image
  {
    /// For mirrored(), which turns what that zone holds into the ghost's.
    Point leg_signs() const;

    ZoneIndex zone;

    /// By direction: whether the image lies across an axis.
    std::array<bool, 3> crossed;

    /// The sign with which sqrt(gamma) goes on smoothly.
    double sign;
  };

  explicit ZoneLayout(const SchemeSetup &setup);

  /// The condition on face 2 d + side of a block. Null unless that lies on a boundary.
  const BoundaryCondition *boundary_of(const Block &block, unsigned int face) const;

  /// Whether the face below a zone along `d` lies on an axis. The index is that in the box.
  bool is_axis(const ZoneIndex &face, unsigned int d) const;

  /// Whether the box starts at the centre of a sphere.
  bool has_centre() const { return chart == Chart::spherical && axes[0]; }

  /// The quadrature weight of a zone of the box along `d`, over its width. It is 1, except for
  /// finite differences beside an axis. There the integrand is odd, and the Euler-Maclaurin end
  /// correction of the midpoint rule makes it 11/12. Without that the sum over the zones is of
  /// second order, and a consistent flux through the axis is not zero.
  double counted_width(const ZoneIndex &zone, unsigned int d) const;

  Image image_of(const ZoneIndex &zone) const;

  /// The lengths, in SIMD values, of an array over all blocks and of one that suits any block.
  /// They are odd, so that the arrays of a state do not compete for the same sets of the cache.
  std::size_t n_values() const { return (n_doubles / n_lanes) | 1U; }
  std::size_t n_scratch_values() const { return (longest / n_lanes) | 1U; }

  /// The end of Block::batch().
  std::size_t n_batches() const { return blocks.empty() ? 0 : blocks.back().end_batch(); }

  const ZoneMesh &mesh;
  unsigned int dimension;
  std::vector<Block> blocks;

  /// Equation::width()
  unsigned int width;

  /// Whether all zones have the same geometry, and no source.
  bool is_uniform;

  /// Whether a zone holds its mean, as in finite volumes, or the value at its centre.
  bool holds_means;

private:
  Chart chart;
  BoundaryConditions conditions;
  std::array<bool, 6> axes{};
  std::size_t n_doubles = 0;
  std::size_t longest = 0;
};

/// `width` items for each Block::batch(). On a uniform layout, one batch stands for all.
template <class T>
class PerBatch
{
public:
  PerBatch(const ZoneLayout &layout, const std::size_t width, const T &initial = {})
      : step(layout.is_uniform ? 0 : width),
        items(layout.is_uniform ? width : width * layout.n_batches(), initial)
  {}

  T *operator[](const std::size_t batch) { return items.data() + offset(batch); }
  const T *operator[](const std::size_t batch) const { return items.data() + offset(batch); }

private:
  WFORM_INLINE std::size_t offset(const std::size_t batch) const
  {
    WFORM_ASSERT_INDEX(batch * step, items.size());
    return batch * step;
  }

  std::size_t step;
  LargeVector<T> items;
};
} // namespace wform
