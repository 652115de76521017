#include <wform/base/errors.h>
#include <wform/output/output_file.h>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace wform
{
namespace
{
/// Returns the cause of a failure, or nothing.
std::string write_stream(const std::filesystem::path &file, const std::ios::openmode mode,
                         const Writer &write)
{
  errno = 0;
  std::ofstream out(file, std::ios::binary | mode);
  try {
    if (out)
      write(out);
  } catch (const std::exception &) {
    // deal.II throws when its stream fails; errno knows better why.
    if (out)
      throw;
  }
  out.close();
  return out ? "" : std::strerror(errno != 0 ? errno : EIO);
}

void check_written(const std::filesystem::path &file, const std::string &cause)
{
  if (!cause.empty())
    throw RunError("cannot write '" + file.string() + "': " + cause);
}
} // namespace

void write_file(const std::filesystem::path &file, const Writer &write)
{
  const std::filesystem::path draft = file.string() + ".part";
  std::string cause = write_stream(draft, std::ios::trunc, write);
  std::error_code error;
  if (cause.empty()) {
    std::filesystem::rename(draft, file, error);
    cause = error ? error.message() : "";
  }
  if (!cause.empty())
    std::filesystem::remove(draft, error);
  check_written(file, cause);
}

void append_to_file(const std::filesystem::path &file, const Writer &write)
{
  check_written(file, write_stream(file, std::ios::app, write));
}

void flush_to_disk(const std::filesystem::path &path)
{
  // Some file systems cannot flush a folder, and say so with EINVAL.
  const int descriptor = open(path.c_str(), O_RDONLY);
  const bool failed = descriptor < 0 || (fsync(descriptor) != 0 && errno != EINVAL);
  const std::string cause = failed ? std::strerror(errno) : "";
  if (descriptor >= 0)
    close(descriptor);
  check_written(path, cause);
}
} // namespace wform
