#pragma once

#include <wform/schemes/boundary_patch.h>
#include <wform/schemes/zones/zone_charges.h>

namespace wform
{
/// Applies the boundary conditions at the points of a quadrature on the faces of the box.
class ZoneBoundaries
{
public:
  /// The geometry, pointing up, of point `q` on the face below a zone along `d`.
  using Geometry = std::function<FacePoint<double>(const Block &, const ZoneIndex &, unsigned int d,
                                                   unsigned int q)>;

  /// The flux that is to go up through a boundary face along `d`. `face` is its double in an array
  /// over all blocks.
  using Revision = std::function<State<double>(const BoundaryCondition &, const FacePoint<double> &,
                                               std::size_t face, unsigned int d)>;

  ZoneBoundaries(const SchemeSetup &setup, const ZoneLayout &layout, unsigned int n_points,
                 NumericalFlux::Kind kind);

  /// Throws an InputError if a boundary has the wrong condition for the coordinates.
  void check_axes(Chart chart) const;

  void set_metric(const MetricSlice &metric, const Geometry &geometry);

  /// Takes the states at point `q` of face 2 d + side of a block's zones, if that lies on a
  /// boundary. The zones' own values serve as those inside.
  void set_states(const BlockState &state, unsigned int face, unsigned int q,
                  StateArray<double> traces);

  /// Once all states are set: puts the fluxes and speeds of the conditions on their faces.
  void compute_fluxes(double time, ZoneFaceFluxes &fluxes, std::vector<LargeVector<double>> &speeds,
                      StepReport &report);

  /// For a quadrature of one point: replaces those fluxes, here and in `fluxes`.
  void revise(ZoneFaceFluxes &fluxes, const Revision &revision);

  /// What leaves by the last of those two calls.
  std::vector<BoundaryFlux> totals();

  /// Where a condition lets no gas in and a high-order flux would, takes the low-order one.
  void stop_inflow(ZoneFluxes &fluxes) const;

  /// For a quadrature of one point: what leaves with these fluxes. `charges` may be null.
  BoundaryFlux outflow(ZoneFaceFluxes &fluxes, ZoneCharges *charges) const;

  /// After compute_fluxes(): tells what has gone up through each face.
  void pass_charges(ZoneFaceFluxes &fluxes, ZoneCharges &charges);

private:
  struct Patch
  {
    unsigned int id;
    BoundaryPatch patch;

    /// By block: the number of its first face here.
    std::vector<std::size_t> firsts{};

    /// By face: its double in an array over all blocks.
    std::vector<std::size_t> places{};

    StateStorage<Simd> inner{0};
    StateStorage<Simd> outer{0};
    std::vector<FacePoint<Simd>> geometry{};
    std::vector<Simd> speeds{};

    double outward() const { return id % 2 == 0 ? -1 : 1; }
  };

  /// Empty unless the block lies on that boundary.
  ZoneRange faces_on(const Block &block, unsigned int id) const;
  std::vector<Point> positions_on(unsigned int id) const;

  const ZoneLayout &layout;
  ZoneQuadrature quadrature;
  NumericalFlux flux;
  BoundaryConditions conditions;
  std::vector<Patch> patches;
};
} // namespace wform
