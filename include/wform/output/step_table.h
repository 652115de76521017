#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace wform
{
/// A CSV file that grows with a run. Its first column is the step. For the root.
class StepTable
{
public:
  using Row = std::vector<std::pair<std::string, double>>;

  /// A resumed run keeps the rows before `resumed_step`, and a fresh one none.
  StepTable(std::filesystem::path file, std::optional<std::size_t> resumed_step);

  /// All rows have the same columns.
  void append(const std::vector<Row> &rows);

private:
  /// The lines of the existing file that stay, in the given columns.
  std::vector<std::string> kept_lines(const std::vector<std::string> &columns) const;

  std::filesystem::path file;
  std::optional<std::size_t> resumed_step;
  bool is_open = false;
};
} // namespace wform
