#pragma once

// Fifth-order WENO on five zones (Jiang and Shu 1996), with the nonlinear weights of WENO-Z
// (Borges, Carmona, Costa and Don 2008). All data are differences between neighbours, without
// units.

#include <wform/physics/description.h>

namespace wform
{
/// From each of five values to the next.
template <class Number>
using Differences = std::array<Number, 4>;

/// From the deviations of four values from the middle one, which is left out.
template <class Value>
WFORM_INLINE Differences<Value> differences_of(const std::array<Value, 4> &x)
{
  return {x[1] - x[0], -1. * x[1], x[2], x[3] - x[2]};
}

template <template <class> class Tuple, class Number>
WFORM_INLINE Differences<Number> component_of(const Differences<Tuple<Number>> &x,
                                              const unsigned int c)
{
  return {x[0][c], x[1][c], x[2][c], x[3][c]};
}

/// The smoothness indicators beta of Jiang and Shu (1996), for the parabolas from the lowest to the
/// highest.
template <class Number>
WFORM_INLINE Vector<Number> smoothness_indicators(const Differences<Number> &d)
{
  const auto of = [](const Number &curvature, const Number &slope) {
    return 13. / 12 * curvature * curvature + 0.25 * slope * slope;
  };
  return {of(d[1] - d[0], 3. * d[1] - d[0]), of(d[2] - d[1], d[1] + d[2]),
          of(d[3] - d[2], 3. * d[2] - d[3])};
}

/// An epsilon for the WENO weights that follows the data. `changes` are the amplitudes of the waves
/// between neighbours, and the least of their squared norms measures the smooth variation that the
/// whole stencil has. A wave far weaker than that counts as smooth, so its critical points cost no
/// order.
///
/// The factor 0.3 is empirical: a larger one brings the weights nearer to the linear ones, and lets
/// weak jumps on a slope ring. The cap is (3%)^2, so that a steep rarefaction hides no larger jump.
template <template <class> class Tuple, class Number, std::size_t n>
WFORM_INLINE Number background_of(const std::array<Tuple<Number>, n> &changes)
{
  Number least = std::numeric_limits<double>::infinity();
  for (const Tuple<Number> &c : changes)
    least = std::min(least, squared_norm(c));
  return std::min(0.3 * least, Number(1e-3));
}

/// The factor on background_of() where sqrt(gamma) changes by the share `growth` from one zone to
/// the next. Beside an axis, the smoothness indicators of a smooth flow far exceed that background.
/// 300 is empirical: it doubles epsilon 17 zones from a cylindrical axis. Less costs accuracy on
/// the axis, and more lets shocks ring there.
template <class Number>
WFORM_INLINE Number axis_allowance(const Number &growth)
{
  return 1. + 300. * growth * growth;
}

/// The factors 1 + (tau / (beta + epsilon))^2 of WENO-Z on the linear weights, for
/// tau = |beta_0 - beta_2|. All are near 1 in smooth data. With 1e-12 in epsilon, relative changes
/// below a millionth count as smooth, so that rounding does not steer the weights.
template <class Number>
WFORM_INLINE Vector<Number> weno_z_factors(const Vector<Number> &beta, const Number &background)
{
  const Number epsilon = background + 1e-12;
  const Vector<Number> b{beta[0] + epsilon, beta[1] + epsilon, beta[2] + epsilon};
  const Number outer = b[0] * b[2];
  const Number shared = (beta[0] - beta[2]) / (outer * b[1]);
  const Vector<Number> ratios{shared * (b[1] * b[2]), shared * outer, shared * (b[1] * b[0])};
  return {1. + ratios[0] * ratios[0], 1. + ratios[1] * ratios[1], 1. + ratios[2] * ratios[2]};
}

/// These leave the linear weights as they are, which gives the linear scheme of fifth order.
template <class Number>
WFORM_INLINE Vector<Number> unit_factors()
{
  return {Number(1.), Number(1.), Number(1.)};
}

/// From the middle mean to the value on its upper face. The linear weights are (1, 6, 3) / 10
/// (Jiang and Shu 1996).
template <class Number>
WFORM_INLINE Number to_upper_face(const Differences<Number> &d, const Vector<Number> &factors)
{
  const Vector<Number> weights{factors[0], 6. * factors[1], 3. * factors[2]};
  const Vector<Number> parabolas{5. * d[1] - 2. * d[0], d[1] + 2. * d[2], 4. * d[2] - d[3]};
  return dot(weights, parabolas) / (6. * (weights[0] + weights[1] + weights[2]));
}

template <class Number>
WFORM_INLINE Number to_lower_face(const Differences<Number> &d, const Vector<Number> &factors)
{
  return -to_upper_face<Number>({d[3], d[2], d[1], d[0]}, {factors[2], factors[1], factors[0]});
}

/// The weights of the four other zones for the value at a place in the middle one, if the middle
/// value is zero. The zones are in their order.
struct PointRule
{
  /// `place` goes from 0 to 1. The data are means, or values at the centres.
  PointRule(double place, bool of_means);

