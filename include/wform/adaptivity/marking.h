#pragma once

#include <wform/mesh/mesh.h>

namespace wform
{
struct MarkingRules
{
  /// How far a cell may be refined beyond its static level.
  unsigned int levels;

  /// Each feature must have this many cells of its level around it.
  double least_buffer;

  /// When the mesh changes it gets this many, so that it need not change again soon.
  double full_buffer;

  std::size_t most_cells;

  /// See Indicator.
  bool buffers_present_levels;
};

struct Marking
{
  std::vector<Mark> marks;

  /// These are the same on all ranks. `urgent` says that a feature lacks its level or its least
  /// buffer.
  bool urgent = false;
  bool refines = false;
  bool coarsens = false;
  bool capped = false;
};

/// Turns the wanted levels of the owned cells into marks. `caps` are their highest levels, or
/// empty. `speeds` are those of Scheme::outward_speeds(); without them, a buffer is equally wide on
/// all sides. All ranks call it.
Marking mark_cells(const Mesh &mesh, const std::vector<int> &wanted, const std::vector<int> &caps,
                   std::optional<std::vector<ByFace>> speeds, const MarkingRules &rules);
} // namespace wform
