#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/physics/gases/caloric_gas.h>
#include <wform/physics/gases/polytrope_settings.h>
#include <wform/physics/tables/causality.h>
#include <wform/physics/tables/preparation.h>
#include <wform/physics/tables/table_curve.h>
#include <wform/physics/tables/table_edges.h>

namespace wform
{
namespace
{
constexpr const char *electron_tracer = "ye";

/// The usual one for nuclear matter, as in the gas 'piecewise polytrope'.
constexpr double thermal_index_of_cold_table = 1.8;

class TableGas : public CaloricGas<TableGas, ResampledTable::Column>
{
public:
  using Column = ResampledTable::Column;

  struct Settings
  {
    Section section;
    Parameter<std::filesystem::path> file = section.declare<std::filesystem::path>(
        "File", "",
        "The eos.thermo of CompOSE or its folder, or an HDF5 file of stellarcollapse.org or "
        "PyCompOSE.");
    Parameter<double> fraction = section.declare<double>(
        "Electron fraction", "automatic",
        "That of a run without the tracer 'ye', and of stars. 'automatic' is the table's middle.");
    Parameter<double> thermal_index = section.declare<double>(
        "Thermal index", "automatic",
        "Gamma of heat past the table, in (1, 2]. 'automatic' is that of its highest temperatures, "
        "or 1.8 if it has only one.");
    Parameter<double> largest_density = section.declare<double>(
        "Largest density", "automatic",
        "Denser points are left out, as where they are acausal. 'automatic' keeps all.");
    Parameter<bool> accept_faults = section.declare<bool>(
        "Accept faults", "false",
        "Whether to run on a table that is non-monotonic or acausal in places.");
  };

  TableGas(const Settings &settings, const Context &context) : strict(!settings.accept_faults())
  {
    const std::filesystem::path file = settings.file.text().empty() ? "" : settings.file();
    if (file.empty())
      settings.file.reject("must name a table");
    const double largest_density =
        is_automatic(settings.largest_density) ? HUGE_VAL : settings.largest_density.positive();
    const auto blame_file = [&](const auto &work) {
      try {
        work();
      } catch (const InputError &error) {
        settings.file.reject(error.what());
      }
    };

    GasTable data;
    double slope = thermal_index_of_cold_table - 1;
    blame_file([&] {
      data = read_gas_table(file);
      settings.file.stands_for(data.files);
      check_axes(data);
      trim(data, largest_density);
      check_values(data);
      mass_ratio = lower_baryon_mass(data);
      if (strict)
        check_monotonic(data);
      if (data.temperatures.size() > 1)
        slope = hot_slope(data);
    });
    if (!is_automatic(settings.thermal_index))
      slope = checked_thermal_index(settings.thermal_index) - 1;

    fixed_fraction = read_fraction(settings.fraction, data.fractions);
    follows_tracer =
        data.fractions.size() > 1 &&
        std::count(context.tracers.begin(), context.tracers.end(), electron_tracer) > 0;
    blame_file([&] {
      table = std::make_shared<ResampledTable>(
          data, slope, follows_tracer ? std::nullopt : std::optional(fixed_fraction));
      check_causality(*table, data.densities, strict);
    });
    edges.emplace(data);
    curve = std::make_shared<TableCurve>(table, fixed_fraction);
    transitions.emplace(*curve, table->cold_densities());
  }

  WFORM_INLINE Column locate(const Simd &density, const Simd &fraction) const
  {
    return table->locate(density, or_fixed(fraction));
  }

  WFORM_INLINE CaloricState at_energy(const Column &column, const Simd &energy) const
  {
    return table->at_energy(column, energy);
  }

  WFORM_INLINE CaloricState at_theta(const Column &column, const Simd &theta) const
  {
    return table->at_theta(column, theta);
  }

  bool has_composition() const { return follows_tracer; }
  double thermal_index() const { return 1 + table->hot_slope(); }

  std::optional<std::string> composition() const override
  {
    return follows_tracer ? std::optional<std::string>(electron_tracer) : std::nullopt;
  }

  std::shared_ptr<const ColdCurve> cold_curve() const override { return curve; }

  const PhaseTransitions *phase_transitions() const override
  {
    return transitions->exist() ? &*transitions : nullptr;
  }

  std::vector<std::string> continued_regions() const override
  {
    std::vector<std::string> regions = TableEdges::regions();
    regions.insert(regions.begin(), "in_table_faults");
    return regions;
  }

  unsigned int regions_of(const double density, const double pressure,
                          const double composition) const override
  {
    const double fraction = follows_tracer ? or_fixed(composition)[0] : fixed_fraction;
    const double theta = pressure / density;
    const Column column = locate(density, fraction);
    const bool faulty = !strict && any_positive(sound_fault(at_theta(column, theta)));
    return edges->passed(density, theta, fraction, column.cold.theta[0]) << 1 | (faulty ? 1U : 0U);
  }

  std::vector<std::pair<std::string, double>> figures() const override
  {
    return {{"baryon_mass_ratio", mass_ratio},
            {"electron_fraction", fixed_fraction},
            {"thermal_index", thermal_index()}};
  }

private:
  static bool is_automatic(const Entry &entry) { return folded(entry.text()) == "automatic"; }

  static double read_fraction(const Parameter<double> &parameter, const std::vector<double> &axis)
  {
    if (is_automatic(parameter))
      return (axis.front() + axis.back()) / 2;
    const double fraction = parameter();
    if (axis.size() == 1)
      parameter.reject("must be 'automatic', as the table has only one");
    if (fraction < axis.front() - TableEdges::fraction_slack ||
        fraction > axis.back() + TableEdges::fraction_slack)
      parameter.reject("must lie in the table, from " + to_text(axis.front()) + " to " +
                       to_text(axis.back()) + ", but is " + parameter.text());
    return fraction;
  }

  /// Replaces default_composition, which is a NaN.
  WFORM_INLINE Simd or_fixed(const Simd &fraction) const
  {
    return if_less(fraction, Simd(HUGE_VAL), fraction, Simd(fixed_fraction));
  }

  bool strict;
  std::shared_ptr<const ResampledTable> table;
  std::shared_ptr<const ColdCurve> curve;
  std::optional<PhaseTransitions> transitions;
  std::optional<TableEdges> edges;
  double mass_ratio = 1;
  double fixed_fraction;
  bool follows_tracer;
};

const Registration<Gas, TableGas>
    table_gas_plugin("table",
                     "A table in density, temperature and electron fraction, in solar units.");
} // namespace
} // namespace wform
