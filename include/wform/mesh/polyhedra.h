#pragma once

// The measures of cells with straight edges, of any shape.

#include <wform/mesh/mesh.h>

namespace wform
{
struct CellMeasure
{
  Point centroid;
  double volume;
};

CellMeasure measure_cell(const Mesh &mesh, unsigned int cell);

struct FaceMeasure
{
  Point centre;

  /// The integral of the outward normal, which is exact for a twisted face too.
  Point area;
};

FaceMeasure measure_face(const Mesh &mesh, unsigned int cell, unsigned int face);
} // namespace wform
