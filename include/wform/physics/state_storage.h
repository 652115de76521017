#pragma once

#include <wform/base/large_vector.h>
#include <wform/physics/state.h>

namespace wform
{
/// Owns the memory behind a StateArray.
template <class Number>
class StateStorage
{
public:
  /// `width` counts the fluid's components and the scalars.
  explicit StateStorage(const std::size_t size = 0, const unsigned int width = n_components)
      : size(size), values(width * size, Number(0.))
  {}

  StateArray<Number> view() { return {values.data(), size}; }

private:
  std::size_t size;
  LargeVector<Number> values;
};

template <class Number>
void copy_states(const std::size_t n, const StateArray<Number> from, const StateArray<Number> to,
                 const unsigned int width = n_components)
{
  WFORM_ASSERT(n <= from.stride && n <= to.stride, "both arrays have room");
  for (unsigned int c = 0; c < width; ++c)
    std::copy_n(from.component(c), n, to.component(c));
}

/// The same for the scalars alone.
template <class Number>
void copy_scalars(const std::size_t n, const StateArray<Number> from, const StateArray<Number> to,
                  const unsigned int width)
{
  for (unsigned int c = n_components; c < width; ++c)
    std::copy_n(from.component(c), n, to.component(c));
}

/// Repeats state `n - 1` to the end of its SIMD value, so that no lane works on garbage.
inline void pad_lanes(const std::size_t n, const StateArray<double> states,
                      const unsigned int width = n_components)
{
  for (unsigned int c = 0; c < width; ++c)
    for (std::size_t i = n; i % n_lanes != 0; ++i)
      states.component(c)[i] = states.component(c)[n - 1];
}
} // namespace wform
