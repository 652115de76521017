#pragma once

#include <wform/time/time_stepper.h>

namespace wform
{
/// The state of a run in a few numbers, over all ranks.
struct Status
{
  /// All ranks call it.
  Status(Scheme &scheme, const Progress &own_progress, const Mesh &mesh);

  /// Its extremes are those of the whole run.
  Progress progress;

  std::size_t cells;
  std::size_t points;

  /// The integral of W.
  State<double> total;

  /// Those of the present solution.
  Extremes extremes;

  std::size_t limited_cells;
  std::size_t troubled_cells;
};
} // namespace wform
