#include <wform/physics/description.h>
#include <wform/schemes/zones/reconstruction.h>

namespace wform
{
namespace
{
/// The monotonized central slope (van Leer 1977) of the Variables. Each face
/// has one point.
class LinearReconstruction final : public Reconstruction
{
public:
  LinearReconstruction(const ZoneGeometry &geometry, const Gas &gas, const bool is_limited)
      : Reconstruction(geometry), gas(gas), is_limited(is_limited), width(geometry.layout.width),
        variables(geometry.layout.n_scratch_values() * n_lanes)
  {}

  void evaluate(const BlockState &state) override
  {
    const Block &block = state.block;
    const VariableArray<double> all = variables.view();
    block.for_each_batch(block.zones(2), [&](const Place place, std::size_t) {
      store(all, place, to_variables(load(state.values, place), state.primitives[place]));
    });

    block.for_each_batch(block.zones(1), [&](const Place place, std::size_t) {
      std::array<Simd, 6 * (n_components + 1)> memory;
      const VariableArray<Simd> ends{memory.data(), 6};
      const Variables<Simd> here = load(all, place);
      for (std::size_t d = 0; d < block.dimension; ++d) {
        const Variables<Simd> before = load(all, place - block.strides[d]);
        const Variables<Simd> after = load(all, place + block.strides[d]);
        Variables<Simd> change;
        for (unsigned int c = 0; c < n_components; ++c)
          change[c] = half_slope(before[c], here[c], after[c]);
        ends.set(2 * d, here - change);
        ends.set(2 * d + 1, here + change);
      }

      for (unsigned int c = n_components; c < width; ++c)
        reconstruct_scalar(state, c, place);

      const StateArray<Simd> traces = viewed_as<State>(ends);
      for (unsigned int p = 0; width > n_components && p < n_traces; ++p)
        traces.scalar(0)[p] = load(points[p].view().scalar(0), place);
      to_states(gas, n_traces, ends, traces);
      for (unsigned int p = 0; p < points.size(); ++p)
        store(points[p].view(), place, p < n_traces ? traces[p] : load(state.values, place));
    });
  }

private:
  WFORM_INLINE Simd half_slope(const Simd &before, const Simd &here, const Simd &after) const
  {
    const Simd central = 0.25 * (after - before);
    return is_limited ? clamp_between(clamp_between(central, 0., here - before), 0., after - here)
                      : central;
  }

  void reconstruct_scalar(const BlockState &state, const unsigned int c, const Place place)
  {
    const double *const values = state.values.component(c);
    const Simd here = load(values, place);
    for (unsigned int p = 0; p < points.size(); ++p) {
      const Place step = p < n_traces ? (p % 2 == 0 ? -1 : 1) * state.block.strides[p / 2] : 0;
      (here + half_slope(load(values, place - step), here, load(values, place + step)))
          .store(points[p].view().component(c) + place);
    }
  }

  const Gas &gas;
  bool is_limited;
  unsigned int width;
  VariableStorage<double> variables;
};
} // namespace

std::unique_ptr<Reconstruction> make_linear_reconstruction(const ZoneGeometry &geometry,
                                                           const Gas &gas, const bool is_limited)
{
  return std::make_unique<LinearReconstruction>(geometry, gas, is_limited);
}
} // namespace wform
