#include <wform/base/errors.h>
#include <wform/mesh/readers.h>

namespace wform
{
namespace
{
/// The next line that is not blank.
Scanner next_record(Scanner &in)
{
  Scanner record(in.line());
  while (record.at_end() && !in.at_end())
    record = Scanner(in.line());
  return record;
}

/// Formats 1 and 2.
bool node_list_is_whole(Scanner in, std::unordered_set<std::size_t> &nodes)
{
  for (std::size_t left = in.count(); left > 0; --left) {
    nodes.insert(in.count());
    for (unsigned int d = 0; d < 3; ++d)
      in.word();
  }
  return in.at_end();
}

/// Formats 1 and 2. `nodes` is empty if the file has them in a section of another kind.
bool element_list_is_whole(Scanner in, const double version,
                           const std::unordered_set<std::size_t> &nodes)
{
  std::map<std::size_t, std::size_t> nodes_by_type;
  for (std::size_t left = in.count(); left > 0; --left) {
    Scanner record = next_record(in);
    record.count();
    const std::size_t type = record.count();
    for (std::size_t n_tags = version < 2 ? 3 : record.count(); n_tags > 0; --n_tags)
      record.word();
    std::size_t n_nodes = 0;
    for (; !record.at_end(); ++n_nodes)
      if (nodes.count(record.count()) == 0 && !nodes.empty())
        return false;
    if (n_nodes == 0 || nodes_by_type.emplace(type, n_nodes).first->second != n_nodes)
      return false;
  }
  return in.at_end();
}

/// Format 4.
bool blocks_are_whole(Scanner in, const bool of_nodes, const double version)
{
  const std::size_t n_blocks = in.count();
  const std::size_t announced = in.count();
  in.line();
  std::size_t total = 0;
  for (std::size_t block = 0; block < n_blocks; ++block) {
    const std::array<std::string_view, 2> entity{in.word(), in.word()};
    const std::size_t dimension = Scanner::to_count(entity[version < 4.1 ? 1 : 0]);
    const std::size_t parametric_or_type = in.count();
    const std::size_t size = in.count();
    total += size;
    if (of_nodes)
      for (std::size_t i = 0; i < size * (parametric_or_type > 0 ? 4 + dimension : 4); ++i)
        in.word();
    else
      for (std::size_t i = 0; i < size; ++i)
        next_record(in).word();
  }
  return total == announced && in.at_end();
}
} // namespace

void check_gmsh_counts(const std::string &section, const std::string_view body,
                       const double version, std::unordered_set<std::size_t> &nodes)
{
  const bool of_nodes = section == "Nodes" || section == "NOD";
  if (!of_nodes && section != "Elements" && section != "ELM")
    return;

  bool whole = false;
  try {
    if (version >= 4)
      whole = blocks_are_whole(Scanner(body), of_nodes, version);
    else if (of_nodes)
      whole = node_list_is_whole(Scanner(body), nodes);
    else
      whole = element_list_is_whole(Scanner(body), version, nodes);
  } catch (const InputError &) {
    whole = false;
  }
  if (!whole)
    throw InputError("it is damaged: $" + section + " does not hold what it announces" +
                     (of_nodes ? "" : ", or uses nodes that are not defined"));
}
} // namespace wform
