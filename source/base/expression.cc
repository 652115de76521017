#include <wform/base/errors.h>
#include <wform/base/expression.h>
#include <wform/base/names.h>
#include <wform/base/text.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/point.h>

#include <boost/algorithm/string.hpp>

#include <iostream>
#include <sstream>

namespace wform
{
namespace
{
/// FunctionParser prints its complaints as well as throwing them. This holds the prints back.
class QuietErrorStream
{
public:
  QuietErrorStream() : previous(std::cerr.rdbuf(sink.rdbuf())) {}
  QuietErrorStream(const QuietErrorStream &) = delete;
  QuietErrorStream &operator=(const QuietErrorStream &) = delete;
  ~QuietErrorStream() { std::cerr.rdbuf(previous); }

private:
  std::ostringstream sink;
  std::streambuf *previous;
};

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
  // deal.II lets & and | stand in names, so "x>0&&y>0" would look for a variable "&y". The others
  // come with text that is pasted from a paper.
  for (const auto &[typed, meant] : {std::pair{"&&", " && "},
                                     {"||", " || "},
                                     {"\u00A0", " "},
                                     {"\u2212", "-"},
                                     {"\u03C0", "pi"}})
    boost::replace_all(formula, typed, meant);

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
} // namespace

struct Expression::Parser
{
  dealii::FunctionParser<3> function;
};

Expression::Expression(const std::string &formula, const std::vector<std::string> &variables)
    : parser(std::make_shared<Parser>()), formula(formula)
{
  // muParser would take the last of several values, and so read "1,5" as 5.
  if (split(formula, ',').size() > 1)
    throw InputError(in_quotes(formula) +
                     " has a comma outside parentheses; decimals need a point");

  std::vector<std::string> names = variables;
  while (names.size() < 4)
    names.push_back("unused_" + std::to_string(names.size()));

  const QuietErrorStream quiet;
  try {
    parser->function.initialize(join(names, ","), in_parser_spelling(formula, variables),
                                {{"pi", pi}}, true);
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

bool mentions(const std::string &formula, const std::string &variable)
{
  std::vector<std::string> words;
  boost::split(words, formula, !boost::is_alnum() && !boost::is_any_of("_"));
  return find_name(variable, words).has_value();
}
} // namespace wform
