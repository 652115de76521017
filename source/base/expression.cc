#include <wform/base/errors.h>
#include <wform/base/expression.h>
#include <wform/base/names.h>
#include <wform/base/text.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/point.h>

#include <boost/algorithm/string.hpp>
#include <boost/io/ios_state.hpp>

#include <iostream>
#include <regex>
#include <sstream>

namespace wform
{
namespace
{
/// muParser's own words, out of deal.II's exception.
std::string complaint(const dealii::ExceptionBase &error)
{
  std::ostringstream info;
  error.print_info(info);
  const std::string text = on_one_line(info.str());
  const std::string marker = "The parser said: ";
  const std::size_t start = text.find(marker);
  return start == std::string::npos ? text : text.substr(start + marker.size());
}

/// The formula as muParser wants it: each name in its own letter case, and `e` in exponents.
std::string in_parser_spelling(std::string formula, const std::vector<std::string> &variables)
{
  // deal.II lets & and | stand in names, so "x>0&&y>0" would look for a variable "&y".
  formula = in_plain_characters(formula);
  boost::replace_all(formula, "&&", " && ");
  boost::replace_all(formula, "||", " || ");

  const auto is_in_word = boost::is_alnum(std::locale::classic()) || boost::is_any_of("_.");
  std::string result;
  for (auto at = formula.begin(); at != formula.end();) {
    const auto end = std::find_if_not(at, formula.end(), is_in_word);
    if (end == at) {
      result += *at++;
      continue;
    }
    const std::string word(at, end);
    std::string lower = folded(word);
    const std::size_t letter = lower.find_first_not_of("0123456789.");
    if (letter > 0 && letter != std::string::npos && lower[letter] == 'd')
      lower[letter] = 'e';
    const std::optional<std::size_t> variable = find_name(word, variables);
    result += variable ? variables[*variable] : lower;
    at = end;
  }
  return on_one_line(result);
}

/// muParser takes both of these, and means something else by them.
void check_comparisons(const std::string &formula)
{
  // By depth of parentheses: whether the operand at hand is already the result of a comparison.
  std::vector<bool> has_compared{false};
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const char c = formula[i];
    const bool has_equals = formula[i + 1] == '=';
    if (c == '=' && !has_equals)
      throw InputError(in_quotes(formula) + " has a single '='; to compare, write '=='");
    if (c == '<' || c == '>' || ((c == '=' || c == '!') && has_equals)) {
      if (has_compared.back())
        throw InputError(in_quotes(formula) +
                         " chains two comparisons; for 'a < x < b', write 'a < x && x < b'");
      has_compared.back() = true;
      i += has_equals ? 1 : 0;
    } else if (c == '(')
      has_compared.push_back(false);
    else if (c == ')' && has_compared.size() > 1)
      has_compared.pop_back();
    else if (std::string_view(",&|?:").find(c) != std::string_view::npos)
      has_compared.back() = false;
  }
}

/// Replaces rand() and rand_seed(n) by a hash of the seed and the place, from 0 to 1. deal.II's own
/// draw in the order of the calls, which depends on the ranks, and in 9.4 always give one number.
std::string with_hashed_noise(std::string formula, const std::vector<std::string> &coordinates)
{
  // Logarithms make it as rough in any unit of length, and a triangle wave of a large phase is
  // uniform. The factors are arbitrary, but large enough to part points 1e-8 apart. To change one
  // changes every seeded run.
  std::string phase;
  const std::array<std::string, 3> factors{"110017", "170003", "230047"};
  for (std::size_t d = 0; d < factors.size(); ++d)
    phase += factors[d] + "*(log(abs(" + coordinates[d] + ")+1e-300)+(" + coordinates[d] + "<0))+";

  if (formula.find("rand") == std::string::npos)
    return formula;

  // std::regex recurses for each letter that a repeat matches, so its patterns have none.
  const auto are_spaces = [](const unsigned char a, const unsigned char b) {
    return std::isspace(a) != 0 && std::isspace(b) != 0;
  };
  formula.erase(std::unique(formula.begin(), formula.end(), are_spaces), formula.end());
  formula = std::regex_replace(formula, std::regex(R"(\brand\s?\(\s?\))"), "rand_seed(0)");
  const std::regex opening(R"(\brand_seed\s?\()");
  for (std::smatch call; std::regex_search(formula, call, opening);) {
    const std::size_t start = call.position();
    const std::size_t seed = start + call.length();
    std::size_t end = seed;
    for (int depth = 1; end < formula.size() && depth > 0; ++end)
      depth += static_cast<int>(formula[end] == '(') - static_cast<int>(formula[end] == ')');
    formula.replace(start, end - start,
                    "(acos(cos(1e4*cos(" + phase + "0.7*(" + formula.substr(seed, end - seed) +
                        ")))/pi)");
  }
  return formula;
}
} // namespace

struct Expression::Parser
{
  dealii::FunctionParser<3> function;
  std::string text;
  std::vector<std::string> names;
};

Expression::Expression(const std::string &formula, const std::vector<std::string> &variables)
    : parser(std::make_shared<Parser>()), formula(formula)
{
  // muParser would take the last of several values, and so read "1,5" as 5.
  if (split(formula, ',').size() > 1)
    throw InputError(in_quotes(formula) +
                     " has a comma outside parentheses; decimals need a point");

  check_comparisons(formula);

  std::vector<std::string> &names = parser->names = variables;
  while (names.size() < 4)
    names.push_back("unused_" + std::to_string(names.size()));

  // FunctionParser prints its complaints as well as throwing them. This holds the prints back.
  std::ostringstream sink;
  const boost::io::ios_rdbuf_saver quiet(std::cerr, sink.rdbuf());
  try {
    parser->text = with_hashed_noise(in_parser_spelling(formula, variables), names);
    std::map<std::string, double> constants{{"pi", pi}};
    for (std::size_t k = 4; k < names.size(); ++k)
      constants[names[k]] = stand_in(k);
    parser->function.initialize(join({names.begin(), names.begin() + 4}, ","), parser->text,
                                constants, true);
    (*this)({0, 0, 0}); // Parsing waits for the first evaluation.
  } catch (const dealii::ExceptionBase &error) {
    throw InputError("cannot read " + in_quotes(formula) + ": " + complaint(error) +
                     decimal_comma_hint(formula));
  }
}

double Expression::operator()(const Point &x, const double t) const
{
  parser->function.set_time(t);
  return parser->function.value(dealii::Point<3>(x[0], x[1], x[2]));
}

const std::string &Expression::normal_text() const
{
  return parser->text;
}

const std::vector<std::string> &Expression::variables() const
{
  return parser->names;
}

std::string in_plain_characters(std::string formula)
{
  for (const auto &[typed, meant] : {std::pair{"\u00A0", " "},
                                     {"\u2212", "-"},
                                     {"\u03C0", "pi"},
                                     {"\u207B\u00B9", "^-1"},
                                     {"\u207B\u00B2", "^-2"},
                                     {"\u207B\u00B3", "^-3"},
                                     {"\u00B2", "^2"},
                                     {"\u00B3", "^3"}})
    boost::replace_all(formula, typed, meant);
  return formula;
}

bool mentions(const std::string &formula, const std::string &variable)
{
  std::vector<std::string> words;
  boost::split(words, formula, !boost::is_alnum() && !boost::is_any_of("_"));
  return find_name(variable, words).has_value();
}
} // namespace wform
