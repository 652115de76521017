#pragma once

// Names as people type them.

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace wform
{
/// What two spellings of a name have in common: UTF-8, lower case and single spaces.
std::string folded(const std::string &name);

/// The position of `typed` among `names`. An exact match comes before one in another letter case.
std::optional<std::size_t> find_name(const std::string &typed,
                                     const std::vector<std::string> &names);

/// The one of `names` that `typed` stands for, or else `typed` itself.
std::string spelled_as_in(const std::vector<std::string> &names, const std::string &typed);

/// "; the nearest is 'name'", or nothing if there are no names.
std::string nearest_name_hint(const std::string &typed, const std::vector<std::string> &names);

template <class Value>
std::vector<std::string> names_in(const std::map<std::string, Value> &map)
{
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto &[name, value] : map)
    names.push_back(name);
  return names;
}
} // namespace wform
