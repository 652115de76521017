#include <wform/base/simd.h>
#include <wform/schemes/dg/cell_twins.h>

#include <algorithm>
#include <map>

namespace wform
{
namespace
{
Point reflection_of(const Point &x, const Point &signs)
{
  return {signs[0] * x[0], signs[1] * x[1], signs[2] * x[2]};
}

/// The reflection that takes a point as far as it can into the first octant.
Point upward_signs(const Point &x, const Symmetries &symmetries)
{
  Point best{1, 1, 1};
  for (const Point &signs : symmetries.reflections)
    best = reflection_of(x, signs) > reflection_of(x, best) ? signs : best;
  return best;
}
} // namespace

Symmetries usable_symmetries(const Spacetime &spacetime, const unsigned int dimension)
{
  return dimension == 3 && spacetime.is_stationary() && !spacetime.is_trivial()
             ? spacetime.symmetries()
             : Symmetries();
}

CellTwins::CellTwins(const Mesh &mesh, const Spacetime &spacetime, const Element &element)
    : symmetries(usable_symmetries(spacetime, element.dimension))
{
  if (!may_exist())
    return;

  std::map<std::vector<Point>, unsigned int> shapes;
  images.reserve(mesh.n_owned_cells());
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
    const CellMap own = mesh.map(cell, element.mapping_degree);
    const CubeSymmetry turn = may_be_mirrored() ? own.canonical_orientation() : CubeSymmetry();
    const CellMap map = own.turned(turn);

    std::vector<Point> points = map.node_positions();
    const Point signs = upward_signs(sum(points.front(), points.back()), symmetries);
    const Point origin{0, 0, symmetries.is_axisymmetric ? points[0][2] : 0};
    for (Point &x : points)
      x = reflection_of(difference(x, origin), signs);
    points.insert(points.end(), {map.domain().lower, map.domain().upper});
    images.push_back({shapes.emplace(std::move(points), shapes.size()).first->second, turn, signs});
  }

  // With twins, new groups of local steps cost an evaluation of the metric on each shape. That pays
  // if most cells have one.
  if (shapes.size() > 0.6 * images.size())
    images = std::vector<Image>();
}

std::vector<unsigned int> CellTwins::take_batches(std::vector<unsigned int> &cells) const
{
  if (!exist())
    return {};

  std::map<unsigned int, std::vector<unsigned int>> by_shape;
  for (const unsigned int cell : cells)
    by_shape[images[cell].shape].push_back(cell);

  // Shapes that are present in the same images can share batches, one for each image.
  std::map<std::vector<Point>, std::vector<const std::vector<unsigned int> *>> by_images;
  for (auto &[shape, twins] : by_shape) {
    std::stable_sort(twins.begin(), twins.end(), [&](const unsigned int a, const unsigned int b) {
      return images[a].signs < images[b].signs;
    });
    std::vector<Point> present(twins.size());
    std::transform(twins.begin(), twins.end(), present.begin(),
                   [&](const unsigned int cell) { return images[cell].signs; });
    by_images[present].push_back(&twins);
  }

  std::vector<unsigned int> taken;
  cells.clear();
  for (const auto &[present, shapes] : by_images) {
    const std::size_t n_whole = present.size() > 1 ? shapes.size() / n_lanes * n_lanes : 0;
    for (std::size_t first = 0; first < n_whole; first += n_lanes)
      for (std::size_t k = 0; k < present.size(); ++k)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          taken.push_back((*shapes[first + lane])[k]);
    for (std::size_t i = n_whole; i < shapes.size(); ++i)
      cells.insert(cells.end(), shapes[i]->begin(), shapes[i]->end());
  }
  std::sort(cells.begin(), cells.end());
  return taken;
}
} // namespace wform
