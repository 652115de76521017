#include <wform/base/memory.h>
#include <wform/base/text.h>
#include <wform/mesh/size_limit.h>

namespace wform
{
void SizeLimit::check(const double n_cells, const Entry &parameter) const
{
  // deal.II counts cells and unknowns with 32 bits.
  constexpr double most_cells = 2147483647.;
  if (n_cells > most_cells)
    parameter.reject("the mesh would have " + to_text(n_cells) + " cells, and at most " +
                     to_text(most_cells) + " can be counted");
  require_memory(parameter, "a mesh of " + to_text(n_cells) + " cells", n_cells * bytes_per_cell,
                 usable_bytes);
}
} // namespace wform
