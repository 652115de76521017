#pragma once

#include <wform/base/communicator.h>
#include <wform/output/checkpoint_format.h>
#include <wform/output/output_directory.h>

namespace wform
{
struct Checkpoint
{
  Manifest manifest;

  /// Some of the cells. Together, the ranks have each one once.
  std::vector<StoredCell> cells;
};

/// The folder `checkpoints` of a run. All ranks make each call, and all throw together.
class CheckpointStore
{
public:
  CheckpointStore(const std::filesystem::path &output_directory, unsigned int n_kept,
                  const Communicator &communicator);

  bool is_empty() const;

  /// A checkpoint appears whole or not at all. Only then are old ones removed. Throws a RunError.
  void write(std::size_t step, Checkpoint checkpoint) const;

  /// The newest that is whole. `warn` hears of each damaged one. Throws an InputError if none is.
  Checkpoint read_newest(const Tell &warn) const;

private:
  /// The names of the complete checkpoints, oldest first. For the root.
  std::vector<std::string> names() const;

  /// The same on all ranks.
  std::vector<std::string> shared_names() const;

  /// For the root.
  void publish(const std::filesystem::path &draft, const std::string &name) const;

  Checkpoint read(const std::filesystem::path &checkpoint) const;

  std::filesystem::path folder;
  unsigned int n_kept;
  Communicator communicator;
};
} // namespace wform
