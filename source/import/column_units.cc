#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/base/units.h>
#include <wform/import/column_units.h>
#include <wform/import/stellar_matter.h>

#include <boost/algorithm/string/replace.hpp>

#include <charconv>
#include <cmath>

namespace wform
{
namespace
{
/// Of mass, length, time and temperature.
using UnitPowers = std::array<int, 4>;

struct CgsUnit
{
  double value;
  UnitPowers powers;
};

constexpr UnitPowers of_energy{1, 2, -2, 0};
constexpr UnitPowers of_pressure{1, -1, -2, 0};
constexpr UnitPowers of_density{1, -3, 0, 0};
constexpr UnitPowers of_speed{0, 1, -1, 0};
constexpr UnitPowers of_temperature{0, 0, 0, 1};

/// Each symbol of a table is a multiple of a unit of the parameter file, but for the temperatures.
const std::map<std::string, CgsUnit> &unit_symbols()
{
  static const std::map<std::string, CgsUnit> all = [] {
    std::map<std::string, CgsUnit> symbols{
        {"K", {1, of_temperature}}, {"MK", {1e6, of_temperature}}, {"GK", {1e9, of_temperature}},
        {"cc", {1, {0, 3, 0, 0}}},  {"gcc", {1, of_density}},      {"cms", {1, of_speed}},
        {"kms", {1e5, of_speed}}};
    const auto add = [&](const std::string &symbol, const double factor, const std::string &name) {
      const NamedUnit &unit = *unit_named(name);
      const auto &[mass, length, time] = unit.dimension;
      symbols[symbol] = {
          factor * unit.in_cgs,
          {static_cast<int>(mass), static_cast<int>(length), static_cast<int>(time), 0}};
    };

    // Letter case does not count in a table, so such units as G and T would be ambiguous.
    for (const std::string &name : split("g kg Msun fm cm m km Rsun pc kpc ms s day yr rad c dyn N "
                                         "erg J eV keV MeV GeV Ba Pa",
                                         ' '))
      add(name, 1, name);
    add("gm", 1, "g");
    add("baryon", cgs::atomic_mass, "g");
    add("mm", 1e-3, "m");
    add("Mm", 1e6, "m");
    add("AU", 1, "au");
    add("sec", 1, "s");
    add("dyne", 1, "dyn");
    add("dynes", 1, "dyn");
    add("ergs", 1, "erg");
    add("GPa", 1e9, "Pa");
    add("bar", 1e5, "Pa");
    return symbols;
  }();
  return all;
}

/// In any letter case, though an exact match comes first.
std::optional<CgsUnit> unit_symbol(const std::string &word)
{
  static const std::vector<std::string> names = names_in(unit_symbols());
  const auto found = unit_symbols().find(spelled_as_in(names, word));
  return found != unit_symbols().end() ? std::optional(found->second) : std::nullopt;
}

/// In ASCII, with blanks between the factors and no brackets.
std::string plain_unit(std::string text)
{
  for (const auto &[typeset, plain] : std::initializer_list<std::pair<const char *, const char *>>{
           {"**", "^"},       {"⁻", "-"},   {"¹", "1"},    {"²", "2"},  {"³", "3"}, {"·", " "},
           {"\\odot", "sun"}, {"☉", "sun"}, {"⊙", "sun"},  {"{", ""},   {"}", ""},  {"$", ""},
           {"_sun", "sun"},   {"_", " "},   {"*", " "},    {"^(", "^"}, {"(", " "}, {")", " "},
           {"[", " "},        {"]", " "},   {" per ", "/"}})
    boost::replace_all(text, typeset, plain);
  return trimmed(text);
}

/// A product of numbers and symbols, each with a whole power. All that follows a slash divides.
std::optional<CgsUnit> parse_unit(const std::string &unit)
{
  // M is the mass of a black hole or a star, and no metre.
  const std::string text = plain_unit(unit);
  if (text == "M" || text == "1/M" || text.rfind("M^", 0) == 0)
    return {};
  const char *at = text.c_str();
  const char *const end = at + text.size();
  CgsUnit product{1, {}};
  bool has_symbol = false;
  int sign = 1;
  while (at != end) {
    if (*at == ' ' || *at == '.' || *at == '/') {
      sign = *at++ == '/' ? -1 : sign;
      continue;
    }
    std::optional<CgsUnit> factor = CgsUnit{0, {}};
    const char *stop = std::find_if_not(
        at, end, [](const char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); });
    if (stop != at) {
      factor = unit_symbol({at, stop});
      has_symbol = true;
    } else
      stop = std::from_chars(at, end, factor->value).ptr;
    if (!factor || !(factor->value > 0))
      return {};

    short power = 1;
    at = std::from_chars(stop + (*stop == '^' ? 1 : 0), end, power).ptr;
    product.value *= std::pow(factor->value, sign * power);
    for (std::size_t k = 0; k < product.powers.size(); ++k)
      product.powers[k] += sign * power * factor->powers[k];
  }
  return has_symbol && std::isnormal(product.value) ? std::optional(product) : std::nullopt;
}

/// The powers that a unit of this measure may have, each with the factor that takes it to the
/// first.
std::vector<CgsUnit> forms_of(const ColumnMeasure measure)
{
  switch (measure) {
  case ColumnMeasure::length:
    return {{1, {0, 1, 0, 0}}};
  case ColumnMeasure::density:
    return {{1, of_density}, {1 / Units::c_squared, of_pressure}};
  case ColumnMeasure::pressure:
    return {{1, of_pressure}, {Units::c_squared, of_density}};
  case ColumnMeasure::speed:
    return {{1, of_speed}};
  case ColumnMeasure::rate:
    return {{1, {0, 0, -1, 0}}};
  case ColumnMeasure::energy:
    return {{1, {0, 2, -2, 0}}};
  default:
    return {{1, of_temperature}, {1 / cgs::boltzmann, of_energy}};
  }
}
} // namespace

