#pragma once

#include <wform/output/cartesian_placement.h>
#include <wform/output/further_fields.h>

namespace wform
{
/// The solution at one time, as the formats of the fields see it.
struct Snapshot
{
  Scheme &scheme;
  const Mesh &mesh;
  const Physics &physics;
  const FurtherFields &further;
  double time;

  /// By owned cell: the rank that has computed it. Empty if that is this one.
  const std::vector<unsigned int> &ranks;

  /// Empty for a snapshot in the coordinates of the run.
  std::optional<CartesianPlacement> placement = {};

  struct Values
  {
    double density;

    /// Contravariant in Cartesian coordinates, and otherwise in the tetrad, which keeps it finite
    /// on an axis.
    Point velocity;

    double pressure;
    double lorentz_factor;

    /// In the same basis as the velocity, and b^2 / rho. Both are zero in a run without a field.
    Point magnetic_field;
    double magnetization;
  };

  /// Scheme::visit_field() and Mesh::corners(), with the points of a cell in an order that place()
  /// does not turn inside out. If the file has weights, the points have their shares of the proper
  /// volume.
  void visit_field(const Scheme::CellVisitor &visit) const;
  std::vector<Point> corners(unsigned int cell) const;

  unsigned int rank(const unsigned int cell) const
  {
    return ranks.empty() ? mesh.communicator().rank() : ranks[cell];
  }

  /// Where a point of the chart lies in the file.
  Point place(const Point &x) const { return placement ? placement->position(x) : x; }

  /// The fluid at each of the points of a cell.
  std::vector<Values> values(const CellValues &cell) const;
};
} // namespace wform
