#pragma once

#include <wform/schemes/scheme.h>

namespace wform
{
/// The solution at one time, as the formats of the fields see it.
struct Snapshot
{
  Scheme &scheme;
  const Mesh &mesh;
  const Physics &physics;
  double time;

  struct Values
  {
    double density;

    /// Contravariant in a Cartesian chart, and otherwise in the frame, which is finite on an axis.
    Point velocity;

    double pressure;
    double lorentz_factor;
  };

  /// The fluid at each of the points of a cell.
  std::vector<Values> values(const CellValues &cell) const;
};
} // namespace wform
