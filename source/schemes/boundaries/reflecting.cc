#include <wform/base/text.h>
#include <wform/physics/description.h>
#include <wform/schemes/boundary_condition.h>

namespace wform
{
namespace
{
class Reflecting : public BoundaryCondition
{
public:
  using Settings = NoSettings;

  Reflecting(const Settings &, const Context &context)
      : gas(context.physics.gas), source(context.source)
  {}

  Beyond beyond() const override { return Beyond::mirror_image; }

  void attach(const BoundaryPoints &points) override
  {
    for (std::size_t i = 0; i < points.positions.size(); ++i)
      if (!(std::abs(points.geometry[i / n_lanes].drift[i % n_lanes]) < 1))
        source.reject("boundary " + std::to_string(points.id) + " cannot be reflecting: at " +
                      to_text(points.positions[i]) +
                      " a fixed wall would move at the speed of light or above, as it does on and "
                      "inside a horizon");
  }

  void fluxes(double, const NumericalFlux &, const FaceStates &faces) override
  {
    std::array<Primitive<Simd>, face_chunk> primitives;
    in_chunks(faces, [&](const FaceStates &chunk) {
      recover(gas, chunk.size, chunk.inner, primitives.data());
      for (std::size_t i = 0; i < chunk.size; ++i) {
        const WallFlux<Simd> wall = wall_flux(chunk.inner[i], primitives[i], chunk.geometry[i]);
        chunk.inner.set(i, chunk.geometry[i].area * wall.flux);
        chunk.speeds[i] = wall.speed;
      }
    });
  }

private:
  const Gas &gas;
  Entry source;
};

const Registration<BoundaryCondition, Reflecting>
    reflecting_plugin("reflecting", "A wall without friction, fixed in the coordinates.");
} // namespace
} // namespace wform
