#include <wform/base/polynomials.h>
#include <wform/problems/radial_splines.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
// The knots are at r = core sinh(i spacing). That resolves the core of a polytrope with Gamma
// = 1.25 as well as the crust of a neutron star, and ends at r = 33. The energy of the field beyond
// is below 1e-6 of any star's mass, and the drag
// that is missed there below 1e-6 of that in the star.
constexpr double knot_core = 0.1;
constexpr double knot_spacing = 0.0125;
constexpr unsigned int n_knot_intervals = 520;
} // namespace

RadialSplines::RadialSplines()
{
  const QuadratureRule gauss = gauss_rule(3);
  for (unsigned int i = 0; i < n_knot_intervals; ++i)
    for (std::size_t q = 0; q < gauss.points.size(); ++q) {
      const double r = knot_core * std::sinh((i + gauss.points[q]) * knot_spacing);
      rule.push_back({r, gauss.weights[q] * knot_spacing * std::hypot(knot_core, r), at(r)});
    }
}

unsigned int RadialSplines::size()
{
  return n_knot_intervals + 2;
}

double RadialSplines::outer_radius()
{
  return knot_core * std::sinh(n_knot_intervals * knot_spacing);
}

RadialSplines::Stencil RadialSplines::at(const double r)
{
  const double place = std::asinh(r / knot_core) / knot_spacing;
  const unsigned int i = std::min(static_cast<unsigned int>(place), n_knot_intervals - 1);
  const double t = place - i;
  const double s = 1 - t;
  const double rate = 1 / (knot_spacing * std::hypot(knot_core, r));

  // Spline j peaks at knot j. The one at knot -1 is the mirror image of that at 1, and joins it.
  const auto folded = [i](const std::array<double, 4> &b) {
    return i > 0 ? b : std::array<double, 4>{b[1], b[0] + b[2], b[3], 0};
  };
  return {i > 0 ? i - 1 : 0,
          folded({s * s * s / 6, 2. / 3 - t * t * (1 - t / 2), 2. / 3 - s * s * (1 - s / 2),
                  t * t * t / 6}),
          folded({-rate * s * s / 2, rate * t * (1.5 * t - 2), rate * s * (2 - 1.5 * s),
                  rate * t * t / 2})};
}

RadialSplines::Operator::Operator(const RadialSplines &splines, const unsigned int dimension,
                                  const unsigned int l)
    : band(size())
{
  const auto add = [&](const Stencil &b, const double of_slopes, const double of_values) {
    for (unsigned int i = 0; i < 4; ++i)
      for (unsigned int j = 0; j <= i; ++j)
        band[b.first + i][i - j] +=
            of_slopes * b.slopes[i] * b.slopes[j] + of_values * b.values[i] * b.values[j];
  };
  // The multipole falls as r^-decay outside.
  const double decay = l + dimension - 2;
  for (const Node &node : splines.nodes()) {
    const double volume = node.weight * std::pow(node.r, dimension - 1);
    add(node.stencil, volume, volume * l * decay / (node.r * node.r));
  }
  add(at(outer_radius()), 0, decay * std::pow(outer_radius(), dimension - 2));

  for (unsigned int i = 0; i < band.size(); ++i) {
    const unsigned int first = i - std::min(i, 3U);
    for (unsigned int j = first; j <= i; ++j) {
      double entry = band[i][i - j];
      for (unsigned int k = first; k < j; ++k)
        entry -= band[i][i - k] * band[j][j - k];
      band[i][i - j] = j < i ? entry / band[j][0] : std::sqrt(entry);
    }
  }
}

void RadialSplines::Operator::solve(std::vector<double> &load) const
{
  for (unsigned int i = 0; i < band.size(); ++i) {
    for (unsigned int k = 1; k <= std::min(i, 3U); ++k)
      load[i] -= band[i][k] * load[i - k];
    load[i] /= band[i][0];
  }
  for (unsigned int i = band.size(); i-- > 0;) {
    load[i] /= band[i][0];
    for (unsigned int k = 1; k <= std::min(i, 3U); ++k)
      load[i - k] -= band[i][k] * load[i];
  }
}
} // namespace wform
