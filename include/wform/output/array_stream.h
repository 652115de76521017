#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace wform
{
/// Fills a range of bytes in a file that exists, through a buffer. Other processes may fill other
/// ranges meanwhile. Throws a RunError that names the file and the cause.
class ArrayStream
{
public:
  ArrayStream(std::filesystem::path file, std::uint64_t start);

  template <class Value>
  void add(const Value &value)
  {
    buffer.append(reinterpret_cast<const char *>(&value), sizeof(value));
    if (buffer.size() >= buffer_size)
      flush();
  }

  /// Must follow the last add().
  void flush();

private:
  static constexpr std::size_t buffer_size = 1 << 20;

  std::filesystem::path file;
  std::uint64_t position;
  std::string buffer;
};
} // namespace wform
