#pragma once

#include <wform/output/status.h>

namespace wform
{
struct Summary
{
  Status status;

  /// Why the run failed. Empty if it finished.
  std::string failure;

  unsigned int ranks;
  double initial_mass;
  std::optional<double> density_error;

  /// See gas_figures(). Only the root has them.
  std::vector<std::pair<std::string, double>> gas_figures = {};

  /// What self-gravity has cost, by name.
  std::vector<std::pair<std::string, double>> of_gravity = {};

  /// All that the run has printed.
  std::vector<std::string> warnings = {};

  double point_stages_per_second() const;

  /// Writes summary.json. For the root.
  void write(const std::filesystem::path &file) const;
};
} // namespace wform
