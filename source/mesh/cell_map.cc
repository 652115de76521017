#include <wform/base/assertion.h>
#include <wform/mesh/cell_map.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace wform
{
namespace
{
/// A position with its derivatives by the three reference coordinates.
using Jet = std::array<Point, 4>;

void add_scaled(Point &to, const double factor, const Point &from)
{
  for (unsigned int i = 0; i < 3; ++i)
    to[i] += factor * from[i];
}
} // namespace

CellMap::CellMap(const unsigned int dimension, LagrangeBasis basis, std::vector<Point> nodes)
    : dimension(dimension), basis(std::move(basis)), nodes(std::move(nodes))
{
  WFORM_ASSERT(this->nodes.size() == power(this->basis.size(), dimension),
               "each node has an image");
}

CellMap CellMap::child(const unsigned int index) const &
{
  return CellMap(*this).child(index);
}

CellMap CellMap::child(const unsigned int index) &&
{
  WFORM_ASSERT_INDEX(index, 1U << dimension);
  size /= 2;
  for (unsigned int d = 0; d < dimension; ++d)
    offset[d] += ((index >> d) & 1U) * size;
  return std::move(*this);
}

std::vector<CellMap::Sample> CellMap::sample(const Grid &grid) const
{
  // Positions count from the first node, so that a small cell far out keeps its digits.
  std::vector<Jet> jets(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    jets[i][0] = difference(nodes[i], nodes[0]);

  // One direction at a time, nodes give way to grid points.
  const unsigned int n = basis.size();
  std::size_t n_before = 1;
  for (unsigned int d = 0; d < dimension; ++d) {
    const std::size_t n_points = grid[d].size();
    const std::size_t n_after = jets.size() / (n_before * n);
    std::vector<Jet> next(n_before * n_points * n_after);
    for (std::size_t p = 0; p < n_points; ++p)
      for (unsigned int j = 0; j < n; ++j) {
        const double value = basis.value(j, offset[d] + size * grid[d][p]);
        const double slope = size * basis.derivative(j, offset[d] + size * grid[d][p]);
        for (std::size_t after = 0; after < n_after; ++after)
          for (std::size_t before = 0; before < n_before; ++before) {
            const Jet &from = jets[before + n_before * (j + n * after)];
            Jet &to = next[before + n_before * (p + n_points * after)];
            for (unsigned int k = 0; k <= d; ++k)
              add_scaled(to[k], value, from[k]);
            add_scaled(to[d + 1], slope, from[0]);
          }
      }
    jets.swap(next);
    n_before *= n_points;
  }

  std::vector<Sample> samples;
  samples.reserve(jets.size());
  for (Jet &jet : jets) {
    for (unsigned int d = dimension; d < 3; ++d)
      jet[d + 1][d] = 1;
    const Matrix<double> area{cross(jet[2], jet[3]), cross(jet[3], jet[1]), cross(jet[1], jet[2])};
    samples.push_back({sum(nodes[0], jet[0]), dot(jet[1], area[0]), area});
  }
  return samples;
}

std::vector<CellMap::Sample> CellMap::sample_cell(const std::vector<double> &coordinates) const
{
  return sample({coordinates, coordinates, coordinates});
}

std::vector<CellMap::Sample> CellMap::sample_face(const unsigned int face,
                                                  const std::vector<double> &coordinates) const
{
  WFORM_ASSERT_INDEX(face, 2 * dimension);
  Grid grid{coordinates, coordinates, coordinates};
  grid[face / 2] = {static_cast<double>(face % 2)};
  return sample(grid);
}

CellMap::Location CellMap::locate(const Point &position, const double margin) const
{
  // The error after a step is about the square of its length. A point inside needs about five.
  constexpr double short_step = 1e-7;
  Location at{{0.5, 0.5, 0.5}, 0};
  for (unsigned int iteration = 0; iteration < 30; ++iteration) {
    const Sample here = sample_at(at.reference);
    double moved = 0;
    at.excess = 0;
    for (unsigned int d = 0; d < dimension; ++d) {
      const double aim =
          at.reference[d] + dot(here.area[d], difference(position, here.position)) / here.volume;
      if (!std::isfinite(aim))
        return {at.reference, std::numeric_limits<double>::infinity()};
      const double held = std::clamp(aim, margin, 1 - margin);
      moved = std::max(moved, std::abs(held - at.reference[d]));
      at.excess = std::max(at.excess, std::abs(aim - held));
      at.reference[d] = held;
    }
    if (moved < short_step)
      return at;
  }
  return {at.reference, at.excess + 1};
}

std::optional<Point> CellMap::reference_of(const Point &position) const
{
  const std::optional<Location> at = nearest_to(position);
  return at && at->excess == 0 ? std::optional(at->reference) : std::nullopt;
}

std::optional<CellMap::Location> CellMap::nearest_to(const Point &position) const
{
  // The margin is far above rounding, so that a point on an axis gets a metric, and far below any
  // error of the solution.
  constexpr double margin = 1e-9;
  const Location at = locate(position, margin);
  if (at.excess < 100 * margin)
    return Location{at.reference, 0};

  // A parabola misses an eighth of a circle by 0.1% of its radius, which is less than this share of
  // any but the flattest cells.
  constexpr double near_miss = 0.02;
  return basis.size() > 2 && at.excess < near_miss ? std::optional(at) : std::nullopt;
}

Box CellMap::bounding_box() const
{
  return box_of(positions_of(basis.size() == 2 ? sample_cell({0, 1}) : sample_cell({0, 0.5, 1})));
}

bool CellMap::is_affine() const
{
  if (basis.size() > 2)
    return false;
  for (unsigned int i = 0; i < dimension; ++i) {
    double largest = 0;
    for (const Point &node : nodes)
      largest = std::max(largest, std::abs(node[i]));
    for (unsigned int corner = 0; corner < nodes.size(); ++corner) {
      double defect = nodes[corner][i] - nodes[0][i];
      for (unsigned int d = 0; d < dimension; ++d)
        defect -= ((corner >> d) & 1U) * (nodes[1U << d][i] - nodes[0][i]);
      if (std::abs(defect) > 8 * std::numeric_limits<double>::epsilon() * largest)
        return false;
    }
  }
  return true;
}

CellMap::Sample CellMap::affine_sample() const
{
  WFORM_ASSERT(is_affine(), "the Jacobian is constant");
  Matrix<double> edges{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (unsigned int d = 0; d < dimension; ++d)
    edges[d] = scaled(size, difference(nodes[1U << d], nodes[0]));
  const Matrix<double> area{cross(edges[1], edges[2]), cross(edges[2], edges[0]),
                            cross(edges[0], edges[1])};
  return {nodes[0], dot(edges[0], area[0]), area};
}

CubeSymmetry CellMap::canonical_orientation() const
{
  WFORM_ASSERT(dimension == 3, "the cell is a cube");

  // The corners are ranked by the sizes of their coordinates, which no reflection changes.
  const unsigned int n = basis.size();
  const auto rank_of = [&](const unsigned int corner) {
    const Point &x =
        nodes[(n - 1) * ((corner & 1U) + n * ((corner >> 1) & 1U) + n * n * (corner >> 2))];
    return std::tuple(std::abs(x[0]), std::abs(x[1]), std::abs(x[2]), corner);
  };
  unsigned int origin = 0;
  for (unsigned int corner = 1; corner < 8; ++corner)
    origin = rank_of(corner) < rank_of(origin) ? corner : origin;

  CubeSymmetry turn{{0, 0, 0}, {}};
  for (unsigned int d = 0; d < 3; ++d) {
    turn.reversed[d] = ((origin >> d) & 1U) != 0;
    for (unsigned int e = 0; e < 3; ++e)
      turn.axes[d] += rank_of(origin ^ (1U << e)) < rank_of(origin ^ (1U << d)) ? 1 : 0;
  }
  return turn;
}

CellMap CellMap::turned(const CubeSymmetry &turn) const
{
  CellMap result = *this;
  for (unsigned int i = 0; i < nodes.size(); ++i)
    result.nodes[turn.node(i, basis.size())] = nodes[i];
  for (unsigned int d = 0; d < 3; ++d)
    result.offset[turn.axes[d]] = turn.reversed[d] ? 1 - size - offset[d] : offset[d];
  return result;
}

std::vector<CellMap::Sample>
CellMap::sample_canonically(const std::vector<double> &coordinates) const
{
  const CubeSymmetry turn = canonical_orientation();
  const std::vector<Sample> canonical = turned(turn).sample_cell(coordinates);
  std::vector<Sample> samples(canonical.size());
  for (unsigned int i = 0; i < samples.size(); ++i) {
    const Sample &image = canonical[turn.node(i, coordinates.size())];
    samples[i] = {image.position, turn.parity() * image.volume, {}};
    for (unsigned int d = 0; d < 3; ++d)
      samples[i].area[d] = scaled(turn.parity() * turn.sense(d), image.area[turn.axes[d]]);
  }
  return samples;
}

std::vector<Point> positions_of(const std::vector<CellMap::Sample> &samples)
{
  std::vector<Point> positions;
  positions.reserve(samples.size());
  for (const CellMap::Sample &sample : samples)
    positions.push_back(sample.position);
  return positions;
}

Box box_of(const std::vector<Point> &points)
{
  Box box{points[0], points[0]};
  for (const Point &point : points)
    for (unsigned int d = 0; d < 3; ++d) {
      box.lower[d] = std::min(box.lower[d], point[d]);
      box.upper[d] = std::max(box.upper[d], point[d]);
    }
  return box;
}

Point average_of(const std::vector<Point> &points)
{
  Point offset{};
  for (const Point &point : points)
    offset = sum(offset, difference(point, points[0]));
  return sum(points[0], scaled(1. / points.size(), offset));
}
} // namespace wform
