#include <wform/base/text.h>
#include <wform/base/text_file.h>
#include <wform/output/output_file.h>
#include <wform/output/summary.h>

#include <iomanip>
#include <sstream>

namespace wform
{
namespace
{
// Boost's property tree would write numbers as strings, and Boost.JSON is newer than deal.II needs.
std::string json_string(const std::string &text)
{
  std::ostringstream out;
  out << '"';
  for (const char c : to_utf8(text))
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
      out << "\\u" << std::hex << std::setw(4) << std::setfill('0') << static_cast<int>(c);
    else
      out << c;
  out << '"';
  return out.str();
}
} // namespace

double Summary::point_stages_per_second() const
{
  return status.progress.steps > 0 ? status.progress.point_stages / status.progress.stepping_seconds
                                   : 0;
}

void Summary::write(const std::filesystem::path &file) const
{
  std::vector<std::string> lines;
  const auto add_text = [&](const std::string &key, const std::string &value) {
    lines.push_back("  " + json_string(key) + ": " + value);
  };
  const auto add = [&](const std::string &key, const double value) {
    add_text(key, std::isfinite(value) ? to_exact_text(value) : "null");
  };

  const Progress &progress = status.progress;
  add_text("status", json_string(failure.empty() ? "finished" : "failed"));
  if (!failure.empty())
    add_text("failure", json_string(failure));
  add("time", progress.time);
  add("steps", progress.steps);
  add("rejected_steps", progress.rejected_steps);
  add("rejected_cycles", progress.rejected_cycles);
  add("cells", status.cells);
  add("points", status.points);
  add("ranks", ranks);
  if (progress.load_balance > 0)
    add("load_balance", progress.load_balance);
  add("simd_lanes", n_lanes);
  add("stepping_seconds", progress.stepping_seconds);
  add("adaptation_seconds", progress.adaptation_seconds);
  add("point_stages_per_second", point_stages_per_second());
  add("min_density", progress.extremes.min_density);
  add("min_pressure", progress.extremes.min_pressure);
  add("max_lorentz_factor", progress.extremes.max_lorentz_factor);
  for (const auto &[name, member] : named_interventions)
    add(name, progress.interventions.*member);
  add("mass_initial", initial_mass);
  add("mass_final", status.total.mass());
  add("mass_inflow", progress.inflow.mass);
  for (const auto &[name, value] : of_gravity)
    add(name, value);
  if (density_error)
    add("density_l1_error", *density_error);
  for (const auto &[key, value] : gas_figures)
    add(key, value);

  std::vector<std::string> quoted(warnings.size());
  std::transform(warnings.begin(), warnings.end(), quoted.begin(), json_string);
  add_text("warnings", "[" + join(quoted, ", ") + "]");

  write_file(file, [&](std::ostream &out) { out << "{\n" << join(lines, ",\n") << "\n}\n"; });
}
} // namespace wform
