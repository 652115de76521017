#include <wform/physics/hydro/numerical_flux.h>
#include <wform/physics/hydro/riemann_flux.h>

namespace wform
{
namespace
{
/// Assumption 2 of doc/proof.md, to rounding, in the lanes whose states are admissible.
bool splits_into_the_cone(const State<Simd> &flux, const Simd &speed, const Simd &drift,
                          const State<Simd> &inner, const State<Simd> &outer)
{
  const Simd scale = 1. / ((1. + speed + std::abs(drift)) * (inner.energy() + outer.energy()));
  const Simd distance = std::max(distance_outside(scale * (speed * inner - flux)),
                                 distance_outside(scale * (speed * outer + flux)));
  return !any_positive(
      if_positive(std::min(clearance(inner), clearance(outer)), distance - 1e-12, Simd(0.)));
}

/// HLL takes the fastest wave between two states for one of their own. That holds in a convex gas.
/// Across a phase transition the stiffer side's sound also runs against the flow of the softer, and
/// without it an expansion shock would stand still on the mesh. So the softer side gets the speed
/// that it would have with the other's adiabatic index, c^2 rho h / p, but no more than the other.
void share_signal_speeds(const Gas &gas, const FaceStates &faces, Primitive<Simd> *inner,
                         Primitive<Simd> *outer)
{
  if (gas.depends_on_theta_alone())
    return;
  const auto hotness = [](const Primitive<Simd> &u, const State<Simd> &w) {
    return u.pressure / ((w.energy() + u.pressure) * u.inverse_lorentz_squared);
  };
  for (std::size_t i = 0; i < faces.size; ++i) {
    const Simd ratio = hotness(inner[i], faces.inner[i]) / hotness(outer[i], faces.outer[i]);
    const Simd a = inner[i].signal_speed_squared;
    const Simd b = outer[i].signal_speed_squared;
    inner[i].signal_speed_squared = std::max(a, b * std::min(ratio, Simd(1.)));
    outer[i].signal_speed_squared = std::max(b, a / std::max(ratio, Simd(1.)));
  }
}

template <NumericalFlux::Kind kind, bool widens = false>
void apply_flux(const FaceStates faces, const Primitive<Simd> *inner, const Primitive<Simd> *outer,
                PrefetchQueue *const queue)
{
  for (std::size_t i = 0; i < faces.size; ++i) {
    // A point has up to this many lines, so the next chunk arrives in time.
    if (queue != nullptr)
      queue->fetch(23);

    const State<Simd> w_inner = faces.inner[i];
    const State<Simd> w_outer = faces.outer[i];
    RiemannFan<Simd> fan(w_inner, inner[i], w_outer, outer[i], faces.geometry[i]);
    if constexpr (widens)
      fan.widen_at_slow_shocks();

    State<Simd> flux;
    if constexpr (kind == NumericalFlux::Kind::lax_friedrichs)
      flux = fan.lax_friedrichs();
    else if constexpr (kind == NumericalFlux::Kind::hll)
      flux = fan.hll();
    else if constexpr (kind == NumericalFlux::Kind::hllc)
      flux = fan.hllc();
    else
      flux = fan.hybrid();

    WFORM_ASSERT(splits_into_the_cone(flux, NumericalFlux::step_penalty(kind) * fan.speed(),
                                      faces.geometry[i].drift, w_inner, w_outer),
                 "the numerical flux has the splitting property");
    flux = faces.geometry[i].area * flux;
    faces.speeds[i] = fan.speed();
    faces.inner.set(i, flux);
    faces.outer.set(i, -1. * flux);
  }
}

void apply_flux_of_kind(const NumericalFlux::Kind kind, const FaceStates &faces,
                        const Primitive<Simd> *inner, const Primitive<Simd> *outer,
                        PrefetchQueue *const queue)
{
  using Kind = NumericalFlux::Kind;
  if (kind == Kind::lax_friedrichs)
    apply_flux<Kind::lax_friedrichs>(faces, inner, outer, queue);
  else if (kind == Kind::hll)
    apply_flux<Kind::hll>(faces, inner, outer, queue);
  else if (kind == Kind::hllc)
    apply_flux<Kind::hllc>(faces, inner, outer, queue);
  else
    apply_flux<Kind::hybrid>(faces, inner, outer, queue);
}
} // namespace

void NumericalFlux::operator()(const FaceStates &faces) const
{
  std::array<Primitive<Simd>, face_chunk> inner;
  std::array<Primitive<Simd>, face_chunk> outer;
  in_chunks(faces, [&](const FaceStates &chunk) {
    gas.recover(chunk.size, chunk.inner, inner.data());
    gas.recover(chunk.size, chunk.outer, outer.data());
    share_signal_speeds(gas, chunk, inner.data(), outer.data());
    (*this)(chunk, inner.data(), outer.data());
  });
}

void NumericalFlux::between_variables(const FaceStates &faces, PrefetchQueue *const queue) const
{
  std::array<Primitive<Simd>, face_chunk> inner;
  std::array<Primitive<Simd>, face_chunk> outer;
  in_chunks(faces, [&](const FaceStates &chunk) {
    gas.from_variables(chunk.size, viewed_as<Variables>(chunk.inner), chunk.inner, inner.data());
    gas.from_variables(chunk.size, viewed_as<Variables>(chunk.outer), chunk.outer, outer.data());
    share_signal_speeds(gas, chunk, inner.data(), outer.data());
    if (kind == Kind::hybrid)
      apply_flux<Kind::hybrid, true>(chunk, inner.data(), outer.data(), queue);
    else
      apply_flux_of_kind(kind, chunk, inner.data(), outer.data(), queue);
  });
}

void NumericalFlux::operator()(const FaceStates &faces, const Primitive<Simd> *inner,
                               const Primitive<Simd> *outer) const
{
  apply_flux_of_kind(kind, faces, inner, outer, nullptr);
}
} // namespace wform
