#include <wform/base/errors.h>
#include <wform/output/array_stream.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace wform
{
ArrayStream::ArrayStream(std::filesystem::path file, const std::uint64_t start)
    : file(std::move(file)), position(start)
{}

void ArrayStream::flush()
{
  // With `in`, the file is not truncated.
  errno = 0;
  std::ofstream out(file, std::ios::binary | std::ios::in);
  out.seekp(position).write(buffer.data(), buffer.size());
  out.close();
  if (!out)
    throw RunError("cannot write '" + file.string() +
                   "': " + std::strerror(errno != 0 ? errno : EIO));
  position += buffer.size();
  buffer.clear();
}
} // namespace wform
