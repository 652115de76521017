#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/physics/gases/caloric_gas.h>
#include <wform/physics/gases/polytrope_settings.h>
#include <wform/physics/tables/causality.h>
#include <wform/physics/tables/mending.h>
#include <wform/physics/tables/preparation.h>
#include <wform/physics/tables/prepared_table.h>
#include <wform/physics/tables/table_curve.h>

namespace wform
{
namespace
{
constexpr const char *electron_tracer = "ye";

class TableGas : public CaloricGas<TableGas, ResampledTable::Column>
{
public:
  using Column = ResampledTable::Column;

  struct Settings
  {
    Section section;
    Parameter<std::filesystem::path> file = section.declare<std::filesystem::path>(
        "File", "",
        "A table of CompOSE or its folder, an HDF5 file of stellarcollapse.org or PyCompOSE, or a "
        "cold table in the layout of LORENE, RNS, or Ozel and Freire.");
    Parameter<double> fraction = section.declare<double>(
        "Electron fraction", "automatic",
        "That of a run without the tracer 'ye', and of stars. 'automatic' is the table's middle.");
    Parameter<double> thermal_index = section.declare<double>(
        "Thermal index", "automatic",
        "Gamma of heat past the table, in (1, 2]. 'automatic' is that of its highest temperatures, "
        "or 1.8 if it has only one.");
    Parameter<double> largest_density =
        section.measuring(Measure::density)
            .declare<double>("Largest density", "automatic",
                             "Denser points are left out. 'automatic' keeps all.");
    Parameter<bool> accept_faults =
        section.declare<bool>("Accept faults", "false",
                              "Whether to keep the non-monotonic and acausal places of a table, "
                              "which are otherwise mended.");
  };

  TableGas(const Settings &settings, const Context &context)
      : file(settings.file.text().empty() ? "" : settings.file())
  {
    if (file.empty())
      settings.file.reject("must name a table");
    const double largest_density =
        is_automatic(settings.largest_density) ? HUGE_VAL : settings.largest_density.positive();
    const GasTable data = blaming(settings.file, [&] {
      GasTable read = read_gas_table(file);
      settings.file.stands_for(read.files);
      read.convert_to(settings.section.units());
      order_rows(read);
      check_axes(read);
      trim(read, largest_density);
      return read;
    });

    fixed_fraction = read_fraction(settings.fraction, data.fractions);
    follows_tracer =
        data.fractions.size() > 1 &&
        std::count(context.tracers.begin(), context.tracers.end(), electron_tracer) > 0;
    PreparedTable::Choices choices{fixed_fraction, follows_tracer, {}, settings.accept_faults()};
    if (!is_automatic(settings.thermal_index))
      choices.hot_slope = checked_thermal_index(settings.thermal_index) - 1;
    prepared = blaming(settings.file, [&] { return prepare_table(data, choices); });
    table = prepared.table;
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
    if (prepared.continuation.has_acted())
      regions.emplace_back("above_causal_limit");
    return regions;
  }

  unsigned int regions_of(const double density, const double pressure,
                          const double composition) const override
  {
    const double fraction = follows_tracer ? or_fixed(composition)[0] : fixed_fraction;
    const double theta = pressure / density;
    const Column column = locate(density, fraction);
    const bool faulty = prepared.has_faults && any_positive(sound_fault(at_theta(column, theta)));
    const bool is_continued =
        prepared.continuation.has_acted() &&
        prepared.continuation.covers(
            density, (at_theta(column, theta).energy - column.cold.energy)[0], fraction);
    return (faulty ? 1U : 0U) |
           prepared.edges->passed(density, theta, fraction, column.cold.theta[0]) << 1 |
           (is_continued ? 2U << TableEdges::n_regions : 0U);
  }

  std::vector<std::pair<std::string, double>> figures() const override
  {
    std::vector<std::pair<std::string, double>> all{{"baryon_mass_ratio", prepared.mass_ratio},
                                                    {"electron_fraction", fixed_fraction},
                                                    {"thermal_index", thermal_index()}};
    if (const std::optional<double> limit = prepared.continuation.causal_limit(fixed_fraction))
      all.emplace_back("causal_limit", *limit);
    if (prepared.n_stray_points > 0)
      all.emplace_back("table_points_replaced", prepared.n_stray_points);
    return all;
  }

  std::string remarks_for_log() const override
  {
    return prepared.notes.empty()
               ? ""
               : "The table '" + file.string() + "':\n  " + join(prepared.notes, "\n  ") + "\n";
  }

  std::optional<double> pressure_at_temperature(const double density, const double temperature,
                                                const double fraction) const override
  {
    if (!prepared.isotherms)
      return {};
    return density *
           prepared.isotherms->theta(density, temperature,
                                     follows_tracer ? or_fixed(fraction)[0] : fixed_fraction);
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

  std::filesystem::path file;
  PreparedTable prepared;
  std::shared_ptr<const ResampledTable> table;
  std::shared_ptr<const ColdCurve> curve;
  std::optional<PhaseTransitions> transitions;
  double fixed_fraction;
  bool follows_tracer;
};

const Registration<Gas, TableGas>
    table_gas_plugin("table",
                     "A table in density, temperature and electron fraction, or in density alone.");
} // namespace
} // namespace wform
