#pragma once

#include <wform/mesh/triangulation_of.h>
#include <wform/physics/state.h>
#include <wform/schemes/stage.h>

#include <memory>
#include <vector>

namespace wform
{
/// The cells of a SIMD batch. Lanes beyond `size` repeat the first cell.
struct CellBatch
{
  std::array<unsigned int, n_lanes> cells;
  unsigned int size;
};

/// The unknowns of DG, on deal.II's MatrixFree: it batches the cells, owns the vectors, and
/// integrates by sum factorization. This interface keeps its headers out of the other files.
///
/// MatrixFree sees every cell as the unit cube. The shape of a cell is merged with the metric in
/// CellGeometry instead, so that it is loaded only once.
class MatrixFreeCells
{
public:
  /// The places that a batch can be read into.
  enum Buffer : unsigned int { source_buffer, base_buffer, result_buffer, n_buffers };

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

  virtual ~MatrixFreeCells() = default;

  const std::vector<CellBatch> &batches() const { return cell_batches; }

  virtual void set_register_count(unsigned int n) = 0;
  virtual void swap_registers(Register a, Register b) = 0;

  virtual StateArray<Simd> buffer(Buffer which) = 0;
  virtual StateArray<Simd> read(unsigned int batch, Register from, Buffer to) = 0;
  virtual void write(unsigned int batch, Buffer from, Register to) = 0;

  /// The nodal values of one component in one cell.
  virtual double *cell_values(Register from, unsigned int cell, unsigned int component) = 0;

  /// To be filled with the fluxes along the reference directions, times the quadrature weights.
  virtual FluxArray fluxes(unsigned int batch) = 0;

  /// Tests them with the gradients of the basis, into the result buffer.
  virtual StateArray<Simd> integrate_fluxes() = 0;

protected:
  std::vector<CellBatch> cell_batches;
};

/// Each dimension is compiled in a file of its own.
template <int dim>
std::unique_ptr<MatrixFreeCells> make_matrix_free_cells(const Mesh &mesh, unsigned int degree);
} // namespace wform
