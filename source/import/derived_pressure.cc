#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/import/derived_pressure.h>
#include <wform/import/file_units.h>
#include <wform/import/stellar_matter.h>

#include <boost/math/tools/roots.hpp>

#include <cmath>

namespace wform
{
namespace
{
/// In the order of PressureSource.
std::optional<std::size_t> pressure_keyword(const FileSettings &settings)
{
  return find_name(settings.pressure.text(), {"automatic", "temperature", "energy", "cold curve"});
}

double pressure_at_energy(const Gas &gas, const double density, const double energy,
                          const double fraction)
{
  const auto surplus = [&](const double theta) {
    return gas.enthalpy(density, density * theta, fraction).excess - theta - energy;
  };
  std::uintmax_t iterations = 200;
  const auto [low, high] = boost::math::tools::bracket_and_solve_root(
      surplus, energy / 2, 2., true, boost::math::tools::eps_tolerance<double>(), iterations);
  return density * (low + high) / 2;
}

/// A gas with a cold curve keeps that, and gains what heat adds to the pressure of stellar matter.
double pressure_at_temperature(const Gas &gas, const UnitSystem &run, const double density,
                               const double kelvin, const double fraction, const double mass_number)
{
  if (const std::optional<double> pressure =
          gas.pressure_at_temperature(density, kelvin * cgs::boltzmann / cgs::mev, fraction))
    return *pressure;
  const double unit = run.unit_of(ColumnMeasure::pressure);
  const double electrons = std::isnan(fraction) ? 0.5 : fraction;
  const StellarMatter matter{density * run.density, electrons,
                             std::isnan(mass_number) ? likely_mass_number(electrons) : mass_number};
  const std::shared_ptr<const ColdCurve> curve = gas.cold_curve();
  return curve ? curve->at_density(density).pressure +
                     (matter.pressure(kelvin) - matter.pressure(0)) / unit
               : matter.pressure(kelvin) / unit;
}
} // namespace

PressureSource requested_source(const FileSettings &settings)
{
  if (const std::optional<std::size_t> keyword = pressure_keyword(settings))
    return static_cast<PressureSource>(*keyword);
  return mentions(settings.pressure.text(), "p") ? PressureSource::automatic
                                                 : PressureSource::nothing;
}

std::vector<double> derive_pressures(const ImportedData &data, const double density_unit,
                                     const Gas &gas, const Units &units)
{
  // The bounds keep the powers of each value within the range of doubles.
  const auto column = [&](const std::string &name, const double least, const double most) {
    std::vector<double> values = data.further(name);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (data.density[i] > 0 && !(values[i] >= least && values[i] <= most))
        throw InputError("line " + std::to_string(data.lines[i]) + ": the " + name + " is " +
                         to_text(values[i]) + "; to give a pressure it must be from " +
                         to_text(least) + " to " + to_text(most));
    values.resize(data.density.size(), NAN);
    return values;
  };
  const bool by_energy = data.pressure_source == PressureSource::energy;
  const std::vector<double> given =
      by_energy ? column("energy", 1e-50, 1e50) : column("temperature", 0, 1e50);
  const std::vector<double> fractions = column("ye", 1e-6, 1);
  const std::vector<double> mass_numbers = column("abar", 0.1, 1e4);

  std::vector<double> pressures(given.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    const double density = density_unit * data.density[i];
    if (density == 0)
      continue;
    const double value = given[i] * data.source_unit.value_or(1);
    if (by_energy)
      pressures[i] = pressure_at_energy(gas, density, value, fractions[i]);
    else if (data.source_unit)
      pressures[i] = pressure_at_temperature(gas, UnitSystem(units), density, value, fractions[i],
                                             mass_numbers[i]);
    else
      pressures[i] = density * value;
  }
  return pressures;
}

std::optional<PressureFormula> PressureFormula::read(const FileSettings &settings)
{
  if (pressure_keyword(settings))
    return {};

  std::vector<std::string> names{"x", "y", "z", "rho", "p", "p_cold"};
  names.insert(names.end(), columns.begin(), columns.end());
  try {
    const Expression check(settings.pressure.text(), names);
  } catch (const InputError &error) {
    settings.pressure.reject(
        std::string("must be automatic, temperature, energy, cold curve, or a formula: ") +
        error.what());
  }
  return PressureFormula(PointFormulas(names, {{settings.pressure, settings.pressure.text()}}));
}

double PressureFormula::operator()(const Values &at) const
{
  double pressure = 0;
  formula.evaluate(
      1,
      [&](std::size_t, const auto &put) {
        for (const double value : {at.x[0], at.x[1], at.x[2], at.density, at.pressure,
                                   at.cold_pressure, at.further[0], at.further[1]})
          put(value);
      },
      [&](std::size_t, const auto &result) { pressure = result(0); });
  return pressure;
}
} // namespace wform
