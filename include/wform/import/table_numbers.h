#pragma once

// Numbers as spreadsheets and Fortran programs write them.

#include <optional>
#include <string>
#include <string_view>

namespace wform
{
struct CellNumber
{
  /// It need not be finite.
  double value;

  /// The decimal mark that the cell shows or implies, or 0.
  char mark = 0;

  /// Whether that mark may separate thousands instead, as in 1,250 and 1.250.
  bool is_ambiguous = false;
};

/// Takes a decimal point or comma, separators of thousands, and the exponents of Fortran: 1.5D-3
/// and 1.5-300.
std::optional<CellNumber> cell_number(std::string_view cell);

/// Finds the decimal mark of a table from the cells that leave no doubt.
class DecimalMark
{
public:
  /// Throws an InputError if the cell has the other mark than one before.
  void see(const CellNumber &number, std::string_view cell, unsigned int line);

  /// Once all are seen: whether an ambiguous `mark` separates thousands. A point does so only
  /// beside decimal commas. Throws an InputError if nothing tells of a comma.
  bool separates_thousands(char mark) const;

private:
  char known = 0;

  /// Where the first of each kind is, for messages.
  std::string witness;
  std::string doubtful_comma;
};
} // namespace wform
