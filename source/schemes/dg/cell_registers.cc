#include <wform/schemes/dg/cell_registers.h>

namespace wform
{
CellRegisters::CellRegisters(const CellBatches &batches, const unsigned int n_nodes,
                             const unsigned int width)
    : batches(batches), n_nodes(n_nodes), length(width * n_nodes),
      buffers(std::size_t{n_buffers} * length)
{}

void CellRegisters::extend_to(const unsigned int n)
{
  while (registers.size() < n)
    registers.emplace_back(batches.all_places().size() * length + transpose_padding);
}

LaneOffsets CellRegisters::offsets_of(const unsigned int batch) const
{
  LaneOffsets offsets = batches[batch].cells;
  for (unsigned int &offset : offsets)
    offset *= length;
  return offsets;
}

StateArray<Simd> CellRegisters::read(const unsigned int batch, const Register from, const Buffer to)
{
  WFORM_ASSERT_INDEX(from, registers.size());
  load_lanes(length, registers[from].data(), offsets_of(batch), buffer(to).data);
  return buffer(to);
}

void CellRegisters::write(const unsigned int batch, const StateArray<Simd> values,
                          const Register to)
{
  WFORM_ASSERT_INDEX(to, registers.size());
  WFORM_ASSERT(values.stride == n_nodes, "the components follow each other");
  store_lanes(length, values.data, offsets_of(batch), registers[to].data());
}
} // namespace wform
