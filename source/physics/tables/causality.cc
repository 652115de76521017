#include <wform/base/errors.h>
#include <wform/base/text.h>
#include <wform/physics/tables/causality.h>

namespace wform
{
namespace
{
/// A hot gas with Gamma = 2 reaches both limits. A file has its values to about eight digits, and
/// the sound speed comes from their differences.
constexpr double sound_slack = 1e-4;
constexpr double split_slack = 1e-6;

/// In each cell of the heat the sound speed is monotonic, so both ends of each are sampled. Below
/// the cold curve both speeds rise with e, and a negative heat stands for the top of that range.
std::vector<Simd> sample_heats(const ResampledTable &table)
{
  const std::vector<double> nodes = table.heats();
  std::vector<double> heats{-1};
  for (std::size_t k = 1; k < nodes.size(); ++k)
    for (const double share : {0.01, 0.99})
      heats.push_back(nodes[k - 1] + share * (nodes[k] - nodes[k - 1]));

  std::vector<Simd> batches(n_batches_for(heats.size()), Simd(heats.back()));
  std::copy(heats.begin(), heats.end(), as_doubles(batches.data()));
  return batches;
}

void check_states(const CaloricState &states, const double density, const double fraction,
                  const double least_index)
{
  const auto check = [&](const Simd &excess, const auto &describe) {
    for (unsigned int lane = 0; any_positive(excess); ++lane)
      if (excess[lane] > 0)
        throw InputError(describe(lane, " at " + density_text(density) +
                                            ", p = " + to_text(density * states.theta[lane]) +
                                            ", ye = " + to_text(fraction)));
  };
  const char *const advice = "; Largest density can cut off the dense end of a table";
  const Simd sound = states.sound_speed_squared();
  check(sound - (1 + sound_slack), [&](const unsigned int lane, const std::string &place) {
    return "the table is acausal: the sound speed is " + to_text(std::sqrt(sound[lane]), 5) +
           place + advice;
  });
  check(states.split_speed_squared() - (1 + split_slack), [&](const unsigned int lane,
                                                              const std::string &place) {
    return "the table is acausal: causal matter has (p / rho)^2 <= e (2 + e), but e is only " +
           to_text(states.energy[lane]) + place + advice;
  });
  check(least_index * states.theta - states.stiffness(), [&](unsigned int,
                                                             const std::string &place) {
    return "the table is non-monotonic: compression lowers the pressure, so that the sound speed "
           "is not real," +
           place + "; if that is noise, raise Tolerance";
  });
}
} // namespace

void check_causality(const ResampledTable &table, const std::vector<double> &densities,
                     const double tolerance)
{
  const std::vector<Simd> heats = sample_heats(table);
  const auto check_density = [&](const double density, const double least_index) {
    for (const double fraction : table.fractions()) {
      const Simd cold = table.cold_point(density, fraction).energy;
      for (const Simd &heat : heats)
        check_states(
            table.at_energy(density, if_positive(heat, cold + heat, 0.999999 * cold), fraction),
            density, fraction, least_index);
    }
  };

  check_density(densities.front() / 2, 0);
  for (std::size_t i = 1; i < densities.size(); ++i) {
    const double step = std::log(densities[i] / densities[i - 1]);
    for (const double share : {0.01, 0.5, 0.99})
      check_density(densities[i - 1] * std::exp(share * step), -tolerance / step);
  }
  for (const double factor : {1.001, 10., 1e3})
    check_density(factor * densities.back(), 0);
}
} // namespace wform
