#include <wform/base/text.h>

#include <charconv>
#include <sstream>

namespace wform
{
std::string to_text(const double value, const int digits)
{
  std::array<char, 40> buffer{};
  const auto end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                 std::chars_format::general, digits);
  return {buffer.data(), end.ptr};
}

std::string to_exact_text(const double value)
{
  return to_text(value, 17);
}

std::string to_text(const Point &point)
{
  return "(" + to_text(point[0]) + ", " + to_text(point[1]) + ", " + to_text(point[2]) + ")";
}

std::vector<std::string> split(const std::string &text, const char separator)
{
  if (on_one_line(text).empty())
    return {};

  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == separator && depth <= 0)
      parts.emplace_back();
    else
      parts.back() += c;
  }
  for (std::string &part : parts)
    part = on_one_line(part);
  return parts;
}

std::string join(const std::vector<std::string> &parts, const std::string &separator)
{
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i)
    text += (i > 0 ? separator : "") + parts[i];
  return text;
}

std::string trimmed(const std::string &text)
{
  const char *const blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

std::string on_one_line(const std::string &text)
{
  std::istringstream in(text);
  std::vector<std::string> words;
  for (std::string word; in >> word;)
    words.push_back(word);
  return join(words, " ");
}
} // namespace wform
