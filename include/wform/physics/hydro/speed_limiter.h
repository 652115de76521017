#pragma once

#include <wform/physics/hydro/state.h>

namespace wform
{
/// A local maximum principle for the speed |m| / E. Shrinks `n` admissible nodes toward their mean
/// until none is much faster than that, or than the fastest of those that the stage was made from.
/// Before it does, `refine_mean()` must make the mean exact. Returns 1 in the lanes that it left
/// alone, and 0 in the others.
template <class Refine>
Simd limit_acceleration(const unsigned int n, const StateArray<Simd> nodes,
                        const StateArray<Simd> source, const StateArray<Simd> base,
                        const State<Simd> &mean, const Refine &refine_mean)
{
  // At the Lorentz factor L, the room between a state and the cone's boundary is E / L^2. A
  // truncation error of that size leaves the state admissible, but at any speed at all. So
  // 1 / (1 - m^2 / E^2) may grow by this factor in a stage, and by the slack besides, which leaves
  // slow gas alone. A factor of 1.3 would hold back the fans of strong blasts.
  constexpr double growth = 2;
  constexpr double slack = 2;

  const Simd scale = 1. / mean.energy();
  Simd excess = 0.;
  for (unsigned int i = 0; i < n; ++i) {
    const State<Simd> w = scale * nodes[i];
    excess = std::max(excess,
                      dot(w.momentum(), w.momentum()) - (1 - 1 / (growth + slack)) * w[4] * w[4]);
  }
  if (!any_positive(excess))
    return 1.;

  const auto speed_squared = [](const State<Simd> &w) {
    const Vector<Simd> v = scaled(1. / w.energy(), w.momentum());
    return dot(v, v);
  };
  Simd fastest = speed_squared(mean);
  for (unsigned int i = 0; i < n; ++i)
    fastest = std::max(fastest, std::max(speed_squared(source[i]), speed_squared(base[i])));
  const Simd speed = std::sqrt(1. - 1. / (growth / (1. - fastest) + slack));

  const auto room = [&](const State<Simd> &state) {
    const State<Simd> w = scale * state;
    return speed * w.energy() - std::sqrt(dot(w.momentum(), w.momentum()));
  };
  Simd least = 0.;
  for (unsigned int i = 0; i < n; ++i)
    least = std::min(least, room(nodes[i]));
  const Simd untouched = if_less(least, Simd(-16 * ulp), Simd(0.), Simd(1.));
  if (all_positive(untouched))
    return untouched;

  refine_mean();
  const Simd mean_room = std::max(room(mean), Simd(0.));
  const Simd factor = mean_room / (mean_room - least);
  for (unsigned int i = 0; i < n; ++i)
    nodes.set(i, if_less(Simd(0.), untouched, nodes[i], mean + factor * (nodes[i] - mean)));
  return untouched;
}
} // namespace wform