std::optional<ColumnMeasure> measure_of(const std::string &quantity)
{
  static const std::map<std::string, ColumnMeasure> all{
      {"r", ColumnMeasure::length},      {"x", ColumnMeasure::length},
      {"y", ColumnMeasure::length},      {"z", ColumnMeasure::length},
      {"rho", ColumnMeasure::density},   {"p", ColumnMeasure::pressure},
      {"v", ColumnMeasure::speed},       {"vx", ColumnMeasure::speed},
      {"vy", ColumnMeasure::speed},      {"vz", ColumnMeasure::speed},
      {"vtheta", ColumnMeasure::rate},   {"vphi", ColumnMeasure::rate},
      {"energy", ColumnMeasure::energy}, {"temperature", ColumnMeasure::temperature}};
  const auto found = all.find(quantity);
  return found != all.end() ? std::optional(found->second) : std::nullopt;
}

ColumnUnit read_unit(const std::string &text, const ColumnMeasure measure)
{
  using Status = ColumnUnit::Status;
  const std::string plain = plain_unit(text);
  if (plain.empty() || find_name(plain, {"-", "1", "code", "code units"}))
    return {};
  const std::vector<CgsUnit> forms = forms_of(measure);
  if (const std::optional<std::size_t> system = find_name(plain, {"cgs", "si"})) {
    const UnitPowers &powers = forms[0].powers;
    return {Status::known, text, *system == 0 ? 1 : std::pow(10., 3 * powers[0] + 2 * powers[1])};
  }
  const std::optional<CgsUnit> unit = parse_unit(text);
  if (!unit)
    return {Status::unknown, text};
  for (const CgsUnit &form : forms)
    if (form.powers == unit->powers)
      return {Status::known, text, form.value * unit->value};
  return {Status::mismatched, text};
}

bool is_unit(const std::string &text)
{
  return parse_unit(text).has_value();
}

std::pair<std::string, ColumnUnit> split_off_unit(const std::string &name,
                                                  const ColumnMeasure measure)
{
  for (std::size_t at = 0; (at = name.find_first_of("[(/_ ,", at + 1)) != std::string::npos;) {
    const std::string stem = trimmed(name.substr(0, at));
    const std::string rest = trimmed(name.substr(at + 1));
    if (name[at] == '[' || name[at] == '(') {
      if (!find_name(stem, {"log", "log10", "lg", "ln"}))
        return {stem, read_unit(rest.substr(0, rest.find_last_of("])")), measure)};
    } else if (name[at] == '/')
      return {stem, read_unit(rest, measure)};

    // An index may look like a unit, as in p_g and v_c.
    else if (const ColumnUnit unit = read_unit(rest, measure);
             unit.status == ColumnUnit::Status::known && folded(rest) != "c" &&
             rest.find_first_of("[(") != 0)
      return {stem, unit};
  }
  return {name, {}};
}
} // namespace wform
