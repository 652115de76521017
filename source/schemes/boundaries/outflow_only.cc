#include <wform/physics/description.h>
#include <wform/schemes/boundaries/outflow.h>
#include <wform/spacetime/tov_star.h>

namespace wform
{
namespace
{
/// A diode. It opens only where the trace, the gas just inside and the mass flux all point out: the
/// dissipation of a numerical flux can carry mass against the velocity, either way. Each of the
/// fluxes that it picks from has the splitting property of riemann_flux.h, and so keeps the
/// guarantee.
class OutflowOnly : public Outflow
{
public:
  using Outflow::Outflow;

  bool lets_gas_in() const override { return is_open; }

  void fluxes(const double time, const NumericalFlux &flux, const FaceStates &faces) override
  {
    if (is_open)
      return Outflow::fluxes(time, flux, faces);
    std::array<State<Simd>, face_chunk> traces;
    std::array<Primitive<Simd>, face_chunk> primitives;
    std::array<Simd, face_chunk> leaving;
    in_chunks(faces, [&](const FaceStates &chunk) {
      recover(gas, chunk.size, chunk.inner, primitives.data());
      for (std::size_t i = 0; i < chunk.size; ++i) {
        traces[i] = chunk.inner[i];
        leaving[i] = std::min(outward_momentum(chunk.inner[i], primitives[i], chunk.geometry[i]),
                              outward_momentum(chunk.outer[i], primitives[i], chunk.geometry[i]));
      }
      open_fluxes(flux, chunk, primitives.data());

      for (std::size_t i = 0; i < chunk.size; ++i) {
        const State<Simd> open = chunk.inner[i];
        const Simd least = std::min(open.mass(), leaving[i]);
        if (!any_positive(-least))
          continue;

        // A face that outruns light, as inside a horizon, can be no wall. No wave reaches it, so
        // with nothing beyond it the exact flux is zero.
        FacePoint<Simd> face = chunk.geometry[i];
        const Simd is_timelike = 1. - std::abs(face.drift);
        face.drift = if_positive(is_timelike, face.drift, Simd(0.));
        face.area = if_positive(is_timelike, face.area, Simd(0.));

        const WallFlux<Simd> wall = wall_flux(traces[i], primitives[i], face);
        chunk.inner.set(i, if_less(least, Simd(0.), face.area * wall.flux, open));
        chunk.speeds[i] =
            if_less(least, Simd(0.), std::max(wall.speed, chunk.speeds[i]), chunk.speeds[i]);
      }
    });
  }

protected:
  /// Whether it lets gas in after all.
  bool is_open = false;
};

/// Under gravity, Outflow takes the denser gas further in for that outside, and so feeds on itself.
class AutomaticOutflow : public OutflowOnly
{
public:
  AutomaticOutflow(const Settings &settings, const Context &context)
      : OutflowOnly(settings, context)
  {
    is_open = !is_that_of_a_star(context.physics.spacetime);
  }
};

const Registration<BoundaryCondition, AutomaticOutflow> automatic_outflow_plugin(
    "automatic",
    "'outflow only' around a star, in 'self gravity' and 'tov', and otherwise 'outflow'.");

const Registration<BoundaryCondition, OutflowOnly>
    outflow_only_plugin("outflow only",
                        "As outflow where gas leaves, and a wall where it would come in.");
} // namespace
} // namespace wform
