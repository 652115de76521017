#include <wform/output/further_fields.h>
#include <wform/problems/self_gravitating_problem.h>

namespace wform
{
namespace
{
bool has_conformal_factor(const Physics &physics)
{
  const std::vector<std::string> &tracers = physics.equation.tracers().names();
  return physics.spacetime.is_made_by_the_gas() &&
         std::count(tracers.begin(), tracers.end(), conformal_factor_field) == 0;
}
} // namespace

std::vector<std::string> further_fields(const Physics &physics)
{
  std::vector<std::string> names = physics.equation.tracers().names();
  if (has_conformal_factor(physics))
    names.emplace_back(conformal_factor_field);
  return names;
}

std::vector<std::vector<double>> further_values(const Physics &physics, const double time,
                                                const CellValues &cell)
{
  std::vector<std::vector<double>> values(cell.positions.size());
  const std::size_t n_tracers = physics.equation.tracers().names().size();
  for (std::size_t i = 0; i < values.size() && n_tracers > 0; ++i)
    values[i].assign(cell.scalars[i].data(), cell.scalars[i].data() + n_tracers);

  // The first coordinate is a length in each chart.
  if (has_conformal_factor(physics)) {
    const std::vector<Metric<double>> metrics = physics.spacetime.values(time, cell.positions);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i].push_back(std::pow(metrics[i].spatial[0][0], 0.25));
  }
  return values;
}
} // namespace wform
