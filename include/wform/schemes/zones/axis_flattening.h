#pragma once

#include <wform/physics/description.h>
#include <wform/schemes/zones/zone_fluxes.h>

namespace wform
{
/// Says where WENO must give way to the first-order scheme beside an axis.
///
/// The ghosts there mirror the zones, so WENO takes gas that falls onto the axis for a smooth
/// compression, and does not give it the entropy of its shock. Also, sqrt(gamma) grows so fast
/// across a stencil that the truncation error of the flux can empty the first zone. The sensor is
/// the third difference: a regular flow is even about the axis, so a resolved one is near a
/// parabola.
class AxisFlattening
{
public:
  explicit AxisFlattening(const ZoneLayout &layout);

  bool has_axis() const { return !nearness.empty(); }

  /// From 0 to 1, for zones of the block or of its first layer of ghosts.
  WFORM_INLINE Simd level(const BlockState &state, const Place place) const
  {
    Simd largest = 0.;
    for (const auto &[d, weights] : nearness)
      if (const Simd near = load(&weights[state.block.start], place); any_positive(near)) {
        std::array<Sensed<Simd>, 4> around;
        for (int k = 0; k < 4; ++k)
          around[k] =
              sensed_in(state.primitives[place + (k < 2 ? k - 2 : k - 1) * state.block.strides[d]]);
        Simd misfit = 0.;
        for (const unsigned int c : Sensed<Simd>::positives)
          misfit = std::max(
              misfit, third_difference({around[0][c], around[1][c], around[2][c], around[3][c]}));
        largest =
            std::max(largest, if_positive(near, near * unit_clamp(misfit / onset - 1.), near));
      }
    return largest;
  }

private:
  /// Over the sum of the values, which are those of the four zones around the middle one.
  WFORM_INLINE static Simd third_difference(const std::array<Simd, 4> &x)
  {
    return std::abs((x[3] - x[0]) - 2. * (x[2] - x[1])) / ((x[0] + x[3]) + (x[1] + x[2]));
  }

  /// The third difference of a jump by 8%. Flattening starts there, and is complete at twice that.
  /// A larger one leaves the first zone of the implosion of Noh (1987) too dense, and a smaller one
  /// flattens smooth flows on coarse meshes.
  static constexpr double onset = 0.02;

  /// For each direction with an axis, and all blocks: 1 beside it, falling to 0.
  std::vector<std::pair<unsigned int, LargeVector<double>>> nearness;
};
} // namespace wform
