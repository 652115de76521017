#include <wform/mesh/family_data.h>

#include <algorithm>

namespace wform
{
void fetch_data(const Communicator &ranks, const std::vector<double> &data, const std::size_t width,
                const std::vector<Origin> &origins, std::vector<Family> &families)
{
  // p4est keeps the order of the cells, so those that come from one rank are one run of its cells.
  // A run is asked for by its first cell and its end.
  std::vector<std::vector<unsigned int>> runs(ranks.size());
  for (const auto &[rank, first, count] : origins)
    if (rank != ranks.rank()) {
      std::vector<unsigned int> &run = runs[rank];
      run.resize(2, first);
      run = {std::min(run[0], first), std::max(run[1], first + count)};
    }
  const std::vector<std::vector<unsigned int>> asked = ranks.all_to_all(runs);

  std::vector<std::vector<double>> answers(ranks.size());
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    if (const std::vector<unsigned int> &run = asked[rank]; !run.empty()) {
      WFORM_ASSERT(run[1] * width <= data.size(), "the cells were this rank's");
      answers[rank].assign(data.data() + run[0] * width, data.data() + run[1] * width);
    }
  answers = ranks.all_to_all(std::move(answers));

  for (std::size_t i = 0; i < origins.size(); ++i) {
    const auto [rank, first, count] = origins[i];
    const double *const start = rank == ranks.rank()
                                    ? data.data() + first * width
                                    : answers[rank].data() + (first - runs[rank][0]) * width;
    families[i].data.assign(start, start + count * width);
  }
}
} // namespace wform
