#pragma once

#include <wform/base/errors.h>
#include <wform/base/text_file.h>

namespace wform
{
/// The bytes of a file. One of more than `most` is refused, unread if its size is known. `kind` is
/// what it should be, such as "a table".
inline std::string read_limited(const std::filesystem::path &file, const std::size_t most,
                                const std::string &kind)
{
  std::error_code unknown;
  if (std::filesystem::file_size(file, unknown) <= most || unknown)
    if (std::string bytes = read_bytes(file, most + 1); bytes.size() <= most)
      return bytes;
  throw InputError("it is too large: the limit for " + kind + " is " + std::to_string(most >> 20) +
                   " MiB");
}
} // namespace wform
