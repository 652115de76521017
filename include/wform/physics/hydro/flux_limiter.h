#pragma once

// The positivity-preserving flux limiters (Wu 2017, eq. (36) and Theorem 3). A first-order flux
// leaves a zone in a safe state, and each face adds a correction toward its high-order flux. The
// limiters find a factor in [0, 1] for each face, such that the zone stays admissible with any
// factors up to those.

#include <wform/physics/hydro/limiter.h>

namespace wform
{
enum class FluxLimiting { none, parametrized, cut_off };

template <class Number>
class FluxLimiter
{
public:
  /// The parametrized limiter visits 2^n states. A zone with more faces gets the cut-off one.
  static constexpr unsigned int most_parametrized = 6;

  /// If `safe` is not admissible, all factors are zero.
  WFORM_INLINE explicit FluxLimiter(const State<Number> &safe)
      : scale(1. / std::abs(safe.energy())), unit(scale * safe),
        usable(if_positive(clearance_of_scaled(unit, Number(0.)), Number(1.), Number(0.))),
        reserve(std::min(std::max(64 * ulp / cone_form(unit), Number(least_relative_mass)),
                         Number(0.5)))
  {}

  /// Rescales the corrections. One that is not finite gets the factor zero.
  void find_factors(const FluxLimiting kind, const unsigned int n, State<Number> *corrections,
                    Number *factors) const
  {
    for (unsigned int f = 0; f < n; ++f) {
      const State<Number> c = scale * corrections[f];
      factors[f] = if_less(squared_norm(c), Number(1e150), usable, Number(0.));
      corrections[f] = if_less(Number(0.), factors[f], c, State<Number>::zero());
    }
    if (kind == FluxLimiting::parametrized && n <= most_parametrized)
      parametrized(n, corrections, factors);
    else
      cut_off(n, corrections, factors);
    for (unsigned int f = 0; f < n; ++f)
      WFORM_ASSERT(!any_positive(std::max(-factors[f], factors[f] - 1.)),
                   "a limited flux lies between the two that it is made of");
  }

private:
  /// The factor on a change that would leave the cone at the given rate. As with the scaling
  /// limiter, the zone ends as far inside as it would have been outside, up to a tenth of the way.
  WFORM_INLINE Number factor_for(const Number &rate) const
  {
    const Number kept = std::max(reserve, std::min(rate - 1., Number(0.1)));
    const Number factor = if_less(rate, 1. - reserve, Number(1.), (1. - kept) / rate);
    return if_positive(factor, factor, Number(0.));
  }

  /// The update is the average of one share for each face, and each share is kept admissible
  /// (Hu, Adams and Shu 2013; Wu and Tang 2015).
  void cut_off(const unsigned int n, const State<Number> *corrections, Number *factors) const
  {
    for (unsigned int f = 0; f < n; ++f)
      factors[f] *= factor_for(exit_rate(unit, (1. * n) * corrections[f]));
  }

  /// The factors that keep the zone admissible form a convex set. This finds a box within it:
  /// first for the mass, and then by drawing in each vertex of that box (Xu 2014; Lemma 6 of
  /// Wu 2017).
  void parametrized(const unsigned int n, State<Number> *corrections, Number *factors) const
  {
    WFORM_ASSERT(n <= most_parametrized, "the vertices have room");
    Number loss = 0.;
    for (unsigned int f = 0; f < n; ++f)
      loss -= std::min(corrections[f].mass(), Number(0.));
    if (const Number for_mass = factor_for(loss / unit.mass()); any_positive(1. - for_mass))
      for (unsigned int f = 0; f < n; ++f) {
        const Number factor = if_less(corrections[f].mass(), Number(0.), for_mass, Number(1.));
        factors[f] *= factor;
        corrections[f] = factor * corrections[f];
      }

    // q is concave and homogeneous, so the q of a sum is at least the sum of the q.
    Number room = 0.5 * q_of_scaled(unit) - 64 * ulp;
    for (unsigned int f = 0; f < n; ++f)
      room += std::min(q_of_scaled(corrections[f]), Number(0.));
    if (!any_positive(if_positive(room, Number(0.), usable)))
      return;

    // Bit f of a vertex's number says whether face f takes part.
    std::array<State<Number>, 1U << most_parametrized> vertices;
    vertices[0] = (1. - reserve) * unit;
    Number lowest = 1.;
    for (unsigned int f = 0; f < n; ++f)
      for (unsigned int v = 0; v < 1U << f; ++v) {
        const State<Number> vertex = vertices[v] + corrections[f];
        vertices[(1U << f) + v] = vertex;
        lowest = std::min(lowest, std::min(cone_form(vertex), vertex.energy()));
      }
    if (!any_positive(if_positive(lowest, Number(0.), usable)))
      return;

    std::array<Number, most_parametrized> rates;
    rates.fill(Number(0.));
    for (unsigned int v = 1; v < 1U << n; ++v) {
      const Number inside = std::min(cone_form(vertices[v]), vertices[v].energy());
      if (!any_positive(if_positive(inside, Number(0.), usable)))
        continue;
      const Number rate =
          if_positive(inside, Number(0.), exit_rate(unit, vertices[v] - vertices[0]));
      for (unsigned int f = 0; f < n; ++f)
        if (((v >> f) & 1U) != 0)
          rates[f] = std::max(rates[f], rate);
    }
    for (unsigned int f = 0; f < n; ++f)
      factors[f] *= factor_for(rates[f]);
  }

  Number scale;
  State<Number> unit;
  Number usable;

  /// The share of the safe state that no correction may use, which leaves room for rounding.
  Number reserve;
};
} // namespace wform
