#pragma once

#include <wform/schemes/dg/cell_geometry.h>
#include <wform/schemes/dg/face_links.h>
#include <wform/schemes/dg/subcell_reconstruction.h>

namespace wform::WFORM_EQUATION
{
/// Finite volumes inside a batch of DG cells (Sonntag and Munz 2014; Hennemann and others 2021).
///
/// Each node stands for a subcell as wide as its quadrature weight, so both schemes agree on what
/// a cell holds, and each point of a face belongs to one subcell.
class SubcellScheme
{
public:
  /// What the subcells give for a batch with a troubled cell.
  struct Troubled
  {
    /// By lane: their share, and how near a slow shock the cell is.
    Simd blend;
    Simd slow_shock;

    /// On the cell's faces.
    VariableStorage<Simd> traces;

    /// The inflow of each subcell from the others.
    StateStorage<Simd> residual;
  };

  SubcellScheme(const Element &element, const FaceLinks &links, const Gas &gas,
                const NumericalFlux &flux);

  /// Sets the traces and the residual. `neighbours` holds the state of the subcell across each
  /// point of each face.
  void evaluate(unsigned int batch, const BatchGeometry &geometry, StateArray<Simd> nodes,
                StateArray<Simd> neighbours, Troubled &cells);

  /// Fetches what leaves through the faces anew, and gives that through a subface to the subcells
  /// that it touches. Tested with polynomials, dense gas that enters one subcell would be taken out
  /// of the next.
  void gather_hanging_fluxes(unsigned int batch, const CellBatch &members,
                             const BatchGeometry &geometry, Troubled &cells,
                             StateArray<Simd> face_fluxes);

  /// Subtracts what leaves through the cell's faces.
  void subtract_face_fluxes(StateArray<Simd> face_fluxes, StateArray<Simd> residual) const;

private:
  void find_variables(unsigned int n, StateArray<Simd> states, VariableArray<Simd> variables);

  /// Fills `ends` along one direction.
  void reconstruct(unsigned int d, const BatchGeometry &geometry, const Troubled &cells);

  /// Fills `interfaces` along one direction.
  void place_interfaces(unsigned int d, const BatchGeometry &geometry);

  /// The variables before and after node `j` of a line along `d`.
  std::array<VariableArray<Simd>, 2> beside(unsigned int d, unsigned int line, unsigned int j);

  /// Sets `slow_shocks` and `along_shocks`.
  void find_slow_shocks(const BatchGeometry &geometry, const Simd &slow_shock);

  /// A point of a subface may lie on two subcells, and has the average of their traces. This lets
  /// each give its own gas, and not half of that average.
  void share_outflow(unsigned int cell, unsigned int f, unsigned int lane, StateArray<Simd> traces,
                     StateArray<Simd> face_fluxes) const;

  /// The interfaces close each subcell with DG's share of a curved face. One state's flux through
  /// the difference keeps a uniform flow uniform, and sums to zero. The thinnest does least harm.
  void close_curved_face(unsigned int f, unsigned int lane, StateArray<Simd> traces,
                         StateArray<Simd> face_fluxes);

  const Element &element;
  const FaceLinks &links;
  const Gas &gas;
  const NumericalFlux &flux;

  /// By place in a line.
  std::vector<SubcellReconstruction> reconstructions;

  /// For each inner interface of a line, the weights of the directions at the nodes and then on
  /// the lower and the upper face.
  std::vector<std::vector<double>> interface_weights;

  std::vector<Primitive<Simd>> primitives;
  VariableStorage<Simd> node_variables;
  VariableStorage<Simd> neighbour_variables;
  DirectionStorage<Simd> face_directions;
  DirectionStorage<Simd> subface_directions;

  /// At the lower and the upper end of each subcell, layer after layer.
  std::array<VariableStorage<Simd>, 2> ends;
  std::vector<FacePoint<Simd>> interfaces;
  std::vector<Simd> speeds;

  /// By direction, place and line: the level of a slow shock in each subcell, if its cell has one.
  std::vector<Simd> slow_shocks;

  /// By direction.
  std::array<AlongShock, 3> along_shocks;
};
} // namespace wform::WFORM_EQUATION
