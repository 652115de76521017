#pragma once

#include <wform/schemes/dg/cell_limiter.h>

namespace wform
{
/// Finds the cells whose polynomials do not resolve the flow, by how they miss their neighbours'.
///
/// In a smooth flow the jump across a face falls like h^(degree + 1), and at a discontinuity it
/// stays of the order of the solution. Two quantities are watched, in the mean trace of each face:
/// the mass D, and the heat sqrt(E^2 - m^2) - D, which jumps at a shock and hardly at a contact.
/// Neither needs recovery, so the traces need not be admissible.
class TroubleIndicator
{
public:
  /// What one side knows of a face, for the mass and for the heat.
  struct Reading
  {
    std::array<double, 2> values;

    /// What a jump is measured against.
    std::array<double, 2> scales;
  };

  TroubleIndicator(const Mesh &mesh, const Element &element, const FaceLinks &links);

  /// Takes the readings of a batch from the unlimited traces that the limiter holds.
  void read(unsigned int batch, const CellBatch &members, const CellLimiter &limiter);

  Reading &reading(const std::size_t face, const Side side) { return readings[face][side]; }

  /// Gives each owned cell a value from 0, if it is smooth, to 1. It depends continuously on the
  /// traces, so rounding cannot tip a cell from one scheme to the other.
  void evaluate(std::vector<double> &trouble) const;

private:
  /// A regular flow is even about an axis, so there a polynomial should hardly differ from its
  /// nearest nodes. Returns these two, as the values on the inner and the outer side of face `f`.
  std::array<State<Simd>, 2> beside_axis(StateArray<Simd> nodes, unsigned int f) const;

  const Mesh &mesh;
  const Element &element;
  const FaceLinks &links;

  /// By face and side.
  std::vector<std::array<Reading, 2>> readings;

  /// For the faces and subfaces of a batch.
  std::vector<std::array<Simd, 2>> batch_values;
};
} // namespace wform
