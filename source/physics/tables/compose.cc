// The text files of CompOSE (Typel, Oertel and Klähn 2015). eos.nb, eos.t and eos.yq each have a
// first and a last index, and then the values, in 1/fm^3, in MeV and as a fraction. eos.thermo
// starts with the neutron's mass m_n in MeV. Each further line is a point:
//
//   i_T  i_nb  i_yq  Q1 ... Q7  N  and N more values,
//
// with Q1 = p / n_b in MeV, and Q7 = energy density / (n_b m_n) - 1.

#include <wform/base/errors.h>
#include <wform/base/text.h>
#include <wform/physics/gases/units.h>
#include <wform/physics/tables/gas_table.h>
#include <wform/physics/tables/number_lines.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace wform
{
namespace
{
constexpr std::size_t thermo_columns = 11;

bool is_whole(const double x)
{
  return std::isfinite(x) && x == std::floor(x);
}

class ComposeAxis
{
public:
  /// A table of cold matter may come without the files of the axes that have one point.
  ComposeAxis(const std::filesystem::path &thermo, const std::string &ending, const bool optional)
      : file(thermo)
  {
    std::string name = thermo.filename().string();
    file.replace_filename(name.replace(name.rfind(".thermo"), 7, ending));
    std::error_code ignored;
    if (optional && !std::filesystem::exists(file, ignored))
      return;

    lines.emplace(file);
    while (pending.size() < 2 && lines->next())
      pending.insert(pending.end(), lines->numbers().begin(), lines->numbers().end());
    if (pending.size() < 2 || !is_whole(pending[0]) || !is_whole(pending[1]) ||
        pending[1] < pending[0])
      lines->reject("the file must start with its first and its last index");
    first = pending[0];
    count = pending[1] - pending[0] + 1;
    pending.erase(pending.begin(), pending.begin() + 2);
  }

  double size() const { return count; }

  std::vector<double> read_values()
  {
    if (!lines)
      return {0};
    const auto size = static_cast<std::size_t>(count);
    while (pending.size() <= size && lines->next())
      pending.insert(pending.end(), lines->numbers().begin(), lines->numbers().end());
    if (pending.size() != size)
      lines->reject("the indices at the start promise " + std::to_string(size) +
                    " values, but the file has " +
                    (pending.size() > size ? "more" : std::to_string(pending.size())));
    return std::move(pending);
  }

  /// The position of an index that eos.thermo names.
  std::size_t position(const double index, const NumberLines &thermo)
  {
    if (!first)
      first = index;
    if (!is_whole(index) || index < *first || index >= *first + count)
      thermo.reject("the index " + to_text(index, 12) +
                    (lines ? " is not one of '" + file.string() + "'"
                           : " needs '" + file.string() + "', which is missing"));
    return static_cast<std::size_t>(index - *first);
  }

  std::filesystem::path file;

private:
  std::optional<NumberLines> lines;
  std::vector<double> pending;
  std::optional<double> first;
  double count = 1;
};
} // namespace

GasTable read_compose(const std::filesystem::path &thermo)
{
  NumberLines lines(thermo);
  ComposeAxis densities(thermo, ".nb", false);
  ComposeAxis temperatures(thermo, ".t", true);
  ComposeAxis fractions(thermo, ".yq", true);

  GasTable table;
  table.files = {thermo, densities.file, temperatures.file, fractions.file};
  table.resize(densities.size(), temperatures.size(), fractions.size());
  table.densities = densities.read_values();
  table.temperatures = temperatures.read_values();
  table.fractions = fractions.read_values();

  if (!lines.next() || lines.numbers().size() != 3 || !(lines.numbers()[0] > 0))
    lines.reject("the file must start with the masses of the neutron and the proton in MeV, and "
                 "the flag for leptons");
  const double mass = lines.numbers()[0];
  for (double &density : table.densities)
    density *= mass * units::mev_per_fm3;

  std::vector<bool> found(table.theta.size());
  while (lines.next()) {
    const std::vector<double> &row = lines.numbers();
    const double n_more = row.size() < thermo_columns ? -1 : row[thermo_columns - 1];
    if (!is_whole(n_more) || n_more < 0 ||
        static_cast<double>(row.size() - thermo_columns) < n_more)
      lines.reject("a column is missing: a point needs three indices, Q1 to Q7, a count and that "
                   "many more values, but the line has " +
                   std::to_string(row.size()) + " numbers");
    const std::size_t i =
        table.index(densities.position(row[1], lines), temperatures.position(row[0], lines),
                    fractions.position(row[2], lines));
    if (found[i])
      lines.reject("the point at " + table.describe(i) + " comes twice");
    found[i] = true;
    table.theta[i] = row[3] / mass;
    table.energy[i] = row[9];
  }

  if (const auto gap = std::find(found.begin(), found.end(), false); gap != found.end())
    throw InputError(std::to_string(std::count(gap, found.end(), false)) + " of " +
                     std::to_string(found.size()) + " points are missing from '" + thermo.string() +
                     "', such as that at " + table.describe(gap - found.begin()));
  return table;
}
} // namespace wform