  std::array<double, 4> quartic;
  std::array<std::array<double, 4>, 3> parabolas;
};

/// A mean of W / sqrt(gamma), with the mean of sqrt(gamma) that is its weight.
template <template <class> class Tuple, class Number>
struct Weighted
{
  Tuple<Number> state;
  Number volume;
};

/// WENO reconstructs sqrt(gamma) times the deviation from the middle zone, so that a constant state
/// stays exact. This divides by sqrt(gamma) again, at a place where that is `ratio` times the
/// middle zone's mean. The ratio vanishes on an axis. Below 0.01, where the division would amplify
/// the truncation error a hundredfold, the middle zone's own state is used.
template <template <class> class Tuple, class Number>
WFORM_INLINE Weighted<Tuple, Number> unweighted(const Weighted<Tuple, Number> &middle,
                                                const Tuple<Number> &deviation, const Number &ratio)
{
  const Number least = 0.01;
  return {if_less(least, ratio, middle.state + (1. / ratio) * deviation, middle.state),
          if_less(least, ratio, ratio, Number(1.)) * middle.volume};
}

/// The deviations of five zones from the middle one, which is left out. The smoothness indicators
/// see them without sqrt(gamma), whose steep growth beside an axis would pass for a discontinuity.
template <template <class> class Tuple, class Number>
struct Stencil
{
  /// `zone(k)` gives the zone at k from -2 to 2.
  template <class Zone>
  WFORM_INLINE explicit Stencil(const Zone &zone) : middle(zone(0))
  {
    const Number inverse_volume = 1. / middle.volume;
    for (int k = 0; k < 4; ++k) {
      const Weighted<Tuple, Number> other = zone(k < 2 ? k - 2 : k - 1);
      excess[k] = (other.volume - middle.volume) * inverse_volume;
      deviations[k] = other.state - middle.state;
    }
  }

  /// The relative change of the volume from one zone to the next.
  WFORM_INLINE Number growth() const { return 0.5 * (excess[2] - excess[1]); }

  Weighted<Tuple, Number> middle;
  std::array<Tuple<Number>, 4> deviations;

  /// The relative deviations of the volumes.
  std::array<Number, 4> excess;
};

/// A polynomial in the middle zone of a stencil: the quartic where the data are smooth, and
/// otherwise the smoothest parabolas. As in central WENO (Levy, Puppo and Russo 2000), one set of
/// weights serves all points. The parabolas start from the ratio 1 : 2 : 1; any positive one has
/// the same order. All components share the weights, so a contact does not turn into sound waves.
template <template <class> class Tuple, class Number>
class WenoPolynomial
{
public:
  /// `typical` is a value with a positive mass, whose typical_sizes() are the scales.
  WFORM_INLINE WenoPolynomial(const Stencil<Tuple, Number> &stencil, const Tuple<Number> &typical,
                              const bool is_linear)
      : stencil(stencil)
  {
    Vector<Number> beta{Number(0.), Number(0.), Number(0.)};
    Differences<Tuple<Number>> changes = differences_of(stencil.deviations);
    const Tuple<Number> sizes = typical_sizes(typical);
#pragma GCC unroll 16
    for (unsigned int c = 0; c < Tuple<Number>::size; ++c) {
      const Number scale = 1. / sizes[c];
      for (Tuple<Number> &change : changes)
        change[c] *= scale;
      const Vector<Number> own = smoothness_indicators(component_of(changes, c));
      for (unsigned int k = 0; k < 3; ++k)
        beta[k] += own[k];
    }

    const Number background = background_of(changes) * axis_allowance(stencil.growth());
    const Vector<Number> p = is_linear ? unit_factors<Number>() : weno_z_factors(beta, background);
    quartic_weight = 1. / std::max(std::max(p[0], p[2]), p[1]);
    parabola_weights = scaled((1. - quartic_weight) / (p[0] + p[2] + 2. * p[1]),
                              Vector<Number>{p[0], 2. * p[1], p[2]});
  }

  WFORM_INLINE Weighted<Tuple, Number> at(const PointRule &rule) const
  {
    Tuple<Number> deviation = Tuple<Number>::zero();
    Number ratio = 1.;
    for (unsigned int k = 0; k < 4; ++k) {
      Number weight = quartic_weight * rule.quartic[k];
      for (unsigned int p = 0; p < 3; ++p)
        weight += parabola_weights[p] * rule.parabolas[p][k];
      deviation = deviation + weight * (1. + stencil.excess[k]) * stencil.deviations[k];
      ratio += rule.quartic[k] * stencil.excess[k];
    }
    return unweighted(stencil.middle, deviation, ratio);
  }

private:
  const Stencil<Tuple, Number> &stencil;
  Number quartic_weight;
  Vector<Number> parabola_weights;
};
} // namespace wform
