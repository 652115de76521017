#pragma once

#include <wform/physics/admissible_set.h>
#include <wform/schemes/zones/zone_layout.h>

namespace wform
{
/// What goes up through each face in unit time, by direction, for all blocks.
using FaceFluxes = std::vector<StateStorage<Simd>>;

/// All that a stage needs of the prepared register.
struct ZoneFluxes
{
  ZoneFluxes(const ZoneLayout &layout, const bool with_low, const bool with_source)
      : high(layout.dimension, StateStorage<Simd>(layout.n_values(), layout.width)),
        low(with_low ? layout.dimension : 0, StateStorage<Simd>(with_low ? layout.n_values() : 0)),
        speeds(layout.dimension, LargeVector<double>(layout.n_values() * n_lanes)),
        sources(with_source ? layout.n_values() : 0), limited(layout.n_values() * n_lanes)
  {}

  /// For a scalar, it holds only what the high order adds to the flux of the upwind zone's value.
  FaceFluxes high;

  /// Those of Lax-Friedrichs between the zones' own states.
  FaceFluxes low;

  /// By direction: the largest product of wave speed and area on each face.
  std::vector<LargeVector<double>> speeds;

  /// Per unit of volume.
  StateStorage<Simd> sources;

  /// 1 where a limiter has acted in the last stage, and 0 elsewhere.
  LargeVector<double> limited;
};

/// What a zone gains in unit time through its faces, for the SIMD value at a place of a block.
WFORM_INLINE State<Simd> net_inflow(FaceFluxes &fluxes, const Block &block, const Place place)
{
  State<Simd> sum = State<Simd>::zero();
  for (unsigned int d = 0; d < block.dimension; ++d) {
    const StateArray<double> along = block.part_of(fluxes[d].view());
    sum = sum + (load(along, place) - load(along, place + block.strides[d]));
  }
  return sum;
}

/// The primitives of one block, which can be loaded from any place.
class PrimitiveField
{
public:
  explicit PrimitiveField(const ZoneLayout &layout)
      : stride(layout.n_scratch_values() * n_lanes), values(7 * stride)
  {}

  WFORM_INLINE Primitive<Simd> operator[](const Place place) const
  {
    WFORM_ASSERT(lies_within(place, stride), "the stencil stays within the block");
    const auto part = [&](const std::size_t k) { return load(&values[k * stride], place); };
    return {part(0), {part(1), part(2), part(3)}, part(4), part(5), part(6)};
  }

  WFORM_INLINE void set(const Place place, const Primitive<Simd> &u)
  {
    WFORM_ASSERT(lies_within(place, stride), "the place is in the block");
    double *const first = &values[place];
    u.density.store(first);
    for (unsigned int a = 0; a < 3; ++a)
      u.velocity[a].store(first + (1 + a) * stride);
    u.pressure.store(first + 4 * stride);
    u.inverse_lorentz_squared.store(first + 5 * stride);
    u.signal_speed_squared.store(first + 6 * stride);
  }

private:
  std::size_t stride;
  LargeVector<double> values;
};

/// For assertions: whether the states lie in the admissible set, in the lanes where `owned` is
/// positive. It asks for no margin, so that rounding cannot fail a state that a limiter has passed.
inline bool owned_are_admissible(const State<Simd> &w, const Simd &owned)
{
  const Simd least = std::min(cone_margin(w), std::min(w.mass(), w.energy()));
  return all_positive(if_positive(owned, least, Simd(1.)));
}

/// A block of the register that is being prepared, with its ghosts.
struct BlockState
{
  const Block &block;
  StateArray<double> values;
  const PrimitiveField &primitives;
  const double *volumes;

  /// 1 in the block's own zones, and 0 elsewhere.
  const double *owned;
};
} // namespace wform
