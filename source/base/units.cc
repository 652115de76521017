#include <wform/base/text.h>
#include <wform/base/units.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
constexpr Dimension of_mass{1, 0, 0};
constexpr Dimension of_length{0, 1, 0};
constexpr Dimension of_time{0, 0, 1};
constexpr Dimension of_rate{0, 0, -1};
constexpr Dimension of_speed{0, 1, -1};
constexpr Dimension of_density{1, -3, 0};
constexpr Dimension of_pressure{1, -1, -2};
constexpr Dimension of_energy{1, 2, -2};
constexpr Dimension of_field{0.5, -0.5, -1};
} // namespace

bool Dimension::operator==(const Dimension &other) const
{
  return std::abs(mass - other.mass) + std::abs(length - other.length) +
             std::abs(time - other.time) <
         1e-9;
}

std::string Dimension::text() const
{
  for (const auto &[dimension, name] : {std::pair{Dimension(), "a pure number"},
                                        {of_mass, "a mass"},
                                        {of_length, "a length"},
                                        {of_time, "a time"},
                                        {of_rate, "a rate"},
                                        {of_speed, "a speed"},
                                        {of_density, "a density"},
                                        {of_pressure, "a pressure"},
                                        {of_energy, "an energy"},
                                        {of_field, "a magnetic field"}})
    if (*this == dimension)
      return name;

  std::vector<std::string> factors;
  for (const auto &[unit, power] : {std::pair{"g", mass}, {"cm", length}, {"s", time}})
    if (power != 0)
      factors.push_back(unit + (power == 1 ? "" : "^" + to_text(power)));
  return "a quantity in " + join(factors, " ");
}

std::vector<Dimension> dimensions_of(const Measure measure)
{
  const Dimension per_length = of_length.to_the(-1);
  switch (measure) {
  case Measure::number:
    return {Dimension()};
  case Measure::mass:
    return {of_mass};
  case Measure::length:
    return {of_length};
  case Measure::time:
    return {of_time};
  case Measure::coordinate:
    return {of_length, Dimension()};
  case Measure::speed:
    return {of_speed};
  case Measure::velocity:
    return {of_speed, of_rate};
  case Measure::density:
    return {of_density};
  case Measure::pressure:
    return {of_pressure};
  case Measure::heating:
    return {of_pressure * of_rate};
  case Measure::force:
    return {of_pressure * per_length, of_pressure * per_length * per_length};
  case Measure::field:
    return {of_field, of_field * per_length};
  case Measure::potential:
    return {of_field * of_length, of_field * of_length * of_length};
  default:
    return {};
  }
}

const std::vector<NamedUnit> &named_units()
{
  constexpr double parsec = 3.0856775814913673e18;
  constexpr double electronvolt = 1.602176634e-12;

  // The magnetic pressure of a run is b^2 / 2, where Gaussian units have b^2 / (8 pi).
  static const double gauss = 1 / std::sqrt(4 * pi);

  static const std::vector<NamedUnit> units{{"fm", 1e-13, of_length},
                                            {"cm", 1, of_length},
                                            {"m", 1e2, of_length},
                                            {"km", 1e5, of_length},
                                            {"Rsun", 6.957e10, of_length},
                                            {"au", 1.495978707e13, of_length},
                                            {"pc", parsec, of_length},
                                            {"kpc", 1e3 * parsec, of_length},
                                            {"ns", 1e-9, of_time},
                                            {"us", 1e-6, of_time},
                                            {"\u00B5s", 1e-6, of_time},
                                            {"\u03BCs", 1e-6, of_time},
                                            {"ms", 1e-3, of_time},
                                            {"s", 1, of_time},
                                            {"min", 60, of_time},
                                            {"h", 3600, of_time},
                                            {"day", 86400, of_time},
                                            {"yr", 365.25 * 86400, of_time},
                                            {"Hz", 1, of_rate},
                                            {"kHz", 1e3, of_rate},
                                            {"rad", 1, {}},
                                            {"deg", pi / 180, {}},
                                            {"c", std::sqrt(Units::c_squared), of_speed},
                                            {"g", 1, of_mass},
                                            {"kg", 1e3, of_mass},
                                            {"Msun", Units().of(of_mass), of_mass},
                                            {"erg", 1, of_energy},
                                            {"J", 1e7, of_energy},
                                            {"eV", electronvolt, of_energy},
                                            {"keV", 1e3 * electronvolt, of_energy},
                                            {"MeV", 1e6 * electronvolt, of_energy},
                                            {"GeV", 1e9 * electronvolt, of_energy},
                                            {"dyn", 1, {1, 1, -2}},
                                            {"N", 1e5, {1, 1, -2}},
                                            {"Ba", 1, of_pressure},
                                            {"Pa", 10, of_pressure},
                                            {"G", gauss, of_field},
                                            {"T", 1e4 * gauss, of_field}};
  return units;
}

const NamedUnit *unit_named(const std::string &name)
{
  for (const NamedUnit &unit : named_units())
    if (unit.name == name)
      return &unit;
  return nullptr;
}

double Units::of(const Dimension &dimension) const
{
  return std::pow(density(), dimension.mass) *
         std::pow(length(), 3 * dimension.mass + dimension.length + dimension.time) *
         std::pow(c_squared, -dimension.time / 2);
}
} // namespace wform
