#include <wform/base/polynomials.h>
#include <wform/schemes/zones/weno.h>

namespace wform
{
namespace
{
/// Of the `n` zones from `first` on, where zone 0 reaches from 0 to 1.
std::array<double, 4> stencil_weights(const int first, const unsigned int n, const double place,
                                      const bool of_means)
{
  // The polynomial with given means is the derivative of the one through their partial sums.
  static const std::vector<LagrangeBasis> bases = [] {
    std::vector<LagrangeBasis> result;
    for (std::vector<double> nodes{0, 1, 2}; nodes.size() <= 6; nodes.push_back(nodes.back() + 1))
      result.emplace_back(nodes);
    return result;
  }();
  const LagrangeBasis &basis = bases[n + (of_means ? 1 : 0) - 3];

  std::array<double, 4> weights{};
  for (unsigned int j = 0; j < n; ++j) {
    const int zone = first + static_cast<int>(j);
    if (zone == 0)
      continue;
    double &weight = weights[zone < 0 ? zone + 2 : zone + 1];
    if (!of_means)
      weight = basis.value(j, place - 0.5 - first);
    for (unsigned int edge = j + 1; of_means && edge <= n; ++edge)
      weight += basis.derivative(edge, place - first);
  }
  return weights;
}
} // namespace

PointRule::PointRule(const double place, const bool of_means)
    : quartic(stencil_weights(-2, 5, place, of_means)), parabolas{
                                                            stencil_weights(-2, 3, place, of_means),
                                                            stencil_weights(-1, 3, place, of_means),
                                                            stencil_weights(0, 3, place, of_means)}
{}
} // namespace wform
