#include <wform/schemes/boundaries/outflow.h>

namespace wform
{
void Outflow::fluxes(double, const NumericalFlux &flux, const FaceStates &faces)
{
  std::array<Primitive<Simd>, face_chunk> inner;
  in_chunks(faces, [&](const FaceStates &chunk) {
    recover(gas, chunk.size, chunk.inner, inner.data());
    open_fluxes(flux, chunk, inner.data());
  });
}

void Outflow::open_fluxes(const NumericalFlux &flux, const FaceStates &chunk,
                          const Primitive<Simd> *const inner) const
{
  std::array<Primitive<Simd>, face_chunk> outer;
  bool some_enter = false;
  for (std::size_t i = 0; i < chunk.size; ++i) {
    const FacePoint<Simd> &face = chunk.geometry[i];
    const Simd slowest = wave_speeds(inner[i], face.normal).slowest;
    some_enter = some_enter || any_positive(face.drift - slowest);
    chunk.outer.set(i, if_less(slowest, face.drift, chunk.outer[i], chunk.inner[i]));
    if (has_composition)
      chunk.outer.scalar(0)[i] =
          if_less(slowest, face.drift, chunk.outer.scalar(0)[i], chunk.inner.scalar(0)[i]);
  }
  if (some_enter)
    recover(gas, chunk.size, chunk.outer, outer.data());
  flux(chunk, inner, some_enter ? outer.data() : inner);
}

namespace
{
const Registration<BoundaryCondition, Outflow>
    outflow_plugin("outflow", "The gas outside is like the gas just inside. It may flow in too.");
} // namespace
} // namespace wform
