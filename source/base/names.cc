#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/base/text_file.h>

#include <algorithm>

namespace wform
{
namespace
{
/// The fewest letters to insert, drop, change or swap with a neighbour.
std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i)
    for (std::size_t j = 0; j <= b.size(); ++j) {
      d[i][j] = std::max(i, j);
      if (i > 0 && j > 0)
        d[i][j] = std::min(std::min(d[i - 1][j], d[i][j - 1]) + 1,
                           d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
    }
  return d[a.size()][b.size()];
}
} // namespace

std::string folded(const std::string &name)
{
  // The locale of a program that embeds wform must have no say in this.
  std::string result = on_one_line(to_utf8(name));
  for (char &c : result)
    if (c >= 'A' && c <= 'Z')
      c += 'a' - 'A';
  return result;
}

std::optional<std::size_t> find_name(const std::string &typed,
                                     const std::vector<std::string> &names)
{
  auto match = std::find(names.begin(), names.end(), typed);
  if (match == names.end())
    match = std::find_if(names.begin(), names.end(),
                         [key = folded(typed)](const auto &name) { return folded(name) == key; });
  return match == names.end() ? std::nullopt : std::optional<std::size_t>(match - names.begin());
}

std::string spelled_as_in(const std::vector<std::string> &names, const std::string &typed)
{
  const std::optional<std::size_t> match = find_name(typed, names);
  return match ? names[*match] : typed;
}

std::string nearest_name_hint(const std::string &typed, const std::vector<std::string> &names)
{
  if (names.empty())
    return "";

  // A part of a name, such as 'kerr', counts as two slips at most.
  const std::string key = folded(typed.substr(0, 100));
  const auto distance = [&](const std::string &name) {
    const std::size_t edits = edit_distance(key, folded(name));
    const bool is_part = key.size() > 2 && folded(name).find(key) != std::string::npos;
    return std::pair(is_part ? std::min<std::size_t>(edits, 2) : edits, edits);
  };
  const auto nearest = std::min_element(
      names.begin(), names.end(), [&](auto &a, auto &b) { return distance(a) < distance(b); });
  return "; the nearest is '" + *nearest + "'";
}
} // namespace wform
