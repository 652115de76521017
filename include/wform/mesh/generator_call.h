#pragma once

#include <wform/base/parameters.h>

namespace wform
{
/// The name and the arguments of one of deal.II's generators.
///
/// The release library does not check arguments, and reads past the end of a list that is too
/// short. So those of the generators that are known here are checked first.
class GeneratorCall
{
public:
  /// Throws an InputError if the arguments do not fit the generator.
  GeneratorCall(const Entry &name, const Entry &arguments, unsigned int dimension);

  const std::string &name() const { return generator; }

  /// As deal.II reads them, with formulas worked out.
  std::string arguments() const;

  /// The numbers in one argument.
  const std::vector<double> &operator[](const std::size_t i) const { return values[i]; }

  /// Throws an InputError for a call that deal.II has refused.
  [[noreturn]] void reject(const std::string &cause) const;

  /// About how many cells it gives at the least, from the counts among the arguments.
  double least_cells() const;

private:
  void read_argument(const std::string &description, std::string &text);

  /// The limits of single generators, beyond which they hang or fail.
  void check_limits() const;

  Entry name_entry;
  Entry arguments_entry;
  unsigned int dimension;
  std::string generator;
  std::vector<std::string> texts;
  std::vector<std::vector<double>> values;
};
} // namespace wform
