#pragma once

#include <wform/physics/state.h>

#include <memory>

namespace wform
{
/// The volume integral of DG for a batch of cells, by the sum factorization of deal.II's
/// MatrixFree. This interface keeps its headers out of the other files.
///
/// The shape of a cell is merged with the metric in CellGeometry, so MatrixFree sees only the unit
/// cube. It then need not be set up again when the mesh or the batches change.
class MatrixFreeIntegral
{
public:
  /// Where FEEvaluation wants the flux of a component along a direction at a node.
  struct FluxArray
  {
    Simd *data;
    std::size_t component_stride;
    std::size_t direction_stride;
    std::size_t node_stride;

    WFORM_INLINE StateArray<Simd> at(const unsigned int node, const unsigned int d) const
    {
      return {data + node * node_stride + d * direction_stride, component_stride};
    }
  };

  virtual ~MatrixFreeIntegral() = default;

  /// To be filled with the fluxes along the reference directions, times the quadrature weights.
  virtual FluxArray fluxes() = 0;

  /// Tests them with the gradients of the basis. The caller may overwrite the result.
  virtual StateArray<Simd> integrate() = 0;
};

/// Each dimension is compiled in a file of its own.
template <int dim>
std::unique_ptr<MatrixFreeIntegral> make_matrix_free_integral(unsigned int degree);
} // namespace wform
