#pragma once

#include <wform/schemes/zones/zone_fluxes.h>
#include <wform/schemes/zones/zone_geometry.h>

namespace wform
{
/// Finds the states at the quadrature points of a block's zones, and of its first layer of ghosts.
/// They need not be admissible.
class Reconstruction
{
public:
  explicit Reconstruction(const ZoneGeometry &geometry)
      : n_traces(2 * geometry.layout.dimension * geometry.quadrature.n_face_points),
        points(n_traces + (geometry.has_source ? geometry.quadrature.n_zone_points : 0),
               StateStorage<double>(geometry.layout.n_scratch_values() * n_lanes,
                                    geometry.layout.width))
  {}

  virtual ~Reconstruction() = default;

  virtual void evaluate(const BlockState &state) = 0;

  /// The points on faces come first, face after face. Those inside follow if there is a source.
  unsigned int n_traces;
  std::vector<StateStorage<double>> points;
};

/// With `is_linear`, WENO always uses its linear weights.
std::unique_ptr<Reconstruction> make_weno_reconstruction(const ZoneGeometry &geometry,
                                                         const Equation &equation, bool is_linear);

std::unique_ptr<Reconstruction> make_linear_reconstruction(const ZoneGeometry &geometry,
                                                           const Gas &gas, bool is_limited);
} // namespace wform
