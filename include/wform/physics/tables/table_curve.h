#pragma once

#include <wform/physics/tables/resampled_table.h>

namespace wform
{
/// The lowest temperature of a table at one electron fraction, as the run interpolates it. Past the
/// densities of the table it goes on along isentropes of the continued gas, which are polytropes.
class TableCurve : public ColdCurve
{
public:
  TableCurve(std::shared_ptr<const ResampledTable> table, double fraction);

  Matter at_density(double density) const override;
  Matter at_log_enthalpy(double log_enthalpy) const override;

private:
  /// From a state that lies in the same cell of the table.
  Matter advance(const Matter &start, double density) const;

  std::shared_ptr<const ResampledTable> table;
  double fraction;
  std::vector<Matter> nodes;

  /// The largest log enthalpy up to each node. Noise may let it dip, and a star skips such a dip.
  std::vector<double> levels;
};
} // namespace wform
