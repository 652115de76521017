#include <wform/schemes/cell_batches.h>

#include <optional>

namespace wform
{
void CellBatches::rebatch(const Kind &kind)
{
  batches.clear();
  ends.clear();
  places.resize(groups.cells().size());

  std::size_t next = 0;
  for (const StepGroups::Part &part : groups.parts()) {
    std::map<std::uint8_t, std::vector<unsigned int>> by_kind;
    for (; next < part.end_cell; ++next)
      by_kind[kind(groups.cells()[next])].push_back(groups.cells()[next]);

    std::optional<bool> open_kind;
    const auto add = [&](const std::uint8_t number, const std::vector<unsigned int> &cells) {
      for (const unsigned int cell : cells) {
        if (std::exchange(open_kind, number >= kept_apart) != (number >= kept_apart) ||
            batches.back().size == n_lanes) {
          batches.push_back({{}, 0, static_cast<std::uint8_t>(ends.size())});
          batches.back().cells.fill(cell);
        }
        CellBatch &batch = batches.back();
        places[cell] = (batches.size() - 1) * n_lanes + batch.size;
        batch.cells[batch.size++] = cell;
      }
    };
    if (chooser)
      for (auto &[number, cells] : by_kind)
        add(number, chooser(cells));
    for (const auto &[number, cells] : by_kind)
      add(number, cells);
    ends.push_back(batches.size());
  }
  batches.emplace_back();
}
} // namespace wform
