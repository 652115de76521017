#pragma once

#include <wform/output/status.h>
#include <wform/output/step_table.h>

namespace wform
{
/// Makes the rows of history.csv.
class History
{
public:
  explicit History(const Discretization &discretization) : discretization(discretization) {}

  /// All ranks call it.
  StepTable::Row row(const Status &status);

private:
  /// The integrals of the energy at infinity and of the angular momentum.
  std::vector<double> killing_totals(double time);

  const Discretization &discretization;

  /// The KillingFrame at each point of the mesh of one generation. The scheme keeps these totals
  /// only to its truncation error, so single precision serves.
  std::vector<std::array<float, 7>> frames;
  std::optional<unsigned int> generation;
};
} // namespace wform
