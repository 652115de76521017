#pragma once

#include <wform/base/assertion.h>
#include <wform/base/polynomials.h>
#include <wform/mesh/faces.h>
#include <wform/schemes/degrees.h>

#include <array>
#include <vector>

namespace wform
{
constexpr unsigned int most_face_points = power(highest_degree + 1, 2);

/// The reference cell of DG, or at degree 0 of the first-order scheme. The unknowns are the values
/// at its Gauss points, the nodes, which are the quadrature points too. The first direction runs
/// fastest, on faces as well.
struct Element
{
  /// A square matrix of size `n`, by rows, that acts along one direction.
  using LineMatrix = std::vector<double>;

  Element(unsigned int dimension, unsigned int degree);

  /// The node that lies `depth` nodes behind a point of a face.
  unsigned int node_behind(const unsigned int face, const unsigned int point,
                           const unsigned int depth) const
  {
    WFORM_ASSERT(face < n_faces && point < n_face_points && depth < n, "the node exists");
    const unsigned int d = face / 2;
    return line_starts[d][point] + strides[d] * (face % 2 == 0 ? depth : n - 1 - depth);
  }

  /// The nodes that lie nearest to the points of a face.
  const unsigned int *edge_nodes(const unsigned int face) const
  {
    return &all_edge_nodes[face * n_face_points];
  }

  /// Copies the values at those.
  void copy_edge(const unsigned int face, const double *nodes, double *edge) const
  {
    const unsigned int *const places = edge_nodes(face);
    for (unsigned int i = 0; i < n_face_points; ++i)
      edge[i] = nodes[places[i]];
  }

  /// The matrix that evaluates a polynomial at `n` places.
  LineMatrix evaluation_at(const std::vector<double> &places) const;

  /// The same for the broken line through the nodes, which is level beyond the outer ones.
  LineMatrix linear_evaluation_at(const std::vector<double> &places) const;

  /// The weight of each node at a point, from one of those matrices for its three coordinates.
  std::vector<double> node_weights(const LineMatrix &rows) const;

  unsigned int dimension;

  /// Nodes on a line, on a face and in the cell.
  unsigned int n;
  unsigned int n_face_points;
  unsigned int n_nodes;

  unsigned int n_faces;
  unsigned int n_subfaces;

  /// The highest degree of a cell's shape with which a uniform flow stays uniform.
  unsigned int mapping_degree;

  QuadratureRule line;
  LagrangeBasis basis;
  std::vector<double> weights;
  std::vector<double> face_weights;

  /// By direction: the step from node to node, and the first node of each line.
  std::array<unsigned int, 3> strides;
  std::array<std::vector<unsigned int>, 3> line_starts;
  std::vector<unsigned int> all_edge_nodes;

  /// The values of the basis at 0 and at 1.
  std::array<std::vector<double>, 2> at_ends;

  /// Evaluates a polynomial at the nodes of the lower and of the upper half of a line.
  std::array<LineMatrix, 2> to_half;

  /// The ends of the subcells on a line. Each node has one, as wide as its weight.
  std::vector<double> subcell_bounds;

  /// Averages subcell values over the subcells of each half. Unlike `to_half`, this keeps states
  /// admissible.
  std::array<LineMatrix, 2> subcells_to_half;

  /// By Face::orientation: the outer cell's number for each of the inner cell's face points.
  std::array<std::vector<unsigned int>, 8> outer_order;

  /// For traces of the state, the guarantee splits off this share of the mean for each face: the
  /// end weight of the Gauss-Lobatto rule, over the dimension.
  double face_share;

  /// The largest CFL number that is linearly stable with SSP-RK3.
  double cfl_limit;
};

/// Applies `matrices[d]` along each of the first `rank` directions of `values`, in place. The rows
/// must sum to one; a constant then comes through to the last bit.
template <class Number>
void interpolate_along(const Element &element, const unsigned int rank,
                       const std::array<const Element::LineMatrix *, 3> &matrices, Number *values)
{
  const unsigned int n = element.n;
  std::array<Number, highest_degree + 1> change;
  for (unsigned int d = 0; d < rank; ++d)
    for (unsigned int line = 0; line < power(n, rank - 1); ++line) {
      const unsigned int stride = element.strides[d];
      Number *const x = values + element.line_starts[d][line];
      const Number first = x[0];
      for (unsigned int j = 1; j < n; ++j)
        change[j] = x[j * stride] - first;
      for (unsigned int i = 0; i < n; ++i) {
        Number sum = 0.;
        for (unsigned int j = 1; j < n; ++j)
          sum += (*matrices[d])[i * n + j] * change[j];
        x[i * stride] = first + sum;
      }
    }
}

/// Applies the transposes of the matrices, which keeps the sum of the values.
template <class Number>
void collect_along(const Element &element, const unsigned int rank,
                   const std::array<const Element::LineMatrix *, 3> &matrices, Number *values)
{
  const unsigned int n = element.n;
  std::array<Number, highest_degree + 1> old;
  for (unsigned int d = 0; d < rank; ++d)
    for (unsigned int line = 0; line < power(n, rank - 1); ++line) {
      const unsigned int stride = element.strides[d];
      Number *const x = values + element.line_starts[d][line];
      for (unsigned int i = 0; i < n; ++i)
        old[i] = x[i * stride];
      for (unsigned int j = 0; j < n; ++j) {
        x[j * stride] = 0.;
        for (unsigned int i = 0; i < n; ++i)
          x[j * stride] += (*matrices[d])[i * n + j] * old[i];
      }
    }
}

/// Picks from the matrices of the two halves of a line those for a child of a cell or of a face.
inline std::array<const Element::LineMatrix *, 3>
for_child(const std::array<Element::LineMatrix, 2> &halves, const unsigned int child)
{
  return {&halves[child & 1U], &halves[(child >> 1) & 1U], &halves[(child >> 2) & 1U]};
}
} // namespace wform
