#include <wform/mesh/family_data.h>

#include <cstring>
#include <limits>

namespace wform
{
void fetch_data(const Communicator &ranks, const std::vector<double> &data, const std::size_t width,
                const std::vector<Origin> &origins, std::vector<Family> &families)
{
  // p4est keeps the order of the cells, so those that come from one rank are one run of its cells.
  struct Run
  {
    unsigned int first = std::numeric_limits<unsigned int>::max();
    unsigned int end = 0;
  };
  std::vector<Run> runs(ranks.size());
  for (const auto &[rank, first, count] : origins)
    runs[rank] = {std::min(runs[rank].first, first), std::max(runs[rank].end, first + count)};

  std::vector<std::string> messages(ranks.size());
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    if (rank != ranks.rank() && runs[rank].end > 0)
      messages[rank].assign(reinterpret_cast<const char *>(&runs[rank]), sizeof(Run));
  messages = ranks.all_to_all(messages);

  const std::size_t size = width * sizeof(double);
  const auto *const own = reinterpret_cast<const char *>(data.data());
  for (std::string &message : messages)
    if (!message.empty()) {
      Run asked;
      std::memcpy(&asked, message.data(), sizeof(Run));
      WFORM_ASSERT(asked.end * width <= data.size(), "the cells were this rank's");
      message.assign(own + asked.first * size, (asked.end - asked.first) * size);
    }
  messages = ranks.all_to_all(messages);

  for (std::size_t i = 0; i < origins.size(); ++i) {
    const auto [rank, first, count] = origins[i];
    families[i].data.resize(count * width);
    std::memcpy(families[i].data.data(),
                rank == ranks.rank() ? own + first * size
                                     : &messages[rank][(first - runs[rank].first) * size],
                count * size);
  }
}
} // namespace wform
