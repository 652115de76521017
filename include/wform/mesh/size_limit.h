#pragma once

#include <wform/base/parameters.h>

namespace wform
{
/// Refuses a mesh that is too large, before it is made.
struct SizeLimit
{
  /// Throws an InputError that names the parameter.
  void check(double n_cells, const Entry &parameter) const;

  /// The least that the scheme needs, with the mesh.
  double bytes_per_cell = 0;

  /// On all ranks together.
  double usable_bytes = 0;
};
} // namespace wform
