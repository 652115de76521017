#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/equation/tracers.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace wform
{
namespace
{
const std::string values_parameter = "Tracers/Initial values";

/// The variables of formulas, the columns of tables and the fields of snapshots.
bool is_taken(const std::string &name)
{
  const std::vector<std::string> taken =
      split("x,y,z,t,pi,rho,p,p_cold,vx,vy,vz,weight,step,time,probe,line,frame_v1,frame_v2,frame_"
            "v3,points,"
            "cells,density,velocity,pressure,lorentz_factor,level,rank,limited,shock_control,"
            "log10_density,log10_pressure",
            ',');
  return find_name(name, taken).has_value();
}

bool is_function(const std::string &name)
{
  for (const char *const arguments : {"()", "(1)", "(1,1)", "(1,1,1)"})
    try {
      const Expression call(name + arguments);
      return true;
    } catch (const InputError &) {
      continue;
    }
  return false;
}
} // namespace

std::vector<std::string> TracerSettings::checked_names() const
{
  std::vector<std::string> result;
  for (const std::string &name : names.items(',')) {
    constexpr std::size_t longest_name = 1000;
    if (name.size() > longest_name)
      names.reject("a name may have " + std::to_string(longest_name) + " letters, but one has " +
                   std::to_string(name.size()));
    const auto is_in_word = [](const unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
        !std::all_of(name.begin(), name.end(), is_in_word))
      names.reject(in_quotes(name) + " is no name: use a letter, and then letters, digits or '_', "
                                     "with commas between the names");
    if (is_taken(name) || is_function(name))
      names.reject(in_quotes(name) + " already has a meaning in formulas or in the output");
    if (find_name(name, result))
      names.reject(in_quotes(name) + " is there twice");
    result.push_back(name);
  }
  return result;
}

Tracers::Tracers(const TracerSettings &settings, const Gas &gas, const Problem &problem)
    : own_names(settings.checked_names()), formulas(own_names.size()), problem(&problem)
{
  const std::vector<std::string> texts = settings.values.items(';');
  if (texts.size() > own_names.size())
    settings.values.reject("has " + std::to_string(texts.size()) + " formulas, but " +
                           settings.names.path() + " has " + std::to_string(own_names.size()));
  for (std::size_t k = 0; k < texts.size(); ++k)
    if (!texts[k].empty())
      formulas[k] = settings.values.parse<Expression>(texts[k]);

  if (const std::optional<std::string> composition = gas.composition()) {
    const std::optional<std::size_t> k = find_name(*composition, own_names);
    if (!k)
      settings.names.reject("must hold " + in_quotes(*composition) + ", on which the gas depends");
    const auto to_front = [&](auto &items) {
      std::rotate(items.begin(), items.begin() + *k, items.begin() + *k + 1);
    };
    to_front(own_names);
    to_front(formulas);
  }

  for (const std::string &name : settings.fractions.items(',')) {
    const std::optional<std::size_t> k = find_name(name, own_names);
    if (!k)
      settings.fractions.reject(in_quotes(name) + " is not among " + settings.names.path());
    if (std::count(own_fractions.begin(), own_fractions.end(), *k) > 0)
      settings.fractions.reject(in_quotes(name) + " is there twice");
    own_fractions.push_back(*k);
  }
  if (own_fractions.size() == 1)
    settings.fractions.reject("needs two names or more");
}

bool Tracers::are_steady() const
{
  return std::none_of(formulas.begin(), formulas.end(), [](const auto &formula) {
    return formula && mentions(formula->text(), "t");
  });
}

double Tracers::unchecked_value(const std::size_t k, const Point &x, const double time) const
{
  if (const std::optional<Expression> &formula = formulas[k])
    return (*formula)(x, time);
  if (const std::optional<double> supplied = problem->tracer(own_names[k], x, time))
    return *supplied;
  throw InputError(values_parameter, "has no formula for " + in_quotes(own_names[k]) +
                                         ", and the problem does not supply that tracer; a ';' "
                                         "separates the formulas");
}

double Tracers::value(const std::size_t k, const Point &x, const double time) const
{
  const double result = unchecked_value(k, x, time);
  if (!std::isfinite(result))
    throw InputError(values_parameter, "at " + to_text(x) +
                                           (time > 0 ? " and t = " + to_text(time) : "") + " " +
                                           in_quotes(own_names[k]) + " is " + to_text(result) +
                                           "; it must be finite");
  return result;
}
} // namespace wform
