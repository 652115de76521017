// Interpolation in the cells of another mesh, which an R-tree finds.

#include <wform/import/interpolant.h>
#include <wform/mesh/cell_map.h>

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace wform
{
namespace
{
/// A place this far outside a cell, in its widths, counts as covered. Two meshes of one curved body
/// differ by less, and so do positions in single precision.
constexpr double cell_slack = 0.02;

class BoxTree
{
public:
  /// The boxes are widened by the share `margin` of their size on each side.
  BoxTree(const std::vector<Box> &boxes, const unsigned int dimension, const double margin)
      : dimension(dimension)
  {
    std::vector<Item> items;
    items.reserve(boxes.size());
    for (const Box &box : boxes) {
      const Point rim = scaled(margin, difference(box.upper, box.lower));
      items.emplace_back(TreeBox(place(difference(box.lower, rim)), place(sum(box.upper, rim))),
                         items.size());
    }
    tree = Tree(items);
  }

  /// The boxes that hold a place, the best guess first.
  std::vector<std::size_t> around(const Point &x) const
  {
    std::vector<std::pair<double, std::size_t>> hits;
    for (auto hit = tree.qbegin(boost::geometry::index::intersects(place(x))); hit != tree.qend();
         ++hit) {
      const Point lower = point(hit->first.min_corner());
      const Point upper = point(hit->first.max_corner());
      double off_centre = 0;
      for (unsigned int d = 0; d < dimension; ++d)
        if (upper[d] > lower[d])
          off_centre =
              std::max(off_centre, std::abs((x[d] - lower[d]) / (upper[d] - lower[d]) - 0.5));
      hits.emplace_back(off_centre, hit->second);
    }
    std::sort(hits.begin(), hits.end());
    std::vector<std::size_t> numbers(hits.size());
    std::transform(hits.begin(), hits.end(), numbers.begin(), [](auto hit) { return hit.second; });
    return numbers;
  }

  /// The place itself if a box holds it, and otherwise the nearest place within a box.
  Point nearest_place(Point x) const
  {
    const TreeBox box = tree.qbegin(boost::geometry::index::nearest(place(x), 1))->first;
    for (unsigned int d = 0; d < dimension; ++d)
      x[d] = std::clamp(x[d], point(box.min_corner())[d], point(box.max_corner())[d]);
    return x;
  }

private:
  using Place = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
  using TreeBox = boost::geometry::model::box<Place>;
  using Item = std::pair<TreeBox, std::size_t>;
  using Tree = boost::geometry::index::rtree<Item, boost::geometry::index::linear<16>>;

  Place place(const Point &x) const
  {
    return {x[0], dimension > 1 ? x[1] : 0, dimension > 2 ? x[2] : 0};
  }

  static Point point(const Place &x) { return {x.get<0>(), x.get<1>(), x.get<2>()}; }

  unsigned int dimension;
  Tree tree;
};

class NearestInterpolant : public Interpolant
{
public:
  NearestInterpolant(const std::vector<Point> &centres, const unsigned int dimension,
                     const std::vector<Box> &boxes)
      : centres(centres), dimension(dimension), tree(boxes, dimension, cell_slack)
  {}

  Stencil at(const Point &x) const override
  {
    std::vector<std::size_t> cells = tree.around(x);
    const bool is_covered = !cells.empty();
    if (!is_covered)
      cells = tree.around(tree.nearest_place(x));
    const auto distance = [&](const std::size_t cell) {
      double squared = 0;
      for (unsigned int d = 0; d < dimension; ++d)
        squared += std::pow(x[d] - centres[cell][d], 2);
      return squared;
    };
    return {{*std::min_element(cells.begin(), cells.end(),
                               [&](auto a, auto b) { return distance(a) < distance(b); })},
            {1},
            {},
            is_covered};
  }

private:
  const std::vector<Point> &centres;
  unsigned int dimension;
  BoxTree tree;
};

class CellInterpolant : public Interpolant
{
public:
  CellInterpolant(const std::vector<Point> &points, const unsigned int dimension,
                  std::vector<double> line)
      : points(points), dimension(dimension), nodes(std::move(line)), basis(nodes),
        n_nodes(power(nodes.size(), dimension)), tree(boxes(), dimension, bulge)
  {}

  Stencil at(const Point &x) const override
  {
    std::vector<std::size_t> cells = tree.around(x);
    if (cells.empty())
      cells = tree.around(tree.nearest_place(x));

    Location best{cells.at(0), {0.5, 0.5, 0.5}, std::numeric_limits<double>::infinity()};
    for (auto cell = cells.begin(); cell != cells.end() && best.excess > 0; ++cell)
      if (const Location location = locate(*cell, x); location.excess < best.excess)
        best = location;

    Stencil stencil{
        {}, std::vector(n_nodes, 1.), std::vector(n_nodes, 1.), best.excess < cell_slack};
    for (unsigned int i = 0; i < n_nodes; ++i)
      stencil.points.push_back(best.cell * n_nodes + i);
    for (unsigned int d = 0; d < dimension; ++d) {
      std::vector<double> linear(nodes.size());
      std::vector<double> lagrange(nodes.size());
      const auto [first, share] = bracket_in(nodes, best.reference[d]);
      linear[first] = 1 - share;
      linear[first + 1] = share;
      for (unsigned int j = 0; j < nodes.size(); ++j)
        lagrange[j] = basis.value(j, best.reference[d]);
      for (unsigned int i = 0; i < n_nodes; ++i) {
        const std::size_t j = i / power(nodes.size(), d) % nodes.size();
        stencil.convex[i] *= linear[j];
        stencil.polynomial[i] *= lagrange[j];
      }
    }
    return stencil;
  }

private:
  /// A curved cell may reach this far beyond its box, in its widths.
  static constexpr double bulge = 0.1;

  struct Location
  {
    std::size_t cell;

    /// Within the unit cube.
    Point reference;

    /// How far the place lies outside it.
    double excess;
  };

  CellMap map_of(const std::size_t cell) const
  {
    const Point *const first = &points[cell * n_nodes];
    return {dimension, basis, {first, first + n_nodes}};
  }

  std::vector<Box> boxes() const
  {
    std::vector<Box> all(points.size() / n_nodes);
    for (std::size_t cell = 0; cell < all.size(); ++cell)
      all[cell] = map_of(cell).bounding_box();
    return all;
  }

  /// Newton's method, held within the cube. The step that it is left with leads outside.
  Location locate(const std::size_t cell, const Point &x) const
  {
    // The error after a step is about the square of its length.
    constexpr double short_step = 1e-7;
    const CellMap map = map_of(cell);
    Location at{cell, {0.5, 0.5, 0.5}, 0};
    for (unsigned int iteration = 0; iteration < 20; ++iteration) {
      const CellMap::Sample here = map.sample_at(at.reference);
      double moved = 0;
      at.excess = 0;
      for (unsigned int d = 0; d < dimension; ++d) {
        const double aim =
            at.reference[d] + dot(here.area[d], difference(x, here.position)) / here.volume;
        if (!std::isfinite(aim))
          return {cell, at.reference, std::numeric_limits<double>::infinity()};
        const double held = std::clamp(aim, 0., 1.);
        moved = std::max(moved, std::abs(held - at.reference[d]));
        at.excess = std::max(at.excess, std::abs(aim - held));
        at.reference[d] = held;
      }
      if (moved < short_step)
        return at;
    }
    at.excess += 1;
    return at;
  }

  const std::vector<Point> &points;
  unsigned int dimension;
  std::vector<double> nodes;
  LagrangeBasis basis;
  unsigned int n_nodes;
  BoxTree tree;
};
} // namespace

std::unique_ptr<Interpolant> interpolate_cells(const std::vector<Point> &points,
                                               const unsigned int dimension,
                                               std::vector<double> nodes)
{
  return std::make_unique<CellInterpolant>(points, dimension, std::move(nodes));
}

std::unique_ptr<Interpolant> interpolate_nearest(const std::vector<Point> &centres,
                                                 const unsigned int dimension,
                                                 const std::vector<Box> &boxes)
{
  return std::make_unique<NearestInterpolant>(centres, dimension, boxes);
}
} // namespace wform
