#include <wform/base/errors.h>
#include <wform/base/expression.h>
#include <wform/base/formula_resolver.h>
#include <wform/base/input_file.h>
#include <wform/base/names.h>
#include <wform/base/text.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
bool is_digit(const char c)
{
  return c >= '0' && c <= '9';
}

/// Bytes beyond ASCII count as letters, for the micro sign.
bool is_letter(const char c)
{
  return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_' || (c & 0x80) != 0;
}

} // namespace

struct FormulaToken
{
  std::string text;
  bool follows_blank = false;

  bool is_word() const { return is_letter(text[0]); }
  bool is_number() const { return is_digit(text[0]) || text[0] == '.'; }
};

namespace
{
using Dimensions = std::vector<Dimension>;

/// muParser reads no more than this.
constexpr std::size_t longest_formula = 20000;

/// The variables that formulas may have, but for the tracers, which are pure numbers.
const std::map<std::string, Measure> &formula_variables()
{
  static const std::map<std::string, Measure> variables{
      {"x", Measure::length},        {"y", Measure::coordinate},       {"z", Measure::coordinate},
      {"t", Measure::time},          {"rho", Measure::density},        {"p", Measure::pressure},
      {"p_cold", Measure::pressure}, {"lorentz", Measure::number},     {"vx", Measure::velocity},
      {"vy", Measure::velocity},     {"vz", Measure::velocity},        {"Bx", Measure::field},
      {"By", Measure::field},        {"Bz", Measure::field},           {"b2", Measure::pressure},
      {"enthalpy", Measure::number}, {"lapse", Measure::number},       {"u_t", Measure::number},
      {"theta", Measure::number},    {"temperature", Measure::number}, {"u_phi", Measure::length}};
  return variables;
}

/// An empty token ends them.
std::vector<FormulaToken> tokens_of(std::string formula)
{
  formula = in_plain_characters(formula);

  std::vector<FormulaToken> tokens;
  const auto is_one_of = [](const char c, const std::string_view set) {
    return set.find(c) != std::string_view::npos;
  };
  for (std::size_t at = 0; at < formula.size();) {
    const std::size_t start = at;
    const char first = formula[at++];
    if (std::isspace(static_cast<unsigned char>(first)) != 0)
      continue;
    if (is_digit(first) || first == '.') {
      at = std::min(formula.find_first_not_of("0123456789.", at), formula.size());
      if (is_one_of(formula[at], "eEdD"))
        if (const std::size_t digit = at + (is_one_of(formula[at + 1], "+-") ? 2 : 1);
            is_digit(formula[digit]))
          at = std::min(formula.find_first_not_of("0123456789", digit), formula.size());
    } else if (is_letter(first))
      while (is_letter(formula[at]) || is_digit(formula[at]))
        ++at;
    else if (is_one_of(first, "<>=!&|") && is_one_of(formula[at], "=&|"))
      ++at;
    tokens.push_back(
        {formula.substr(start, at - start),
         start > 0 && std::isspace(static_cast<unsigned char>(formula[start - 1])) != 0});
  }
  tokens.emplace_back();
  return tokens;
}

bool has_dimension(const Dimensions &dimensions, const Dimension &one)
{
  return std::find(dimensions.begin(), dimensions.end(), one) != dimensions.end();
}

void add_dimension(Dimensions &dimensions, const Dimension &one)
{
  if (!has_dimension(dimensions, one))
    dimensions.push_back(one);
}

Dimensions common_dimensions(const Dimensions &a, const Dimensions &b)
{
  Dimensions common;
  std::copy_if(a.begin(), a.end(), std::back_inserter(common),
               [&](const Dimension &one) { return has_dimension(b, one); });
  return common;
}

double value_of_constant(const std::string &formula)
{
  return Expression(formula, {})({0, 0, 0});
}

/// The text of a number, unless it is not finite: whoever reads the formula reports that.
std::string as_number(const std::string &formula)
{
  const double value = value_of_constant(formula);
  return std::isfinite(value) ? to_exact_text(value) : formula;
}
} // namespace

/// Descends through one formula. It keeps the operators in their order, and so their meaning.
class FormulaResolver::Parser
{
public:
  Parser(FormulaResolver &resolver, const std::string &formula)
      : resolver(resolver), formula(formula), tokens(tokens_of(formula))
  {}

