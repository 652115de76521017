#include <wform/base/text.h>
#include <wform/output/history.h>
#include <wform/output/output_file.h>

#include <ostream>

namespace wform
{
void write_history_row(const std::filesystem::path &file, const Status &status, const bool first)
{
  const Progress &progress = status.progress;
  const std::vector<std::pair<std::string, double>> columns{
      {"step", progress.steps},
      {"time", progress.time},
      {"dt", progress.dt},
      {"mass", status.total[0]},
      {"momentum_1", status.total[1]},
      {"momentum_2", status.total[2]},
      {"momentum_3", status.total[3]},
      {"energy", status.total[4]},
      {"mass_inflow", progress.mass_inflow},
      {"min_density", status.extremes.min_density},
      {"min_pressure", status.extremes.min_pressure},
      {"max_lorentz_factor", status.extremes.max_lorentz_factor},
      {"cells", status.cells},
      {"limited_cells", status.limited_cells},
      {"troubled_cells", status.troubled_cells},
      {"rejected_steps", progress.rejected_steps},
      {"rounding_repairs", progress.rounding_repairs}};

  std::vector<std::string> names;
  std::vector<std::string> values;
  for (const auto &[name, value] : columns) {
    names.push_back(name);
    values.push_back(to_exact_text(value));
  }
  if (first)
    write_file(file, [&](std::ostream &out) { out << join(names, ",") << '\n'; });
  append_to_file(file, [&](std::ostream &out) { out << join(values, ",") << '\n'; });
}
} // namespace wform
