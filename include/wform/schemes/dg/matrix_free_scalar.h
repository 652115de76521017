#pragma once

#include <wform/base/polynomials.h>
#include <wform/base/simd.h>
#include <wform/mesh/mesh.h>

namespace wform
{
/// deal.II's FEEvaluation for one scalar, with a degree and a product rule that are chosen at run
/// time. Its nodes are those of Gauss and Lobatto, with the first direction running fastest, and
/// its derivatives are those by the reference coordinates.
class MatrixFreeScalar
{
public:
  /// The memory that it works in.
  struct Arrays
  {
    WFORM_INLINE Simd &derivative(const unsigned int d, const unsigned int point) const
    {
      return gradients[d * direction_stride + point * point_stride];
    }

    Simd *nodes;
    Simd *values;
    Simd *gradients;
    std::size_t direction_stride;
    std::size_t point_stride;
  };

  virtual ~MatrixFreeScalar() = default;

  /// Turns to a batch of owned cells.
  virtual Arrays reinit(const std::array<unsigned int, n_lanes> &cells) = 0;

  /// From the nodes to the points. The transpose applies no quadrature weights.
  virtual void evaluate(bool values, bool gradients) = 0;
  virtual void integrate(bool values, bool gradients) = 0;
};

/// The mesh must be a Grid. All ranks call it.
template <int dim>
std::unique_ptr<MatrixFreeScalar> make_matrix_free_scalar(const Mesh &mesh, unsigned int degree,
                                                          const QuadratureRule &rule);
} // namespace wform
