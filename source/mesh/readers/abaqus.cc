#include <wform/base/errors.h>
#include <wform/mesh/abaqus_deck.h>
#include <wform/mesh/readers.h>

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
/// Whatever makes or moves nodes and cells, and is not read, must not pass unseen.
void refuse_unsupported(const AbaqusBlock &block)
{
  if (block.keyword == "INCLUDE" || block.options.count("INPUT") > 0)
    throw InputError("it includes another file, which is not supported");

  const std::set<std::string> changing{"ELCOPY", "ELGEN", "IMPERFECTION",
                                       "IMPORT", "NCOPY", "NFILL",
                                       "NGEN",   "NMAP",  "SYMMETRIC MODEL GENERATION"};
  if (changing.count(block.keyword) > 0 || (block.keyword == "SYSTEM" && !block.lines.empty()))
    throw InputError("it has *" + block.keyword +
                     ", which is not supported; export it with all nodes and elements written out");

  for (const std::string option : {"COMBINE", "CROP"})
    if (block.keyword == "SURFACE" && block.options.count(option) > 0)
      throw InputError("its surface " + block.option("NAME") + " has the option " + option +
                       ", which is not supported");
}

/// From rectangular, cylindrical or spherical coordinates. Angles are in degrees, and the last
/// spherical one is the latitude.
Point in_rectangular(const Point &x, const std::string &system)
{
  const double longitude = x[1] * pi / 180;
  const double latitude = x[2] * pi / 180;
  if (system.empty() || system == "R")
    return x;
  if (system == "C")
    return {x[0] * std::cos(longitude), x[0] * std::sin(longitude), x[2]};
  if (system == "S")
    return scaled(x[0], {std::cos(latitude) * std::cos(longitude),
                         std::cos(latitude) * std::sin(longitude), std::sin(latitude)});
  throw InputError("its nodes have the unknown SYSTEM '" + system + "'");
}

/// A part counts only if the assembly has an instance of it. Without any instance, all count.
std::vector<AbaqusBlock> without_unused_parts(const std::vector<AbaqusBlock> &blocks)
{
  std::set<std::string> used;
  for (const AbaqusBlock &block : blocks)
    if (block.keyword == "INSTANCE" && !block.option("PART").empty())
      used.insert(boost::to_upper_copy(block.option("PART")));

  std::vector<AbaqusBlock> result;
  bool is_unused = false;
  for (const AbaqusBlock &block : blocks) {
    if (block.keyword == "PART")
      is_unused = !used.empty() && used.count(boost::to_upper_copy(block.option("NAME"))) == 0;
    if (!is_unused)
      result.push_back(block);
    is_unused = is_unused && block.keyword != "END PART";
  }
  return result;
}

class AbaqusReader
{
public:
  explicit AbaqusReader(MeshCollector &collector) : collector(collector) {}

  void read(const std::vector<AbaqusBlock> &blocks)
  {
    for (const AbaqusBlock &block : blocks)
      read_block(block);
    for (Point &vertex : collector.mesh.vertices)
      vertex = sum(vertex, translation);

    // A face goes to the first surface or set that has it. The sets that are named along with
    // their elements come last, as they stand for pieces of the geometry.
    for (const char *const keyword : {"SURFACE", "ELSET", "ELEMENT"})
      for (const AbaqusBlock &block : blocks)
        if (block.keyword == keyword)
          collect_boundary(block);
    add_boundaries();

    for (const Item &item : items)
      if (item.type.dimension >= collector.mesh.dimension)
        collector.add_element(item.type.dimension, item.type.n_corners, item.nodes, 0);
  }

private:
  /// A set of the part and one of the assembly may have the same name.
  enum Scope : unsigned int { of_part, of_assembly };

  struct Item
  {
    AbaqusType type;
    std::vector<std::size_t> nodes;
    bool is_in_boundary = false;
  };

  struct Boundary
  {
    std::string name;
    std::vector<std::vector<std::size_t>> faces;
  };

