#pragma once

// From a metric and its derivatives to the tetrad and the source, for one point or a SIMD value.

#include <wform/spacetime/frame.h>

namespace wform
{
/// The volume is not a positive number unless the spatial metric is positive definite.
template <class Number>
WFORM_INLINE BasicFrame<Number> frame_of(const Metric<Number> &metric)
{
  // The upper triangular U with U U^T = gamma, and its inverse.
  const Matrix<Number> &g = metric.spatial;
  const Number zero = 0.;
  const Number u22 = std::sqrt(g[2][2]);
  const Number v22 = 1. / u22;
  const Number u12 = g[1][2] * v22;
  const Number u02 = g[0][2] * v22;
  const Number u11 = std::sqrt(g[1][1] - u12 * u12);
  const Number v11 = 1. / u11;
  const Number u01 = (g[0][1] - u02 * u12) * v11;
  const Number u00 = std::sqrt(g[0][0] - u01 * u01 - u02 * u02);
  const Number v00 = 1. / u00;
  const Number v12 = -u12 * v22 * v11;
  return {metric.lapse,
          metric.shift,
          u00 * u11 * u22,
          {{{v00, -u01 * v11 * v00, -(u01 * v12 + u02 * v22) * v00},
            {zero, v11, v12},
            {zero, zero, v22}}},
          {{{u00, u01, u02}, {zero, u11, u12}, {zero, zero, u22}}}};
}

/// How the legs turn and stretch when the spatial metric changes by `change`: the X of
/// d(leg a) = X_ab (leg b). It is upper triangular like the legs, and keeps them orthonormal.
template <class Number>
WFORM_INLINE Matrix<Number> leg_change(const BasicFrame<Number> &frame,
                                       const Matrix<Number> &change)
{
  const Matrix<Number> half{frame.along_legs(change[0]), frame.along_legs(change[1]),
                            frame.along_legs(change[2])};
  const auto row = [&](const unsigned int a) __attribute__((always_inline))
  {
    return frame.along_legs({half[0][a], half[1][a], half[2][a]});
  };
  const Number zero = 0.;
  return {{{-0.5 * row(0)[0], -row(0)[1], -row(0)[2]},
           {zero, -0.5 * row(1)[1], -row(1)[2]},
           {zero, zero, -0.5 * row(2)[2]}}};
}

/// The source of the W-form (Wu 2017, Sec. III D), as doc/proof.md writes it out. For a leg e_a of
/// the tetrad it is sqrt(-g) T^cb g([e_c, e_a], e_b), summed over all four legs.
/// With e_0 = (d/dt - shift) / lapse, the commutators are
///
///   lapse [e_0, e_a] = gravity_a e_0 + strain_ab e_b,
///   lapse [e_c, e_a] = epsilon_cad twist_db e_b.
///
/// `by_time` is the leg_change() in time. `derivative(k)` gives that of the metric by x_k, and is
/// called only if `varies[k]`. The pressure terms are left zero.
template <class Number, class Derivative>
WFORM_INLINE Connection<Number>
commutators_of(const BasicFrame<Number> &frame, const Matrix<Number> &by_time,
               const std::array<bool, 3> &varies, const Derivative &derivative)
{
  const Vector<Number> zero{Number(0.), Number(0.), Number(0.)};
  Connection<Number> result{{zero, by_time, {zero, zero, zero}}, Direction<Number>::zero()};
#pragma GCC unroll 3
  for (unsigned int k = 0; k < 3; ++k) {
    if (!varies[k])
      continue;
    const Metric<Number> slope = derivative(k);
    const Matrix<Number> change = leg_change(frame, slope.spatial);
    const Vector<Number> shift_change = frame.to_frame(slope.shift);

    // Leg c has no part along x_k for c > k, and the change of leg a none along leg b < a.
#pragma GCC unroll 3
    for (unsigned int a = 0; a < 3; ++a) {
      if (a <= k)
        result.gravity[a] += frame.legs[a][k] * slope.lapse;
      const unsigned int next = (a + 1) % 3;
      const unsigned int last = (a + 2) % 3;
#pragma GCC unroll 3
      for (unsigned int b = 0; b < 3; ++b) {
        if (a <= k)
          result.strain[a][b] += frame.legs[a][k] * shift_change[b];
        if (b >= a)
          result.strain[a][b] -= frame.shift[k] * change[a][b];
        if (next <= k && b >= last)
          result.twist[a][b] += frame.lapse * frame.legs[next][k] * change[last][b];
        if (last <= k && b >= next)
          result.twist[a][b] -= frame.lapse * frame.legs[last][k] * change[next][b];
      }
    }
  }
  return result;
}

/// How fast a metric changes: its spatial part, and the lapse and the shift.
template <class Number>
struct MetricRates
{
  /// `by_time` is the leg_change() for `rate`.
  WFORM_INLINE MetricRates(const BasicFrame<Number> &frame, const Metric<Number> &rate,
                           const Matrix<Number> &by_time)
      : expansion(-(by_time[0][0] + by_time[1][1] + by_time[2][2]))
  {
    const Vector<Number> stretch{by_time[0][0], by_time[1][1], by_time[2][2]};
    const Vector<Number> shear{by_time[0][1], by_time[0][2], by_time[1][2]};
    strain = std::sqrt(dot(stretch, stretch) + 0.5 * dot(shear, shear));
    const Vector<Number> shift = frame.to_frame(rate.shift);
    fastest = std::max(strain,
                       std::max(std::abs(rate.lapse), std::sqrt(dot(shift, shift))) / frame.lapse);
  }

  /// The derivative of ln sqrt(gamma) by t.
  Number expansion;

  Number strain;
  Number fastest;
};
} // namespace wform
