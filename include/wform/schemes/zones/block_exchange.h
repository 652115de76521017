#pragma once

#include <wform/schemes/face_exchange.h>
#include <wform/schemes/zones/zone_layout.h>

namespace wform
{
/// Fills the ghost zones that blocks have along one direction from their neighbours. It includes
/// the ghosts of the earlier directions, so all directions in turn fill the corners too.
class BlockExchange
{
public:
  BlockExchange(const ZoneLayout &layout, unsigned int direction, unsigned int n_arrays, int depth);

  /// The arrays are over all blocks, and lie `stride` apart. All ranks call it.
  void fill(double *arrays, std::size_t stride);

private:
  /// The zones that one side of a face gives, and those that it takes.
  ZoneRange given(const Face &face, Side side) const;
  ZoneRange taken(const Face &face, Side side) const;

  const ZoneLayout &layout;
  unsigned int d;
  unsigned int n_arrays;
  int depth;
  FaceExchange exchange;
};
} // namespace wform