  /// Whether there is a definition, or a word where only a unit can stand.
  bool has_work() const
  {
    for (std::size_t k = 0; k < tokens.size(); ++k)
      if (tokens[k].is_word() &&
          (!resolver.definition_named(tokens[k].text).empty() ||
           (k > 0 && (tokens[k - 1].is_number() || tokens[k - 1].text == ")" ||
                      (tokens[k - 1].is_word() && unit_named(tokens[k].text) != nullptr)))))
        return true;
    return false;
  }

  Term whole()
  {
    Term term = choice();
    expect("");
    if (term.is_constant)
      term.text = as_number(term.text);
    return term;
  }

private:
  const FormulaToken &next(const std::size_t ahead = 0) const
  {
    return tokens[std::min(at + ahead, tokens.size() - 1)];
  }

  /// Passes the next token if it is one of these, and returns it.
  std::optional<std::string> take(const std::initializer_list<const char *> texts)
  {
    if (std::find(texts.begin(), texts.end(), next().text) == texts.end())
      return {};
    return tokens[at++].text;
  }

  [[noreturn]] void fail(const std::string &cause) const
  {
    throw InputError(in_quotes(formula) + " " + cause);
  }

  [[noreturn]] void fail_at_next() const
  {
    fail(next().text.empty() ? "ends too early" : "has an unexpected " + in_quotes(next().text));
  }

  void expect(const char *const text)
  {
    if (!take({text}))
      fail_at_next();
  }

  /// A pure number so far.
  Term joined(const Term &a, const std::string &between, const Term &b) const
  {
    Term term{a.text + between + b.text};
    if (term.text.size() > longest_formula)
      fail("is longer than " + std::to_string(longest_formula) + " letters when written out");
    term.has_unit = a.has_unit || b.has_unit;
    term.is_constant = a.is_constant && b.is_constant;
    return term;
  }

  /// Without a unit, a bare number beside a variable may stand for whatever cancels its dimension.
  /// With units that cancel, what is left is as good as a bare number.
  static Term settled(Term term, const bool has_bare_number)
  {
    if (!term.has_unit && has_bare_number)
      add_dimension(term.dimensions, {});
    term.fits_all = has_dimension(term.dimensions, {}) && (term.has_unit || has_bare_number);
    return term;
  }

  /// For operands that must have the same dimension.
  Term alike(const Term &a, const std::string &between, const Term &b) const
  {
    Term term = joined(a, between, b);
    term.dimensions = common_dimensions(a.dimensions, b.dimensions);
    if (term.dimensions.empty() && !a.fits_all && !b.fits_all && term.has_unit)
      fail("mixes " + a.dimensions[0].text() + " with " + b.dimensions[0].text());
    const bool are_unlike = term.dimensions.empty();
    if (are_unlike)
      term.dimensions = a.fits_all ? b.dimensions : a.dimensions;
    return settled(term, are_unlike || a.fits_all || b.fits_all);
  }

  static Term pure(Term term)
  {
    term.dimensions = {Dimension()};
    term.fits_all = true;
    return term;
  }

  Term argument_of(const std::string &function, const Term &term) const
  {
    if (term.has_unit && !term.fits_all)
      fail("gives " + term.dimensions[0].text() + " to '" + function +
           "', which needs a pure number" +
           (function == "^" ? "; write a power of ten with a unit as '1e3 km'" : ""));
    return pure(term);
  }

  static Term raised(Term term, const double power)
  {
    for (Dimension &dimension : term.dimensions)
      dimension = dimension.to_the(power);
    return term;
  }

  Term power(const Term &base, const std::string &between, const Term &exponent) const
  {
    Term term = joined(base, between, argument_of("^", exponent));
    const Term result = exponent.is_constant ? raised(base, value_of_constant(exponent.text))
                                             : argument_of("^", base);
    term.dimensions = result.dimensions;
    term.fits_all = result.fits_all;
    return term;
  }

  Term chosen(const Term &condition, const std::string &between, const Term &values) const
  {
    Term term = joined(condition, between, values);
    term.dimensions = values.dimensions;
    term.fits_all = values.fits_all;
    return term;
  }

  Term choice()
  {
    // Each level of nesting takes some kilobytes of the stack.
    if (++depth > 200)
      fail("is nested too deeply");
    Term term = comparison();
    while (const auto sign = take({"&&", "||", "&", "|"}))
      term = joined(term, " " + *sign + " ", comparison());
    if (take({"?"})) {
      const Term first = choice();
      expect(":");
      term = chosen(term, " ? ", alike(first, " : ", choice()));
    }
    --depth;
    return term;
  }