  void read_block(const AbaqusBlock &block)
  {
    refuse_unsupported(block);
    if (block.keyword == "ASSEMBLY" || block.keyword == "END INSTANCE" ||
        block.keyword == "INSTANCE")
      scope = block.keyword == "INSTANCE" ? of_part : of_assembly;
    scopes[&block] = scope;
    if (block.keyword == "INSTANCE")
      read_instance(block);
    if (block.keyword == "ASSEMBLY" || block.keyword == "END INSTANCE")
      in_assembly = true;
    if (block.keyword == "INSTANCE" || block.keyword == "END ASSEMBLY")
      in_assembly = false;

    // The nodes of the assembly itself are points of reference.
    if (block.keyword == "NODE" && !in_assembly)
      for (const std::string_view line : block.lines) {
        const std::vector<std::string> fields = abaqus_fields(line);
        collector.add_node(
            Scanner::to_count(fields[0]),
            in_rectangular(to_position(fields, 1), boost::to_upper_copy(block.option("SYSTEM"))));
      }
    if (block.keyword == "ELEMENT" && !in_assembly)
      read_elements(block);
    if (block.keyword == "ELSET")
      read_set(block);
  }

  static Point to_position(const std::vector<std::string> &fields, const std::size_t first)
  {
    Point x{};
    for (std::size_t d = 0; d < 3 && first + d < fields.size(); ++d)
      x[d] = fields[first + d].empty() ? 0 : Scanner::to_real(fields[first + d]);
    return x;
  }

  void read_instance(const AbaqusBlock &block)
  {
    if (++n_instances > 1 || block.lines.size() > 1)
      throw InputError("it has several instances or a rotated one; export it as a flat file");
    if (!block.lines.empty())
      translation = to_position(abaqus_fields(block.lines[0]), 0);
  }

  void read_elements(const AbaqusBlock &block)
  {
    const std::optional<AbaqusType> type = abaqus_type(block.option("TYPE"));
    if (!type)
      return;
    std::vector<std::size_t> &set = set_of(block);
    std::vector<std::size_t> numbers;
    for (const std::string_view line : block.lines) {
      for (const std::string &field : abaqus_fields(line))
        numbers.push_back(Scanner::to_count(field));
      if (numbers.size() != type->n_nodes + 1)
        continue;
      // The middle node of a line lies between its ends.
      if (type->dimension == 1)
        std::swap(numbers[2], numbers.back());
      if (!item_numbers.emplace(numbers[0], items.size()).second)
        throw InputError("element " + std::to_string(numbers[0]) + " is defined twice");
      set.push_back(items.size());
      items.push_back({*type, {numbers.begin() + 1, numbers.end()}});
      numbers.clear();
    }
    if (!numbers.empty())
      throw InputError("it is damaged or cut off: element " + std::to_string(numbers[0]) +
                       " does not have " + std::to_string(type->n_nodes) + " nodes");
  }

  std::vector<std::size_t> &set_of(const AbaqusBlock &block)
  {
    return sets[scopes.at(&block)][boost::to_upper_copy(block.option("ELSET"))];
  }

  /// The items that a field of a block stands for: it is the name of a set, or an element's number.
  std::vector<std::size_t> resolve(const AbaqusBlock &block, std::string field) const
  {
    boost::to_upper(field);
    if (field.size() > 1 && field.front() == '"')
      field = field.substr(1, field.size() - 2);
    const auto &nearest = sets[block.options.count("INSTANCE") > 0 ? of_part : scopes.at(&block)];
    if (nearest.count(field) > 0)
      return nearest.at(field);

    // The names of the instance and of the assembly may stand in front.
    for (std::size_t dot = 0; dot != std::string::npos;) {
      dot = field.find('.');
      field.erase(0, dot + 1);
      for (const auto &named : sets)
        if (named.count(field) > 0)
          return named.at(field);
    }
    const auto match = item_numbers.find(Scanner::to_count(field));
    return match == item_numbers.end() ? std::vector<std::size_t>() : std::vector{match->second};
  }

  void read_set(const AbaqusBlock &block)
  {
    std::vector<std::size_t> &set = set_of(block);
    for (const std::string_view line : block.lines) {
      const std::vector<std::string> fields = abaqus_fields(line);
      if (block.options.count("GENERATE") == 0) {
        for (const std::string &field : fields)
          for (const std::size_t item : resolve(block, field))
            set.push_back(item);
        continue;
      }
      const std::size_t step = fields.size() > 2 ? Scanner::to_count(fields[2]) : 1;
      if (fields.size() < 2 || step == 0)
        throw InputError("it is damaged or cut off: '" + std::string(line) + "' is not a range");
      const std::size_t first = Scanner::to_count(fields[0]);
      const std::size_t last = Scanner::to_count(fields[1]);
      for (auto at = item_numbers.lower_bound(first); at != item_numbers.end() && at->first <= last;
           ++at)
        if ((at->first - first) % step == 0)
          set.push_back(at->second);
    }
  }

