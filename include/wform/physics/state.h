#pragma once

// The state of the fluid in the tetrad of the Eulerian observer: the W-form, eq. (18) of Wu 2017.
//
// wform stores W / sqrt(gamma) = (D, m, E), the conserved state of special relativity in that
// tetrad. So nothing in this folder knows of a metric.

#include <wform/base/assertion.h>
#include <wform/base/simd.h>
#include <wform/base/vector.h>

#include <cstddef>

namespace wform
{
/// D, the three components of m, and E. An Equation may add scalars behind them.
constexpr unsigned int n_components = 5;

/// The conserved variables (D, m, E) in the tetrad, without sqrt(gamma), or a flux of them.
template <class Number>
struct State
{
  /// D, m and E, in that order.
  std::array<Number, n_components> values;

  /// A component.
  WFORM_INLINE Number &operator[](const unsigned int c) { return values[c]; }

  /// A component, to read.
  WFORM_INLINE const Number &operator[](const unsigned int c) const { return values[c]; }

  /// D = rho L, for the Lorentz factor L.
  WFORM_INLINE const Number &mass() const { return values[0]; }

  /// m = rho h L^2 v.
  WFORM_INLINE Vector<Number> momentum() const
  {
    return {copy_of(values[1]), copy_of(values[2]), copy_of(values[3])};
  }

  /// E = rho h L^2 - p, with the rest mass.
  WFORM_INLINE const Number &energy() const { return values[4]; }

  /// All components zero.
  static State zero() { return {{Number(0.), Number(0.), Number(0.), Number(0.), Number(0.)}}; }
};

/// The sum of two states.
template <class Number>
WFORM_INLINE State<Number> operator+(const State<Number> &a, const State<Number> &b)
{
  return {{a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]}};
}

/// The difference of two states.
template <class Number>
WFORM_INLINE State<Number> operator-(const State<Number> &a, const State<Number> &b)
{
  return {{a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4]}};
}

/// A multiple of a state.
template <class Factor, class Number>
WFORM_INLINE State<Number> operator*(const Factor &f, const State<Number> &a)
{
  return {{f * a[0], f * a[1], f * a[2], f * a[3], f * a[4]}};
}

template <class Number>
WFORM_INLINE Number squared_norm(const State<Number> &w)
{
  return w[0] * w[0] + dot(w.momentum(), w.momentum()) + w[4] * w[4];
}

/// Lane by lane, `a < b ? yes : no`.
template <class Number>
WFORM_INLINE State<Number> if_less(const Number &a, const Number &b, const State<Number> &yes,
                                   const State<Number> &no)
{
  State<Number> result;
  for (unsigned int c = 0; c < n_components; ++c)
    result[c] = if_less(a, b, yes[c], no[c]);
  return result;
}

/// Goes the given share of the way from `a` to `b`. The two ends hold to the last bit.
template <class Number>
WFORM_INLINE State<Number> blend_states(const Number &share, const State<Number> &a,
                                        const State<Number> &b)
{
  WFORM_ASSERT(!any_positive(std::max(-share, share - 1.)), "the combination is convex");
  return if_less(share, Number(1.), if_less(Number(0.), share, a + share * (b - a), a), b);
}

inline State<double> get_lane(const State<Simd> &w, const unsigned int lane)
{
  WFORM_ASSERT_INDEX(lane, n_lanes);
  return {{w[0][lane], w[1][lane], w[2][lane], w[3][lane], w[4][lane]}};
}

inline void set_lane(State<Simd> &w, const unsigned int lane, const State<double> &value)
{
  WFORM_ASSERT_INDEX(lane, n_lanes);
  for (unsigned int c = 0; c < n_components; ++c)
    w[c][lane] = value[c];
}

/// A view of many states, stored component by component. Scalars may follow the fluid's components.
template <class Number>
struct StateArray
{
  /// The first component of the first state.
  Number *data;

  /// The distance from one component of a state to the next.
  std::size_t stride;

  /// One component of all states.
  WFORM_INLINE Number *component(const unsigned int c) const { return data + c * stride; }

  /// One scalar of all states.
  WFORM_INLINE Number *scalar(const unsigned int k) const { return component(n_components + k); }

  /// A copy of a state.
  WFORM_INLINE State<Number> operator[](const std::size_t i) const
  {
    WFORM_ASSERT_INDEX(i, stride);
    return {{copy_of(data[i]), copy_of(data[stride + i]), copy_of(data[2 * stride + i]),
             copy_of(data[3 * stride + i]), copy_of(data[4 * stride + i])}};
  }

  /// Overwrites a state.
  WFORM_INLINE void set(const std::size_t i, const State<Number> &w) const
  {
    WFORM_ASSERT_INDEX(i, stride);
    for (unsigned int c = 0; c < n_components; ++c)
      data[c * stride + i] = copy_of(w[c]);
  }

  /// The view that starts at state `first`.
  WFORM_INLINE StateArray from(const std::size_t first) const { return {data + first, stride}; }
};

inline StateArray<double> as_doubles(const StateArray<Simd> &states)
{
  return {as_doubles(states.data), states.stride * n_lanes};
}

/// The primitive variables.
template <class Number>
struct Primitive
{
  Number density;          ///< Of rest mass, in the fluid's frame.
  Vector<Number> velocity; ///< In the tetrad.
  Number pressure;         ///< In the fluid's frame.

  /// 1 - v^2, which the velocity holds poorly at large Lorentz factors.
  Number inverse_lorentz_squared;

  /// The square of the signal speed in the fluid's rest frame; see Gas.
  Number signal_speed_squared;
};

inline Primitive<double> get_lane(const Primitive<Simd> &u, const unsigned int lane)
{
  return {u.density[lane],
          {u.velocity[0][lane], u.velocity[1][lane], u.velocity[2][lane]},
          u.pressure[lane],
          u.inverse_lorentz_squared[lane],
          u.signal_speed_squared[lane]};
}

/// The conserved state of primitives whose specific enthalpy is h = 1 + `enthalpy_excess`.
template <class Number>
WFORM_INLINE State<Number> conserved_state(const Primitive<Number> &u,
                                           const Number &enthalpy_excess)
{
  const Number lorentz_squared = 1. / u.inverse_lorentz_squared;
  const Number inertia = u.density * (1. + enthalpy_excess) * lorentz_squared;
  return {{u.density * std::sqrt(lorentz_squared), inertia * u.velocity[0], inertia * u.velocity[1],
           inertia * u.velocity[2], inertia - u.pressure}};
}
} // namespace wform
