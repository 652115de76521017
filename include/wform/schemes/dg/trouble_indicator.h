#pragma once

#include <wform/schemes/dg/element.h>
#include <wform/schemes/face_system.h>

namespace wform
{
/// Finds the cells whose polynomials do not resolve the flow, by how they miss their neighbours'.
///
/// In a smooth flow the jump across a face falls like h^(degree + 1), and at a discontinuity it
/// stays of the order of the means. The jumps are those of the mass D and of the energy without
/// rest mass, E - D: both are known without recovery, so the traces need not be admissible.
class TroubleIndicator
{
public:
  /// The means of D and of E - D in a cell.
  using Scales = std::array<double, 2>;

  TroubleIndicator(const Mesh &mesh, const Element &element, FaceSystem &faces);

  void set_mean(unsigned int cell, const State<double> &mean);

  /// For owned cells and for ghosts.
  Scales &scales(const unsigned int cell) { return cell_scales[cell]; }

  /// Judges the unlimited traces on the faces. Each owned cell gets a value from 0, if it is
  /// smooth, to 1, which depends continuously on the traces.
  void evaluate(std::vector<double> &trouble);

private:
  const Mesh &mesh;
  const Element &element;
  FaceSystem &faces;
  std::vector<Scales> cell_scales;
};
} // namespace wform