  void collect_boundary(const AbaqusBlock &block)
  {
    const bool surface = block.keyword == "SURFACE";
    Boundary boundary{block.option(surface ? "NAME" : "ELSET"), {}};
    const std::string type = boost::to_upper_copy(block.option("TYPE"));
    if (!surface)
      for (const std::size_t item : set_of(block))
        collect_element(items[item], boundary);
    else if (type.empty() || type == "ELEMENT")
      for (const std::string_view line : block.lines) {
        const std::vector<std::string> fields = abaqus_fields(line);
        for (const std::size_t item : resolve(block, fields[0])) {
          collect_element(items[item], boundary);
          collect_faces(items[item], fields.size() > 1 ? fields[1] : "", boundary);
        }
      }
    if (!boundary.faces.empty())
      boundaries.push_back(std::move(boundary));
  }

  /// For an element that is itself a face.
  void collect_element(Item &item, Boundary &boundary) const
  {
    if (item.type.dimension + 1 == collector.mesh.dimension && !item.is_in_boundary) {
      item.is_in_boundary = true;
      boundary.faces.emplace_back(item.nodes.begin(), item.nodes.begin() + item.type.n_corners);
    }
  }

  /// For a cell. `label` is like S1 or E1, or empty for all its faces.
  void collect_faces(const Item &item, const std::string &label, Boundary &boundary) const
  {
    const std::string side = boost::to_upper_copy(label);
    if (item.type.dimension != collector.mesh.dimension || side == "SPOS" || side == "SNEG")
      return;
    const std::vector<Corners> &faces = item.type.faces();
    const std::size_t n_before = boundary.faces.size();
    for (std::size_t f = 0; f < faces.size(); ++f)
      if (side.empty() || side.substr(1) == std::to_string(f + 1)) {
        boundary.faces.emplace_back();
        for (const unsigned int corner : faces[f])
          boundary.faces.back().push_back(item.nodes[corner]);
      }
    if (boundary.faces.size() == n_before)
      throw InputError("it is damaged or cut off: surface " + boundary.name + " has the face '" +
                       label + "', which its element lacks");
  }

  /// The id is the number that ends the name. If there is none, or if it is taken, it is the lowest
  /// free one.
  void add_boundaries()
  {
    std::map<std::string, unsigned int> &names = collector.mesh.boundary_names;
    std::set<unsigned int> taken{0};
    for (const Boundary &boundary : boundaries) {
      const std::string digits =
          boundary.name.substr(boundary.name.find_last_not_of("0123456789") + 1);
      if (!digits.empty() && digits.size() < 10 && taken.insert(std::stoi(digits)).second)
        names[boundary.name] = std::stoi(digits);
    }
    unsigned int free = 0;
    for (const Boundary &boundary : boundaries) {
      if (!boundary.name.empty() && names.count(boundary.name) == 0) {
        while (!taken.insert(free).second)
          ++free;
        names[boundary.name] = free;
      }
      for (const std::vector<std::size_t> &face : boundary.faces)
        collector.add_element(collector.mesh.dimension - 1, face.size(), face,
                              boundary.name.empty() ? 0 : names[boundary.name]);
    }
  }

  MeshCollector &collector;
  bool in_assembly = false;
  unsigned int n_instances = 0;
  Point translation{};

  std::vector<Item> items;
  std::map<std::size_t, std::size_t> item_numbers;
  Scope scope = of_part;
  std::map<const AbaqusBlock *, Scope> scopes;
  std::array<std::map<std::string, std::vector<std::size_t>>, 2> sets;
  std::vector<Boundary> boundaries;
};
} // namespace

void read_abaqus(const std::string &content, MeshCollector &collector)
{
  const std::vector<AbaqusBlock> blocks = without_unused_parts(abaqus_blocks(content));
  AbaqusReader(collector).read(blocks);
  collector.mesh.open_ended = !blocks.empty() && blocks.back().keyword == "ELEMENT";
}
} // namespace wform
