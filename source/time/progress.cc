#include <wform/time/progress.h>

namespace wform
{
Progress Progress::reduced(const Communicator &communicator) const
{
  Progress all = *this;
  all.extremes = extremes.reduced(communicator);

  const std::vector<double> seconds = communicator.max({stepping_seconds, adaptation_seconds});
  all.stepping_seconds = seconds[0];
  all.adaptation_seconds = seconds[1];

  std::vector<double> sums{mass_inflow, static_cast<double>(rounding_repairs)};
  for (const BoundaryFlux &flux : boundary_fluxes)
    sums.insert(sums.end(), {flux.mass, flux.energy, flux.angular_momentum});
  sums = communicator.sum(sums);
  const std::vector<double> energies =
      communicator.sum({gains.source, gains.source_at_infinity, gains.entropy});
  all.gains = {energies[0], energies[1], energies[2]};
  all.mass_inflow = sums[0];
  all.rounding_repairs = static_cast<std::size_t>(sums[1]);
  for (std::size_t i = 0; i < boundary_fluxes.size(); ++i)
    all.boundary_fluxes[i] = {sums[2 + 3 * i], sums[3 + 3 * i], sums[4 + 3 * i]};
  return all;
}
} // namespace wform
