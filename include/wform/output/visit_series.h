#pragma once

#include <wform/output/series_file.h>

#include <optional>
#include <vector>

namespace wform
{
/// Lists the VTU snapshots of a series for VisIt, which takes all to have the same number of
/// pieces. That number changes with the mesh and the ranks, so an empty piece fills the gaps. For
/// the root; the calls throw a RunError.
class VisitSeries
{
public:
  /// `name` is that of the series, and of its folder in `directory`.
  VisitSeries(std::filesystem::path directory, std::string name)
      : directory(std::move(directory)), name(std::move(name))
  {}

  /// Lists these snapshots alone. Their names are relative to the directory.
  void reset(const std::vector<std::string> &snapshots);

  void add(const std::string &snapshot);

private:
  std::vector<std::string> pieces_of(const std::string &snapshot) const;
  std::string entry(const std::vector<std::string> &pieces) const;
  void rewrite();

  std::filesystem::path directory;
  std::string name;

  /// By snapshot.
  std::vector<std::vector<std::string>> all_pieces;

  std::size_t n_blocks = 0;
  std::optional<SeriesFile> file;
};
} // namespace wform
