#pragma once

#include <wform/gravity/domain.h>
#include <wform/gravity/flat_geometry.h>
#include <wform/gravity/nodal_space.h>

namespace wform
{
/// A function at the quadrature points of a batch of cells.
struct PointValues
{
  explicit PointValues(const unsigned int n_points)
      : values(n_points, Simd(0.)), slopes{values, values, values}
  {}

  Vector<Simd> gradient(const unsigned int q) const
  {
    return {slopes[0][q], slopes[1][q], slopes[2][q]};
  }

  std::vector<Simd> values;

  /// Along the legs of the flat orthonormal frame. Zero beyond the dimension.
  std::array<std::vector<Simd>, 3> slopes;
};

/// Evaluates and tests finite elements at the points of a product rule, by sum factorization, for
/// a SIMD batch of consecutive cells at a time.
///
/// The cells are boxes, and the degree is known only at run time. deal.II's MatrixFree would be
/// compiled for each dimension, degree and rule, at the SIMD width that the library lacks.
class CellQuadrature
{
public:
  enum Parts : unsigned int { values = 1, slopes = 2, both = 3 };

  CellQuadrature(const NodalSpace &space, const GravityDomain &domain, const QuadratureRule &rule);

  /// The last batch is filled up with copies of the last cell, which have no volume.
  unsigned int cell_in(const unsigned int batch, const unsigned int lane) const
  {
    return std::min(batch * n_lanes + lane, space.n_cells() - 1);
  }

  Point position(unsigned int batch, unsigned int lane, unsigned int q) const;

  /// `nodal` must be complete.
  void evaluate(unsigned int batch, const double *nodal, Parts parts, PointValues &result) const;

  /// Adds the integrals of the values times each basis function, and of the slopes times its
  /// gradient. Overwrites the integrand.
  void test(unsigned int batch, PointValues &integrand, Parts parts, double *sums) const;

  unsigned int n_batches;
  unsigned int n_points;

  /// By batch and point: the share of flat volume, and the curvature unless it is Cartesian.
  std::vector<Simd> volumes;
  std::vector<Curvature<Simd>> curvatures;

private:
  /// From the nodes to the points, or back, with the derivative along one direction at most.
  const Simd *transform(const Simd *in, unsigned int derivative, bool transposed) const;

  Simd slope_factor(unsigned int batch, unsigned int d, unsigned int q) const;

  const NodalSpace &space;
  std::vector<double> line_points;
  unsigned int n_line_points;
  bool is_collocated;
  bool is_spherical;

  /// By transposition, and by whether they differentiate.
  std::array<std::array<std::vector<double>, 2>, 2> matrices;

  std::vector<Vector<Simd>> inverse_widths;
  mutable std::vector<Simd> at_nodes;
  mutable std::array<std::vector<Simd>, 2> scratch;
};
} // namespace wform
