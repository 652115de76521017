#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace wform
{
/// Keeps other runs out of a directory while it lives. The system frees it if the process dies.
class DirectoryLock
{
public:
  /// Makes the directory. Throws an InputError if it cannot, or if another run holds it.
  explicit DirectoryLock(const std::filesystem::path &directory);
  ~DirectoryLock();

  DirectoryLock(const DirectoryLock &) = delete;
  DirectoryLock &operator=(const DirectoryLock &) = delete;

private:
  std::filesystem::path file;
  int descriptor = -1;
};

/// Takes a line for the user.
using Tell = std::function<void(const std::string &)>;

/// Moves the results and the checkpoints of an earlier run out of the way of a fresh one, and tells
/// where to. Of those that were moved before, it keeps the `n_kept` newest and the largest. Throws
/// an InputError.
void set_results_aside(const std::filesystem::path &directory, unsigned int n_kept,
                       const Tell &tell);
} // namespace wform
