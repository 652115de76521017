#pragma once

#include <wform/schemes/zones/zone_boundaries.h>
#include <wform/schemes/zones/zone_geometry.h>

namespace wform
{
/// How a ZoneScheme finds its high-order fluxes and its source.
class ZoneMethod
{
public:
  virtual ~ZoneMethod() = default;

  /// Sets the faces of the geometry, and whatever else it needs of the metric.
  virtual void set_metric(const MetricSlice &metric) = 0;

  /// Sets the high-order fluxes and the sources of a block. Finite volumes set the speeds too.
  virtual void evaluate(const BlockState &state, ZoneFluxes &fluxes, StepReport &report) = 0;

  /// After all blocks: settles the fluxes through the boundaries, and returns their totals.
  /// `first_order` has just computed the low-order ones, if there are any.
  virtual std::vector<BoundaryFlux> close_boundaries(double time, ZoneFluxes &fluxes,
                                                     ZoneBoundaries &first_order,
                                                     StepReport &report) = 0;
};

/// The Gauss points along each direction of a zone.
unsigned int zone_points_for(const SchemeSettings &settings);

/// The share of a zone's mean that the proof assigns to the traces on each of its faces: the sum of
/// the c_f of doc/proof.md over one face.
double face_share_for(const ZoneGeometry &geometry);

/// `charges` is null unless the run conserves one.
std::unique_ptr<ZoneMethod> make_finite_volumes(const SchemeSetup &setup, ZoneGeometry &geometry,
                                                ZoneCharges *charges);
std::unique_ptr<ZoneMethod> make_finite_differences(const SchemeSetup &setup,
                                                    ZoneGeometry &geometry, ZoneCharges *charges);
} // namespace wform
