#pragma once

// The cells of one line of a table, as spreadsheets and Fortran programs write them.

#include <string>
#include <string_view>
#include <vector>

namespace wform
{
using TableCells = std::vector<std::string_view>;

/// A space stands for any run of spaces and tabs.
constexpr std::string_view cell_separators = ";,| \t";

/// Whether the first mark on the line is #, !, % or //.
bool is_comment_line(std::string_view line);

/// The cells lose their quotes and outer blanks. A # or ! after a blank ends the line.
TableCells split_cells(std::string_view line, char separator);

/// The number of cells up to the last that is not empty.
std::size_t count_filled(const TableCells &cells);

/// The names on a line that may be a header, even in a comment. They lose numbering, as in
/// "[2]=rho".
std::vector<std::string> header_names(std::string_view line, char separator);
} // namespace wform
