#include <wform/output/visit_series.h>
#include <wform/output/vtu_snapshot.h>

namespace wform
{
std::vector<std::string> VisitSeries::pieces_of(const std::string &snapshot) const
{
  std::filesystem::path path = snapshot;
  if (path.extension() == ".vtu")
    return {snapshot};
  path.replace_extension();
  std::vector<std::string> pieces;
  for (std::error_code ignored;;) {
    std::string next = name_of_piece(path.string(), pieces.size());
    if (!std::filesystem::exists(directory / next, ignored))
      return pieces;
    pieces.push_back(std::move(next));
  }
}

std::string VisitSeries::entry(const std::vector<std::string> &pieces) const
{
  const std::string empty = name + "/empty.vtu";
  if (std::error_code ignored;
      pieces.size() < n_blocks && !std::filesystem::exists(directory / empty, ignored))
    write_empty_piece(directory / empty);
  std::string lines;
  for (std::size_t k = 0; k < n_blocks; ++k)
    lines += (k < pieces.size() ? pieces[k] : empty) + "\n";
  return lines;
}

void VisitSeries::rewrite()
{
  n_blocks = 0;
  for (const std::vector<std::string> &pieces : all_pieces)
    n_blocks = std::max(n_blocks, pieces.size());
  std::string entries;
  for (const std::vector<std::string> &pieces : all_pieces)
    entries += entry(pieces);
  file.emplace(directory / (name + ".visit"), "!NBLOCKS " + std::to_string(n_blocks) + "\n", "");
  file->reset(entries);
}

void VisitSeries::reset(const std::vector<std::string> &snapshots)
{
  all_pieces.clear();
  for (const std::string &snapshot : snapshots)
    if (std::vector<std::string> pieces = pieces_of(snapshot); !pieces.empty())
      all_pieces.push_back(std::move(pieces));
  rewrite();
}

void VisitSeries::add(const std::string &snapshot)
{
  all_pieces.push_back(pieces_of(snapshot));
  if (file && all_pieces.back().size() <= n_blocks)
    file->add(entry(all_pieces.back()));
  else
    rewrite();
}
} // namespace wform
