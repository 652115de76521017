#pragma once

#include <wform/base/assertion.h>
#include <wform/mesh/zone_mesh.h>
#include <wform/physics/description.h>

namespace wform
{
/// The layers of ghost zones around a block: fifth-order WENO reads three on each side of a face.
constexpr int n_ghosts = 3;

/// The zones from `lower` up to `upper`, which is left out.
struct ZoneRange
{
  ZoneRange grown(const unsigned int d, const int below, const int above) const
  {
    ZoneRange result = *this;
    result.lower[d] -= below;
    result.upper[d] += above;
    return result;
  }

  /// The zones with the given index along `d`.
  ZoneRange layer(const unsigned int d, const int index) const
  {
    ZoneRange result = *this;
    result.lower[d] = index;
    result.upper[d] = index + 1;
    return result;
  }

  bool contains(const ZoneIndex &i) const
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (i[d] < lower[d] || i[d] >= upper[d])
        return false;
    return true;
  }

  std::size_t size() const
  {
    return std::size_t{1} * (upper[0] - lower[0]) * (upper[1] - lower[1]) * (upper[2] - lower[2]);
  }

  template <class Visitor>
  void for_each(const Visitor &visit) const
  {
    for (int k = lower[2]; k < upper[2]; ++k)
      for (int j = lower[1]; j < upper[1]; ++j)
        for (int i = lower[0]; i < upper[0]; ++i)
          visit(ZoneIndex{i, j, k});
  }

  ZoneIndex lower;
  ZoneIndex upper;
};

/// The place of a zone's double in an array, from the start of its block.
using Place = std::ptrdiff_t;

/// Where the zones of a block and its ghosts lie in memory. SIMD lanes run along x, and each row's
/// first zone starts a SIMD value. A face has the place of the zone above it.
struct Block : ZoneMesh::Extent
{
  Block(const ZoneMesh::Extent &extent, unsigned int dimension, std::size_t start,
        std::size_t first_batch);

  Place place(const ZoneIndex &i) const
  {
    WFORM_ASSERT(zones(n_ghosts).contains(i), "the zone is in the block or among its ghosts");
    return origin + i[0] + i[1] * strides[1] + i[2] * strides[2];
  }
  ZoneIndex index_at(Place place) const;
  ZoneIndex global(const ZoneIndex &i) const
  {
    return {first[0] + i[0], first[1] + i[1], first[2] + i[2]};
  }
  unsigned int cell(const ZoneIndex &i) const
  {
    WFORM_ASSERT(zones().contains(i), "only a block's own zones are cells");
    return first_cell + i[0] + size[0] * (i[1] + size[1] * i[2]);
  }

  /// The zones with `depth` layers of ghosts, in the directions before `end`.
  ZoneRange zones(int depth = 0, unsigned int end = 3) const;

  ZoneRange faces(const unsigned int d) const { return zones().grown(d, 0, 1); }

  /// Numbers the SIMD values of the zones and faces of all blocks, for arrays that need no ghosts.
  std::size_t batch(const ZoneIndex &i) const
  {
    return first_batch + i[0] / n_lanes + row_batches * (i[1] + (size[1] + 1) * i[2]);
  }
  std::size_t end_batch() const { return batch({0, zones(1).upper[1], zones(1).upper[2] - 1}); }

  /// Calls `visit(place, batch, count)` for the SIMD values that cover each row of a range, once
  /// for each value. `batch` means nothing for ghosts.
  template <class Visitor>
  void for_each_row(const ZoneRange &range, const Visitor &visit) const
  {
    constexpr Place lanes = n_lanes;
    Place done = 0;
    range.layer(0, 0).for_each([&](const ZoneIndex &row) {
      const Place begin = std::max(done, (place(row) + range.lower[0]) / lanes * lanes);
      done = (place(row) + range.upper[0] + lanes - 1) / lanes * lanes;
      visit(begin, batch(row), static_cast<std::size_t>((done - begin) / lanes));
    });
  }

  /// Calls `visit(place, batch)` for each of those values.
  template <class Visitor>
  void for_each_batch(const ZoneRange &range, const Visitor &visit) const
  {
    for_each_row(range, [&](const Place begin, const std::size_t batch, const std::size_t count) {
      for (std::size_t b = 0; b < count; ++b)
        visit(begin + static_cast<Place>(b * n_lanes), batch + b);
    });
  }

  /// The block's part of an array over all blocks.
  template <template <class> class Tuple>
  TupleArray<Tuple, double> part_of(const TupleArray<Tuple, Simd> all) const
  {
    return as_doubles(all).from(start);
  }

  unsigned int dimension;
  std::array<Place, 3> strides;

  /// Its doubles in an array over all blocks. A stencil may reach beyond any value that
  /// for_each_row() visits, and stays within them.
  std::size_t start;
  std::size_t length;

private:
  Place origin;
  std::size_t first_batch;
  std::size_t row_batches;
};

/// Whether the SIMD value at a place lies within an array of `size` doubles.
inline bool lies_within(const Place place, const std::size_t size)
{
  return place >= 0 && static_cast<std::size_t>(place) + n_lanes <= size;
}

WFORM_INLINE Simd load(const double *values, const Place place)
{
  Simd result;
  result.load(values + place);
  return result;
}

template <template <class> class Tuple>
WFORM_INLINE Tuple<Simd> load(const TupleArray<Tuple, double> &tuples, const Place place)
{
  WFORM_ASSERT(lies_within(place, tuples.stride), "the place is in the array");
  Tuple<Simd> result;
  for (unsigned int c = 0; c < result.size; ++c)
    result[c].load(tuples.component(c) + place);
  return result;
}

template <template <class> class Tuple>
WFORM_INLINE void store(const TupleArray<Tuple, double> &tuples, const Place place,
                        const Tuple<Simd> &value)
{
  WFORM_ASSERT(lies_within(place, tuples.stride), "the place is in the array");
  for (unsigned int c = 0; c < value.size; ++c)
    value[c].store(tuples.component(c) + place);
}
} // namespace wform
