#include <wform/schemes/dg/cell_registers.h>

#include <deal.II/lac/la_parallel_block_vector.h>

namespace wform
{
struct CellRegisters::Vector : dealii::LinearAlgebra::distributed::BlockVector<double>
{};

CellRegisters::CellRegisters(const DgLayout &layout)
    : layout(layout), first_dofs(layout.matrix_free->first_dofs), n_nodes(layout.element.n_nodes),
      width(layout.width()), buffers(std::size_t{n_buffers} * width * n_nodes)
{}

CellRegisters::~CellRegisters() = default;

void CellRegisters::extend_to(const unsigned int n)
{
  while (size() < n) {
    Vector &vector = *vectors.emplace_back(std::make_unique<Vector>());
    vector.reinit(width);
    blocks.emplace_back();
    for (unsigned int c = 0; c < width; ++c) {
      // Huge pages must be asked for before the memory is first written, which takes a model.
      Vector::BlockType &block = vector.block(c);
      if (size() == 1 && c == 0)
        block.reinit(layout.matrix_free->partitioner);
      else
        block.reinit(vectors[0]->block(0), true);
      ask_for_huge_pages(block.begin(), block.locally_owned_size() * sizeof(double));
      block = 0;
      blocks.back().push_back(block.begin());
    }
    vector.collect_sizes();
  }
}

void CellRegisters::swap(const Register a, const Register b)
{
  std::swap(vectors[a], vectors[b]);
  std::swap(blocks[a], blocks[b]);
}

LaneOffsets CellRegisters::offsets_of(const unsigned int batch) const
{
  LaneOffsets offsets = layout.batches[batch].cells;
  for (unsigned int &offset : offsets)
    offset = first_dofs[offset];
  return offsets;
}

// For a batch of its caller's choice, FEEvaluation::read_dof_values() would fetch each number by an
// index of its own. These two transpose whole runs.
StateArray<Simd> CellRegisters::read(const unsigned int batch, const Register from, const Buffer to)
{
  WFORM_ASSERT_INDEX(from, size());
  const LaneOffsets offsets = offsets_of(batch);
  for (unsigned int c = 0; c < width; ++c)
    if (n_nodes > transpose_padding)
      load_lanes(n_nodes, blocks[from][c], offsets, buffer(to).component(c));
    else
      dealii::vectorized_load_and_transpose(n_nodes, blocks[from][c], offsets.data(),
                                            buffer(to).component(c));
  return buffer(to);
}

void CellRegisters::write(const unsigned int batch, const StateArray<Simd> values,
                          const Register to)
{
  WFORM_ASSERT_INDEX(to, size());
  const LaneOffsets offsets = offsets_of(batch);
  for (unsigned int c = 0; c < width; ++c)
    store_lanes(n_nodes, values.component(c), offsets, blocks[to][c]);
}

void CellRegisters::prefetch(const unsigned int batch, const Register from, PrefetchQueue &queue)
{
  for (unsigned int c = 0; c < width; ++c)
    for (const unsigned int cell : layout.batches[batch].cells)
      queue.add(of_cell(from, cell, c), n_nodes * sizeof(double));
}
} // namespace wform
