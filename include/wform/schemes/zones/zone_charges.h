#pragma once

#include <wform/schemes/zones/block_exchange.h>
#include <wform/schemes/zones/zone_fluxes.h>
#include <wform/schemes/zones/zone_geometry.h>

namespace wform
{
/// The fluxes of the charges through the faces of zones, in a spacetime that is not trivial.
///
/// Each is the flux of the state, weighed with the Killing frame in the middle of the face, plus a
/// remainder of second order in the width of a zone. Any remainder conserves the charges. With
/// these ones, the WENO schemes already agree with the fluxes in smooth flow, and so keep their
/// order.
class ZoneCharges
{
public:
  /// Unless `has_fluxes`, it only knows the frames of the zones.
  ZoneCharges(const ZoneGeometry &geometry, bool has_fluxes);

  /// Does not communicate.
  void set_metric(const MetricSlice &metric);

  /// What weighs the states of the zones at a place.
  KillingFrame<Simd> frame(const Block &block, const Place place)
  {
    return load(block.part_of(zone_frames.view()), place);
  }

  /// For finite differences: sets the remainders along `d`, from the directions at the points.
  void set_central_remainders(const BlockState &state, unsigned int d,
                              DirectionArray<double> directions, const ZoneFluxes &fluxes);

  /// For finite volumes: takes the flux through point `q` of a SIMD value of faces along `d`. The
  /// first point comes first.
  void add_face_point(const Block &block, unsigned int d, Place place, std::size_t batch,
                      unsigned int q, const State<Simd> &flux);

  /// The same for a face on a boundary, from all that goes up through it. `face` is its double in
  /// an array over all blocks.
  void set_boundary_face(unsigned int d, std::size_t face, const Charges<double> &charges,
                         const State<double> &flux);

  /// Completes the remainders, once all high-order fluxes of `values` are set. All ranks call it.
  void complete(StateArray<Simd> values, ZoneFluxes &fluxes);

  /// What leaves the zones at a place in unit time.
  Charges<Simd> outflow(ZoneFaceFluxes &fluxes, const Block &block, Place place);

  /// The remainder that goes up through a face.
  Charges<double> remainder(const unsigned int d, const std::size_t face)
  {
    return as_doubles(remainders[d].view())[face];
  }

private:
  KillingFrame<double> frame_of_zone(const MetricSlice &metric, const ZoneIndex &zone) const;
  void set_face_frames(const MetricSlice &metric, unsigned int d);

  /// Limits a remainder to what the thinner zone at a face can bear.
  Charges<Simd> bounded(const Charges<Simd> &remainder, const Block &block, unsigned int d,
                        Place place, StateArray<double> values, const ZoneFluxes &fluxes);

  void add_remainders_of_means(StateArray<Simd> values, ZoneFluxes &fluxes);

  /// Calls `visit(block, place, outward)` for each face along `d` that lies on a boundary. `place`
  /// is that of the face, and `outward` the sign of its outward normal.
  template <class Visitor>
  void for_each_boundary_face(unsigned int d, const Visitor &visit) const;

  const ZoneGeometry &geometry;
  const ZoneLayout &layout;
  bool has_fluxes;

  /// Whether these are finite volumes with WENO.
  bool has_many_points;

  /// By place, for all blocks; those of faces are by direction.
  TupleStorage<KillingFrame, Simd> zone_frames;
  std::vector<TupleStorage<KillingFrame, Simd>> face_frames;
  std::vector<TupleStorage<Charges, Simd>> remainders;

  /// By direction and point of a face: its frame, less that in the middle of the face.
  PerBatch<KillingFrame<Simd>> point_frames;

  /// With many points: the rate of change of each zone, times its volume.
  StateStorage<Simd> changes;
  std::vector<BlockExchange> exchanges;

  /// For finite differences: the fluxes at the points of one block.
  StateStorage<Simd> point_fluxes;
};
} // namespace wform
