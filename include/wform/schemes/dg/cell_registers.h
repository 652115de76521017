#pragma once

#include <wform/schemes/dg/dg_layout.h>

namespace wform
{
/// The unknowns of DG. Each register is a distributed block vector of deal.II, with a block on the
/// DoFHandler for each component. The values stay put when the batches change.
class CellRegisters
{
public:
  /// The places that a batch can be read into.
  enum Buffer : unsigned int { source_buffer, base_buffer, result_buffer, rate_buffer, n_buffers };

  explicit CellRegisters(const DgLayout &layout);
  ~CellRegisters();

  unsigned int size() const { return blocks.size(); }

  /// Never takes a register away.
  void extend_to(unsigned int n);
  void swap(Register a, Register b);

  StateArray<Simd> buffer(const Buffer which)
  {
    return {&buffers[std::size_t{which} * width * n_nodes], n_nodes};
  }

  StateArray<Simd> read(unsigned int batch, Register from, Buffer to);
  void write(unsigned int batch, StateArray<Simd> values, Register to);

  /// The nodal values of one component in one cell, which are consecutive.
  double *of_cell(const Register from, const unsigned int cell, const unsigned int c)
  {
    WFORM_ASSERT_INDEX(from, size());
    return blocks[from][c] + first_dofs[cell];
  }

  void prefetch(unsigned int batch, Register from, PrefetchQueue &queue);

private:
  LaneOffsets offsets_of(unsigned int batch) const;

  const DgLayout &layout;
  const std::vector<unsigned int> &first_dofs;
  unsigned int n_nodes;
  unsigned int width;

  struct Vector;
  std::vector<std::unique_ptr<Vector>> vectors;

  /// By register and component: the first owned entry.
  std::vector<std::vector<double *>> blocks;
  std::vector<Simd> buffers;
};
} // namespace wform
