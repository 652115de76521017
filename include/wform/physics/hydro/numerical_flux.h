#pragma once

#include <wform/base/prefetch_queue.h>
#include <wform/physics/gas.h>
#include <wform/physics/hydro/flux.h>

namespace wform
{
/// A run of points on faces. The fluxes replace the states: each side gets what leaves it, times
/// the area.
struct FaceStates
{
  std::size_t size;                ///< The number of SIMD values.
  StateArray<Simd> inner;          ///< On the side that the normal points away from.
  StateArray<Simd> outer;          ///< On the side that it points to.
  const FacePoint<Simd> *geometry; ///< One for each SIMD value.

  /// Receives the largest wave speed relative to the face, in the local frame.
  Simd *speeds;

  /// The `n` SIMD values from `first` on.
  FaceStates part(const std::size_t first, const std::size_t n) const
  {
    WFORM_ASSERT(first + n <= size, "the part lies within the run");
    return {n, inner.from(first), outer.from(first), geometry + first, speeds + first};
  }
};

/// The number of SIMD values that a face kernel takes at a time, to stay in the cache.
constexpr std::size_t face_chunk = 16;

/// Calls `work` on consecutive parts of at most `face_chunk` values.
template <class Work>
void in_chunks(const FaceStates &faces, const Work &work)
{
  for (std::size_t first = 0; first < faces.size; first += face_chunk)
    work(faces.part(first, std::min(face_chunk, faces.size - first)));
}

/// Applies one of the fluxes of riemann_flux.h to many points.
class NumericalFlux
{
public:
  /// The choices of `Scheme/Flux`.
  enum class Kind { lax_friedrichs, hll, hllc, hybrid };

  /// The gas must outlive it.
  NumericalFlux(const Kind kind, const Gas &gas) : kind(kind), gas(gas) {}

  /// Replaces the states, which must be admissible, by the fluxes, and sets the speeds.
  void operator()(const FaceStates &faces) const;

  /// For states whose primitives are known.
  void operator()(const FaceStates &faces, const Primitive<Simd> *inner,
                  const Primitive<Simd> *outer) const;

  /// For faces that hold Variables in place of the states. It works off `queue` as it goes.
  void between_variables(const FaceStates &faces, PrefetchQueue *queue = nullptr) const;

  /// The k of riemann_flux.h: the proved step is shorter by this factor.
  static double step_penalty(const Kind kind)
  {
    return kind == Kind::hllc || kind == Kind::hybrid ? 2 : 1;
  }
  double step_penalty() const { return step_penalty(kind); }

private:
  Kind kind;
  const Gas &gas;
};
} // namespace wform
