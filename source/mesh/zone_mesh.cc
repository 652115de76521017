#include <wform/base/assertion.h>
#include <wform/mesh/zone_mesh.h>
#include <wform/spacetime/chart.h>

#include <algorithm>

namespace wform
{
namespace
{
/// The box whose cells are the blocks.
BoxAxes cut_into_blocks(const BoxAxes &zones, const int longest, const unsigned int n_ranks)
{
  BoxAxes blocks = zones;
  double n_blocks = 1;
  for (BoxAxis &axis : blocks) {
    axis.n = (axis.n - 1) / longest + 1;
    axis.spacing = Spacing::uniform;
    n_blocks *= axis.n;
  }

  // The busiest rank should have at most an eighth more than its share. A block must be
  // long enough to fill the ghost zones of its neighbours.
  constexpr int shortest = 6;
  while (std::ceil(n_blocks / n_ranks) > 1.125 * n_blocks / n_ranks) {
    std::size_t d = 0;
    for (std::size_t e = 1; e < zones.size(); ++e)
      if (zones[e].n / blocks[e].n >= zones[d].n / blocks[d].n)
        d = e;
    if (zones[d].n / (blocks[d].n + 1) < shortest)
      break;
    n_blocks += n_blocks / blocks[d].n;
    ++blocks[d].n;
  }
  return blocks;
}
} // namespace

ZoneMesh::ZoneMesh(BoxAxes axes, const int longest, const MeshModel::Context &context,
                   const Communicator &communicator)
    : box(std::move(axes)), origin(chart_origin(context.chart))
{
  const BoxAxes cuts = cut_into_blocks(box, longest, communicator.size());
  blocks = make_box_mesh(cuts, context, communicator);

  for (unsigned int block = 0; block < blocks->n_owned_cells(); ++block) {
    const Point centre = blocks->map(block, 1).centre();
    Extent extent{{0, 0, 0}, {1, 1, 1}, n_owned};
    for (unsigned int d = 0; d < box.size(); ++d) {
      const auto place = static_cast<std::int64_t>(cuts[d].index_of(centre[d]));
      extent.first[d] = static_cast<int>(place * box[d].n / cuts[d].n);
      extent.size[d] = static_cast<int>((place + 1) * box[d].n / cuts[d].n) - extent.first[d];
    }
    WFORM_ASSERT(extent.size[0] > 0 && extent.size[1] > 0 && extent.size[2] > 0,
                 "no block is empty");
    own_extents.push_back(extent);
    n_owned += extent.size[0] * extent.size[1] * extent.size[2];
  }
}

std::size_t ZoneMesh::n_global_cells() const
{
  std::size_t count = 1;
  for (const BoxAxis &axis : box)
    count *= axis.n;
  return count;
}

std::pair<unsigned int, ZoneIndex> ZoneMesh::locate(const unsigned int cell) const
{
  WFORM_ASSERT_INDEX(cell, n_owned);
  const auto block = std::partition_point(own_extents.begin(), own_extents.end(),
                                          [&](const Extent &e) { return e.first_cell <= cell; }) -
                     1;
  const auto i = static_cast<int>(cell - block->first_cell);
  const ZoneIndex &size = block->size;
  return {static_cast<unsigned int>(block - own_extents.begin()),
          {i % size[0], i / size[0] % size[1], i / size[0] / size[1]}};
}

ZoneIndex ZoneMesh::global_index(const unsigned int cell) const
{
  auto [block, index] = locate(cell);
  for (unsigned int d = 0; d < box.size(); ++d)
    index[d] += own_extents[block].first[d];
  return index;
}

Point ZoneMesh::position(const Point &index) const
{
  Point x = origin;
  for (unsigned int d = 0; d < box.size(); ++d)
    x[d] = box[d].coordinate(index[d]);
  return x;
}

std::string ZoneMesh::key(const unsigned int cell) const
{
  const ZoneIndex i = global_index(cell);
  return std::to_string(i[0]) + ',' + std::to_string(i[1]) + ',' + std::to_string(i[2]);
}

std::vector<Family> ZoneMesh::adapt(const std::vector<Mark> &, const std::vector<double> &,
                                    std::size_t, const std::vector<unsigned int> &)
{
  throw RunError("a box of zones cannot adapt");
}

std::vector<double> ZoneMesh::assign(std::vector<double>, std::size_t, const OwnerChoice &)
{
  throw RunError("a box of zones keeps its division into blocks");
}

CellMap ZoneMesh::map(const unsigned int cell, unsigned int) const
{
  return {dimension(), linear, corners(cell)};
}

std::vector<Point> ZoneMesh::corners(const unsigned int cell) const
{
  const ZoneIndex i = global_index(cell);
  std::vector<Point> points;
  points.reserve(power(2, dimension()));
  for (int v = 0; v < 1 << dimension(); ++v)
    points.push_back(
        position({1. * (i[0] + (v & 1)), 1. * (i[1] + (v >> 1 & 1)), 1. * (i[2] + (v >> 2))}));
  return points;
}

std::vector<Point> ZoneMesh::face_corners(const unsigned int cell, const unsigned int face) const
{
  return positions_of(map(cell, 1).sample_face(face, {0, 1}));
}
} // namespace wform
