#pragma once

#include <wform/base/prefetch_queue.h>
#include <wform/base/transpose.h>
#include <wform/physics/description.h>
#include <wform/schemes/cell_batches.h>
#include <wform/schemes/stage.h>

namespace wform
{
/// The unknowns of DG. They are stored cell by cell, so they stay put when the batches change.
class CellRegisters
{
public:
  /// The places that a batch can be read into.
  enum Buffer : unsigned int { source_buffer, base_buffer, result_buffer, n_buffers };

  CellRegisters(const CellBatches &batches, unsigned int n_nodes, unsigned int width);

  unsigned int size() const { return registers.size(); }

  /// Never takes a register away.
  void extend_to(unsigned int n);
  void swap(const Register a, const Register b) { registers[a].swap(registers[b]); }

  StateArray<Simd> buffer(const Buffer which)
  {
    return {&buffers[std::size_t{which} * length], n_nodes};
  }
  StateArray<Simd> read(unsigned int batch, Register from, Buffer to);
  void write(unsigned int batch, StateArray<Simd> values, Register to);

  /// The nodal values of one cell, which are consecutive.
  StateArray<double> of_cell(const Register from, const unsigned int cell)
  {
    WFORM_ASSERT_INDEX(from, registers.size());
    return {&registers[from][std::size_t{cell} * length], n_nodes};
  }

  void prefetch(const Register from, const unsigned int cell, PrefetchQueue &queue)
  {
    queue.add(of_cell(from, cell).data, length * sizeof(double));
  }

private:
  LaneOffsets offsets_of(unsigned int batch) const;

  const CellBatches &batches;
  unsigned int n_nodes;

  /// The doubles of a cell.
  unsigned int length;

  std::vector<LargeVector<double>> registers;
  std::vector<Simd> buffers;
};
} // namespace wform
