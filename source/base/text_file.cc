#include <wform/base/errors.h>
#include <wform/base/text_file.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

namespace wform
{
namespace
{
std::string from_utf16(const std::string &bytes, const bool big_endian)
{
  std::u16string units;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2) {
    const auto first = static_cast<unsigned char>(bytes[i]);
    const auto second = static_cast<unsigned char>(bytes[i + 1]);
    units += static_cast<char16_t>(big_endian ? first * 256 + second : second * 256 + first);
  }
  return boost::locale::conv::utf_to_utf<char>(units);
}
} // namespace

std::string read_bytes(const std::filesystem::path &file)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw InputError("cannot read '" + file.string() + "': it is a directory");
  std::ifstream in(file, std::ios::binary);
  if (!in)
    throw InputError("cannot read '" + file.string() + "': " + std::strerror(errno));
  std::ostringstream bytes;
  bytes << in.rdbuf();
  return bytes.str();
}

std::string decode_text(std::string bytes)
{
  const auto starts_with = [&](const char *mark) { return bytes.rfind(mark, 0) == 0; };
  if (starts_with("\xEF\xBB\xBF"))
    bytes.erase(0, 3);
  else if (starts_with("\xFF\xFE") || starts_with("\xFE\xFF"))
    bytes = from_utf16(bytes, starts_with("\xFE\xFF"));

  boost::replace_all(bytes, "\r\n", "\n");
  std::replace(bytes.begin(), bytes.end(), '\r', '\n');
  return bytes;
}
} // namespace wform