  Term comparison()
  {
    Term term = sum();
    while (const auto sign = take({"<", ">", "<=", ">=", "==", "!=", "="}))
      term = pure(alike(term, " " + *sign + " ", sum()));
    return term;
  }

  Term sum()
  {
    Term term = product();
    while (const auto sign = take({"+", "-"}))
      term = alike(term, " " + *sign + " ", product());
    return term;
  }

  Term product()
  {
    Term term = factor();
    while (const auto sign = take({"*", "/"})) {
      const Term other = raised(factor(), *sign == "*" ? 1 : -1);
      if (*sign == "/" && term.is_constant && !term.has_unit && tokens[at - 1].text == "deg")
        fail("divides a number by an angle; write a fraction of degrees as '(1/2) deg'");
      Term both = joined(term, " " + *sign + " ", other);
      both.dimensions.clear();
      for (const Dimension &a : term.dimensions)
        for (const Dimension &b : other.dimensions)
          add_dimension(both.dimensions, a * b);
      term = settled(both, term.fits_all || other.fits_all);
    }
    return term;
  }

  Term factor()
  {
    const std::string sign = take({"+", "-"}).value_or("");
    Term term = with_unit(operand());
    if (take({"^"})) {
      if (++depth > 200)
        fail("is nested too deeply");
      term = power(term, "^", factor());
      --depth;
    }
    term.text.insert(0, sign);
    return term;
  }

  Term operand()
  {
    if (take({"("})) {
      Term term = choice();
      expect(")");
      term.text = "(" + term.text + ")";
      return term;
    }
    if (!next().is_number() && !next().is_word())
      fail_at_next();
    const FormulaToken &token = tokens[at++];
    if (token.is_number())
      return {token.text};
    if (take({"("}))
      return call(token.text);
    if (const std::string name = resolver.definition_named(token.text); !name.empty())
      return resolver.definition(name);

    const auto variable =
        formula_variables().find(spelled_as_in(names_in(formula_variables()), token.text));
    if (variable != formula_variables().end())
      return {token.text, dimensions_of(variable->second), false, false, false};
    return {token.text, {Dimension()}, true, false, folded(token.text) == "pi"};
  }

  Term call(const std::string &function)
  {
    std::vector<Term> arguments;
    while (!take({")"})) {
      if (!arguments.empty())
        expect(",");
      arguments.push_back(choice());
    }

    const std::string name = folded(function);
    const bool keeps_dimension = name == "abs" || name == "min" || name == "max" || name == "sum" ||
                                 name == "avg" || name == "atan2" || name == "sign";
    Term term;
    if (name == "if" && arguments.size() == 3)
      term = chosen(arguments[0], ", ", alike(arguments[1], ", ", arguments[2]));
    else if (name == "pow" && arguments.size() == 2)
      term = power(arguments[0], ", ", arguments[1]);
    else if (name == "sqrt" && arguments.size() == 1)
      term = raised(arguments[0], 0.5);
    else
      for (std::size_t k = 0; k < arguments.size(); ++k) {
        const Term one = keeps_dimension ? arguments[k] : argument_of(function, arguments[k]);
        term = k == 0 ? one : alike(term, ", ", one);
      }
    if (name == "atan2" || name == "sign")
      term = pure(term);
    term.text = function + "(" + term.text + ")";
    term.is_constant = term.is_constant && name.rfind("rand", 0) != 0;
    return term;
  }

  /// Whether a '*' or a '/' comes next that joins another unit to the last, as in 'km/s'.
  bool unit_goes_on() const
  {
    const std::string &word = next(1).text;
    if ((next().text != "*" && next().text != "/") || !next(1).is_word() || next(2).text == "(")
      return false;

    // A word that means nothing else is taken for a unit, so that a misspelt one is refused as
    // such.
    const std::vector<std::string> &tracers = resolver.tracers;
    if (next().follows_blank || unit_named(word) == nullptr)
      return resolver.definition_named(word).empty() && !find_name(word, tracers) &&
             !find_name(word, names_in(formula_variables())) && folded(word) != "pi";
    if (resolver.definitions.count(word) > 0 ||
        std::count(tracers.begin(), tracers.end(), word) > 0)
      fail("has " + in_quotes(word) +
           ", which is both a unit and a name of yours; put blanks around the '" + next().text +
           "' to mean the name, or rename it");
    return true;
  }

