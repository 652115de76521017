#pragma once

#include <wform/physics/description.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// From 0 to 1: how far zones must give up their slopes along `d`, as a slow shock lies along that
/// direction in them which would otherwise corrugate. For zones of the block, or of its first layer
/// of ghosts.
WFORM_INLINE Simd flattening_along_shock(const BlockState &state, const Place place,
                                         const unsigned int d)
{
  Simd level = 0.;
  for (unsigned int e = 0; e < state.block.dimension; ++e)
    if (e != d) {
      // Two zones each way take in the foot of the shock. With one, a compression of 100 is
      // unstable.
      const Place reach = 2 * state.block.strides[e];
      level = std::max(level, slow_shock_along_leg(state.primitives[place - reach],
                                                   state.primitives[place + reach], e));
    }
  return level;
}
} // namespace wform
