#pragma once

#include <wform/schemes/dg/cell_geometry.h>
#include <wform/schemes/dg/face_links.h>

namespace wform
{
/// Second-order finite volumes inside a batch of DG cells.
///
/// Each node stands for a subcell as wide as its quadrature weight, so both schemes agree on what
/// a cell holds, and each point of a face belongs to one subcell.
class SubcellScheme
{
public:
  SubcellScheme(const Element &element, const FaceLinks &links, const Gas &gas,
                const NumericalFlux &flux);

  /// `neighbours` holds the value of the subcell across each point of each face. Sets `traces` to
  /// the reconstruction on the cell's faces, and `residual` to the inflow of each subcell from the
  /// others.
  void evaluate(unsigned int batch, const BatchGeometry &geometry, StateArray<Simd> nodes,
                StateArray<Simd> neighbours, StateArray<Simd> traces, StateArray<Simd> residual);

  /// Subtracts what leaves through the cell's faces.
  void subtract_face_fluxes(StateArray<Simd> face_fluxes, StateArray<Simd> residual) const;

private:
  /// Those of bounded_variables.h.
  void find_variables(unsigned int n, StateArray<Simd> states, StateArray<Simd> variables);

  /// Fills `end_primitives` along one direction.
  void reconstruct(unsigned int d, const BatchGeometry &geometry);

  /// Fills `interfaces` along one direction.
  void place_interfaces(unsigned int d, const BatchGeometry &geometry);

  const Element &element;
  const FaceLinks &links;
  const Gas &gas;
  const NumericalFlux &flux;

  /// For each inner interface of a line, the weights of the directions at the nodes and then on
  /// the lower and the upper face.
  std::vector<std::vector<double>> interface_weights;

  std::vector<Primitive<Simd>> primitives;
  StateStorage<Simd> node_variables;
  StateStorage<Simd> neighbour_variables;
  StateStorage<Simd> face_directions;

  /// At the lower and the upper end of each subcell, layer after layer.
  std::array<std::vector<Primitive<Simd>>, 2> end_primitives;
  std::array<StateStorage<Simd>, 2> end_states;

  std::vector<FacePoint<Simd>> interfaces;
  std::vector<Simd> speeds;
};
} // namespace wform
