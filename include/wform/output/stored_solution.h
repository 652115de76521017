#pragma once

// Between the solution and the cells of a checkpoint.

#include <wform/output/checkpoint_format.h>
#include <wform/schemes/discretization.h>

namespace wform
{
/// The current register, and after it those of `past`.
std::vector<StoredCell> store_solution(const Discretization &discretization,
                                       const std::vector<Register> &past);

/// How the cells are to be divided among the ranks.
struct StoredPartition
{
  /// The number of cells of each rank, or empty for any division.
  std::vector<double> counts;

  /// Whether they were not in the order of p4est's curve. Each rank then gets the cells that it has
  /// read.
  bool is_assigned = false;
};

/// Refines the initial mesh until it has the stored cells, and sets their values. The ranks may
/// hold the cells in any order. All call it, and all throw an InputError if the mesh is another.
void restore_solution(Discretization &discretization, std::vector<StoredCell> cells,
                      std::size_t n_cells, const std::vector<Register> &past,
                      const StoredPartition &partition);
} // namespace wform
