#include <wform/schemes/element.h>

#include <algorithm>

namespace wform
{
namespace
{
/// The CFL numbers of upwind DG with SSP-RK3, by degree (Cockburn and Shu 2001).
constexpr std::array<double, highest_degree + 1> cfl_limits{1.256, 0.409, 0.209, 0.130, 0.089};
} // namespace

Element::Element(const unsigned int dimension, const unsigned int degree)
    : dimension(dimension), n(degree + 1), n_face_points(power(n, dimension - 1)),
      n_nodes(power(n, dimension)), n_faces(2 * dimension), n_subfaces(power(2, dimension - 1)),
      // The quadrature must be exact for a basis function times a cofactor of the Jacobian.
      mapping_degree(dimension == 3 ? (degree + 2) / 2 : degree + 1), line(gauss_rule(n)),
      basis(line.points), weights(tensor_weights(line.weights, dimension)),
      face_weights(tensor_weights(line.weights, dimension - 1)), strides{1, n, n * n},
      face_share(gauss_lobatto_rule(std::max(3U, (degree + 4) / 2)).weights[0] / dimension),
      cfl_limit(cfl_limits.at(degree))
{
  for (unsigned int d = 0; d < dimension; ++d)
    for (unsigned int point = 0; point < n_face_points; ++point)
      line_starts[d].push_back(point % strides[d] + point / strides[d] * strides[d] * n);
  for (unsigned int face = 0; face < n_faces; ++face)
    for (unsigned int point = 0; point < n_face_points; ++point)
      all_edge_nodes.push_back(node_behind(face, point, 0));

  std::vector<double> &bounds = subcell_bounds;
  bounds = {0};
  for (const double width : line.weights)
    bounds.push_back(bounds.back() + width);

  for (const unsigned int side : {0, 1}) {
    std::vector<double> half;
    for (unsigned int i = 0; i < n; ++i) {
      at_ends[side].push_back(basis.value(i, side));
      half.push_back((side + line.points[i]) / 2);
      for (unsigned int j = 0; j < n; ++j) {
        const double overlap = std::min((side + bounds[i + 1]) / 2, bounds[j + 1]) -
                               std::max((side + bounds[i]) / 2, bounds[j]);
        subcells_to_half[side].push_back(std::max(overlap, 0.) / (line.weights[i] / 2));
      }
    }
    to_half[side] = evaluation_at(half);
  }

  for (unsigned int orientation = 0; orientation < outer_order.size(); ++orientation)
    for (unsigned int point = 0; point < n_face_points; ++point) {
      std::array<unsigned int, 2> index{point % n, point / n};
      if ((orientation & Face::swapped) != 0)
        std::swap(index[0], index[1]);
      for (unsigned int i = 0; i + 1 < dimension; ++i)
        if (((orientation >> i) & 1U) != 0)
          index[i] = n - 1 - index[i];
      outer_order[orientation].push_back(index[0] + n * index[1]);
    }
}

Element::LineMatrix Element::evaluation_at(const std::vector<double> &places) const
{
  LineMatrix matrix;
  for (const double place : places)
    for (unsigned int j = 0; j < n; ++j)
      matrix.push_back(basis.value(j, place));
  return matrix;
}

Element::LineMatrix Element::linear_evaluation_at(const std::vector<double> &places) const
{
  const std::vector<double> &x = line.points;
  LineMatrix matrix(places.size() * n);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::size_t j = std::upper_bound(x.begin() + 1, x.end() - 1, places[i]) - x.begin();
    const double share = std::clamp((places[i] - x[j - 1]) / (x[j] - x[j - 1]), 0., 1.);
    matrix[i * n + j - 1] = 1 - share;
    matrix[i * n + j] = share;
  }
  return matrix;
}

std::vector<double> Element::node_weights(const LineMatrix &rows) const
{
  std::vector<double> result(n_nodes, 1.);
  for (unsigned int i = 0; i < n_nodes; ++i)
    for (unsigned int d = 0; d < dimension; ++d)
      result[i] *= rows[d * n + i / strides[d] % n];
  return result;
}
} // namespace wform
