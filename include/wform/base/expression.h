#pragma once

#include <wform/base/vector.h>

#include <memory>
#include <string>
#include <vector>

namespace wform
{
/// A user's formula, in the syntax of deal.II's FunctionParser, with the constant `pi`. Letter case
/// does not matter, and an exponent may have Fortran's `d`.
class Expression
{
public:
  /// Throws an InputError if the formula does not parse. Only a FormulaProgram can set the
  /// variables after the fourth; here each has the value stand_in().
  explicit Expression(const std::string &formula,
                      const std::vector<std::string> &variables = {"x", "y", "z", "t"});

  /// The value, with the first three variables set to `x` and the fourth to `t`.
  double operator()(const Point &x, double t = 0) const;

  const std::string &text() const { return formula; }

  /// The formula as the parser gets it.
  const std::string &normal_text() const;

  /// Four at least, with names made up for those that were left out.
  const std::vector<std::string> &variables() const;

  static double stand_in(const std::size_t variable) { return 0.37 + 0.11 * variable; }

private:
  struct Parser;
  std::shared_ptr<Parser> parser;
  std::string formula;
};

/// Replaces the characters that come with a formula that is pasted from a paper.
std::string in_plain_characters(std::string formula);

bool mentions(const std::string &formula, const std::string &variable);
} // namespace wform
