#include <wform/mesh/family_data.h>

#include <algorithm>

namespace wform
{
std::vector<Family> fetch_families(const Communicator &ranks, const std::vector<double> &data,
                                   const std::size_t width,
                                   const std::vector<Succession> &successions)
{
  // p4est keeps the order of the cells, so those that come from one rank are one run of its cells.
  // A run is asked for by its first cell and its end.
  std::vector<std::vector<unsigned int>> runs(ranks.size());
  for (const Succession &succession : successions) {
    const auto [rank, first, count] = succession.origin;
    if (runs[rank].empty())
      runs[rank] = {first, first};
    runs[rank][0] = std::min(runs[rank][0], first);
    runs[rank][1] = std::max(runs[rank][1], first + count);
  }
  const std::vector<std::vector<unsigned int>> asked = ranks.all_to_all(runs);

  std::vector<std::vector<double>> answers(ranks.size());
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    if (const std::vector<unsigned int> &run = asked[rank]; !run.empty()) {
      WFORM_ASSERT(run[1] * width <= data.size(), "the cells were this rank's");
      answers[rank].assign(data.data() + run[0] * width, data.data() + run[1] * width);
    }
  const auto store = std::make_shared<const std::vector<std::vector<double>>>(
      ranks.all_to_all(std::move(answers)));

  std::vector<Family> families;
  families.reserve(successions.size());
  for (const auto &[origin, first, count] : successions) {
    const double *const start =
        (*store)[origin.rank].data() + (origin.first - runs[origin.rank][0]) * width;
    families.push_back({first, count, origin.count, {store, start}, width});
  }
  return families;
}
} // namespace wform
