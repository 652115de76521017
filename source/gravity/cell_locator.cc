#include <wform/gravity/cell_locator.h>

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace wform
{
struct CellLocator::Tree
{
  using Place = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
  using Leaf = std::pair<boost::geometry::model::box<Place>, unsigned int>;

  static Place place_of(const Point &x, const unsigned int dimension)
  {
    return {x[0], dimension > 1 ? x[1] : 0, dimension > 2 ? x[2] : 0};
  }

  boost::geometry::index::rtree<Leaf, boost::geometry::index::linear<8>> leaves;
};

CellLocator::CellLocator(const std::vector<Box> &boxes, const unsigned int dimension,
                         const Box &extent)
    : dimension(dimension), shifted(boxes)
{
  // Far above the rounding of coordinates, and far below the distance of a point from a face.
  const Point margin = scaled(1e-13, difference(extent.upper, extent.lower));
  std::vector<Tree::Leaf> leaves;
  for (Box &box : shifted) {
    // The upper sides of the mesh have no box above them.
    for (unsigned int d = 0; d < dimension; ++d) {
      box.lower[d] -= margin[d];
      box.upper[d] += box.upper[d] > extent.upper[d] - margin[d] ? margin[d] : -margin[d];
    }
    leaves.push_back({{Tree::place_of(box.lower, dimension), Tree::place_of(box.upper, dimension)},
                      static_cast<unsigned int>(leaves.size())});
  }
  tree = std::make_unique<Tree>(Tree{{leaves.begin(), leaves.end()}});
}

CellLocator::~CellLocator() = default;

bool CellLocator::holds(const unsigned int cell, const Point &x) const
{
  for (unsigned int d = 0; d < dimension; ++d)
    if (!(shifted[cell].lower[d] <= x[d] && x[d] <= shifted[cell].upper[d]))
      return false;
  return true;
}

unsigned int CellLocator::find(const Point &x, const unsigned int guess) const
{
  if (holds(guess, x))
    return guess;
  const Tree::Place place = Tree::place_of(x, dimension);
  unsigned int found = guess;
  const auto note = boost::make_function_output_iterator(
      [&found](const Tree::Leaf &leaf) { found = leaf.second; });
  if (tree->leaves.query(boost::geometry::index::intersects(place), note) == 0)
    tree->leaves.query(boost::geometry::index::nearest(place, 1), note);
  return found;
}
} // namespace wform
