#include <wform/base/errors.h>
#include <wform/base/expression.h>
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
    throw InputError("'" + formula + "' has a comma outside parentheses; decimals need a point");

  std::vector<std::string> names = variables;
  while (names.size() < 4)
    names.push_back("unused_" + std::to_string(names.size()));

  // deal.II lets & and | stand in names, so "x>0&&y>0" would look for a variable "&y".
  std::string spaced = formula;
  boost::replace_all(spaced, "&&", " && ");
  boost::replace_all(spaced, "||", " || ");

  const QuietErrorStream quiet;
  try {
    parser->function.initialize(join(names, ","), spaced, {{"pi", pi}}, true);
    (*this)({0, 0, 0}); // Parsing waits for the first evaluation.
  } catch (const dealii::ExceptionBase &error) {
    throw InputError("cannot read '" + formula + "': " + complaint(error));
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
  return std::find(words.begin(), words.end(), variable) != words.end();
}
} // namespace wform