  /// An operand and the unit that follows it make one value.
  Term with_unit(Term term)
  {
    if (!next().is_word())
      return term;

    double size = 1;
    Dimension dimension;
    while (next().is_word() || unit_goes_on()) {
      double power = take({"*", "/"}) == "/" ? -1 : 1;
      const NamedUnit *const unit = unit_named(next().text);
      if (unit == nullptr) {
        std::vector<std::string> names;
        for (const NamedUnit &known : named_units())
          names.push_back(known.name);
        fail("has " + in_quotes(next().text) + " where an operator or a unit must stand" +
             "; the units are " + join(names, ", "));
      }
      ++at;
      if (next().text == "-" && !next().follows_blank && next(1).text.size() == 1 &&
          next(1).is_number() && !next(2).is_word())
        fail("has " + in_quotes(unit->name + "-" + next(1).text) +
             "; write a power with '^', or put blanks around a minus");
      if (take({"^"})) {
        const std::string sign = take({"+", "-"}).value_or("");
        const Term exponent = argument_of("^", operand());
        if (!exponent.is_constant)
          fail("raises a unit to a power that is not constant");
        power *= value_of_constant(sign + exponent.text);
      }
      size *= std::pow(unit->in_cgs / resolver.units.of(unit->dimension), power);
      dimension = dimension * unit->dimension.to_the(power);
    }

    if (!term.fits_all)
      fail("gives a unit to " + term.dimensions[0].text() + ", which has one already");
    const std::string text = term.text + " * " + to_exact_text(size);
    return settled({"(" + (term.is_constant ? as_number(text) : text) + ")",
                    {dimension},
                    false,
                    true,
                    term.is_constant},
                   false);
  }

  FormulaResolver &resolver;
  std::string formula;
  std::vector<FormulaToken> tokens;
  std::size_t at = 0;
  unsigned int depth = 0;
};

FormulaResolver::FormulaResolver(const Units &units, std::map<std::string, std::string> definitions,
                                 std::vector<std::string> tracers)
    : units(units), definitions(std::move(definitions)), tracers(std::move(tracers))
{}

std::string FormulaResolver::resolve(const std::string &formula, const Measure measure)
{
  Parser parser(*this, formula);
  if (measure == Measure::label || !parser.has_work())
    return formula;

  const Term term = parser.whole();
  const Dimensions needed = dimensions_of(measure);
  if (term.has_unit && !term.fits_all && !needed.empty() &&
      common_dimensions(term.dimensions, needed).empty())
    throw InputError("needs " + needed[0].text() + ", but " + in_quotes(formula) + " is " +
                     term.dimensions[0].text());
  return term.text;
}

void FormulaResolver::check_definition(const std::string &name)
{
  const std::vector<FormulaToken> tokens = tokens_of(name);
  if (tokens.size() != 2 || !tokens[0].is_word())
    throw InputError("a name must begin with a letter, and have only letters, digits and '_'");
  if (name == "pi" || formula_variables().count(name) > 0)
    throw InputError("formulas have that name already");
  if (find_name(name, tracers))
    throw InputError("a tracer has that name already");
  definition(name);
}

std::string FormulaResolver::definition_named(const std::string &word) const
{
  if (definitions.count(word) > 0)
    return word;
  if (folded(word) == "pi" || find_name(word, names_in(formula_variables())))
    return {};
  const std::string name = spelled_as_in(names_in(definitions), word);
  return definitions.count(name) > 0 ? name : "";
}

const FormulaResolver::Term &FormulaResolver::definition(const std::string &name)
{
  if (resolved.count(name) == 0) {
    const bool is_circular = std::count(pending.begin(), pending.end(), name) > 0;
    pending.push_back(name);
    if (is_circular)
      throw InputError("the definitions go round in a circle: " + join(pending, ", "));
    if (pending.size() > deepest_input_nesting)
      throw InputError("the definitions are nested too deeply");
    Term term = Parser(*this, definitions.at(name)).whole();
    term.text = "(" + term.text + ")";
    resolved[name] = term;
    pending.pop_back();
  }
  return resolved.at(name);
}
} // namespace wform
