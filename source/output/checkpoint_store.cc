#include <wform/base/assertion.h>
#include <wform/base/errors.h>
#include <wform/base/text.h>
#include <wform/output/checkpoint_store.h>
#include <wform/output/output_file.h>

#include <algorithm>

namespace wform
{
namespace
{
namespace fs = std::filesystem;

constexpr std::size_t step_digits = 12;

std::string part_name(const std::size_t part)
{
  return "cells-" + std::to_string(part);
}

/// Runs file operations on the root, and reports their failure on all ranks.
void manage_files(const Communicator &communicator, const std::function<void()> &work)
{
  communicator.on_root([&] {
    try {
      work();
    } catch (const fs::filesystem_error &error) {
      throw RunError("cannot write '" + error.path1().string() + "': " + error.code().message());
    }
  });
}
} // namespace

CheckpointStore::CheckpointStore(const fs::path &output_directory, const unsigned int n_kept,
                                 const Communicator &communicator)
    : folder(output_directory / "checkpoints"), n_kept(n_kept), communicator(communicator)
{}

std::vector<std::string> CheckpointStore::names() const
{
  std::vector<std::string> result;
  std::error_code missing;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder, missing)) {
    const std::string name = entry.path().filename().string();
    if (name.size() == 5 + step_digits && name.rfind("step-", 0) == 0)
      result.push_back(name);
  }
  std::sort(result.begin(), result.end());
  return result;
}

std::vector<std::string> CheckpointStore::shared_names() const
{
  return split(communicator.first_text(communicator.is_root() ? join(names(), ",") : ""), ',');
}

bool CheckpointStore::is_empty() const
{
  return shared_names().empty();
}

void CheckpointStore::write(const std::size_t step, Checkpoint checkpoint) const
{
  const fs::path draft = folder / "draft";
  manage_files(communicator, [&] {
    fs::remove_all(draft);
    fs::create_directories(draft);
  });

  try {
    std::vector<double> checksums(communicator.size());
    communicator.together([&] {
      checksums[communicator.rank()] =
          write_checked(draft / part_name(communicator.rank()), to_bytes(checkpoint.cells));
    });
    checksums = communicator.sum(checksums);
    checkpoint.manifest.parts.assign(checksums.begin(), checksums.end());

    const std::string number = std::to_string(step);
    WFORM_ASSERT(number.size() <= step_digits, "the names sort as the steps do");
    manage_files(communicator, [&] {
      write_checked(draft / "manifest", to_bytes(checkpoint.manifest));
      publish(draft, "step-" + std::string(step_digits - number.size(), '0') + number);
    });
  } catch (const RunError &) {
    // On a full disk, this makes room for the summary.
    std::error_code ignored;
    if (communicator.is_root())
      fs::remove_all(draft, ignored);
    throw;
  }
}

void CheckpointStore::publish(const fs::path &draft, const std::string &name) const
{
  // Any from this step on is one that the resumed run found damaged.
  for (const std::string &other : names())
    if (other >= name) {
      fs::remove_all(folder / ("damaged-" + other));
      fs::rename(folder / other, folder / ("damaged-" + other));
    }

  flush_to_disk(draft);
  fs::rename(draft, folder / name);
  flush_to_disk(folder);

  // An old one leaves the list before it is taken apart.
  const std::vector<std::string> all = names();
  for (std::size_t i = 0; i + n_kept < all.size(); ++i) {
    fs::rename(folder / all[i], draft);
    fs::remove_all(draft);
  }
}

Checkpoint CheckpointStore::read(const fs::path &checkpoint) const
{
  Checkpoint result;
  communicator.together([&] {
    result.manifest = from_bytes<Manifest>(read_checked(checkpoint / "manifest").first);
    for (std::size_t part = communicator.rank(); part < result.manifest.parts.size();
         part += communicator.size()) {
      const auto [bytes, checksum] = read_checked(checkpoint / part_name(part));
      if (checksum != result.manifest.parts[part])
        throw RunError("'" + (checkpoint / part_name(part)).string() +
                       "' is from another checkpoint");
      for (StoredCell &cell : from_bytes<std::vector<StoredCell>>(bytes))
        result.cells.push_back(std::move(cell));
    }
  });
  return result;
}

Checkpoint CheckpointStore::read_newest(const Tell &warn) const
{
  const std::vector<std::string> all = shared_names();
  for (auto name = all.rbegin(); name != all.rend(); ++name)
    try {
      return read(folder / *name);
    } catch (const RunError &error) {
      warn("the checkpoint " + *name + " is damaged: " + error.what());
    }
  throw InputError("--resume: there is no " + std::string(all.empty() ? "" : "whole ") +
                   "checkpoint in '" + folder.string() + "'");
}
} // namespace wform
