#include <wform/base/errors.h>
#include <wform/base/text.h>
#include <wform/mesh/readers.h>

#include <gmsh.h>

#include <cstdlib>
#include <fstream>

namespace wform
{
namespace
{
/// The sections that make up the mesh, each with its first and last line.
struct GmshSections
{
  std::vector<std::string_view> texts;
  double version = 1;
  bool binary = false;
};

/// Gmsh's own reader takes many a cut-off file for a whole one, or crashes on it.
GmshSections find_gmsh_sections(const std::string_view content)
{
  const std::set<std::string> wanted{
      "MeshFormat", "PhysicalNames", "Entities", "PartitionedEntities", "Nodes", "ParametricNodes",
      "Elements",   "NOD",           "ELM"};

  GmshSections sections;
  std::vector<std::string> names;
  std::unordered_set<std::size_t> nodes;
  for (std::string_view rest = content; !Scanner(rest).at_end();) {
    const std::string_view word = Scanner(rest).word();
    if (word[0] != '$')
      throw InputError("it is damaged: it has text outside Gmsh's sections");
    rest.remove_prefix(word.data() - rest.data());
    const std::string name(word.substr(1, 40));
    const std::string last = (name == "NOD" || name == "ELM" ? "$END" : "$End") + name;
    const std::size_t end = rest.find(last);
    if (end == std::string_view::npos)
      throw InputError("it is cut off: the section $" + name + " has no end");

    Scanner body(rest.substr(word.size()));
    if (name == "MeshFormat") {
      sections.version = body.real();
      sections.binary = body.word() == "1";
    }
    if (!sections.binary)
      check_gmsh_counts(name, rest.substr(word.size(), end - word.size()), sections.version, nodes);
    if (wanted.count(name) > 0) {
      names.push_back(name);
      sections.texts.push_back(rest.substr(0, end + last.size()));
    }
    rest.remove_prefix(end + last.size());
  }

  const std::set<std::string> found(names.begin(), names.end());
  if (found.count("Elements") + found.count("ELM") == 0)
    throw InputError("it is cut off, or holds no mesh: it has no section of elements");
  if (names[0] != "MeshFormat" && names[0] != "NOD")
    throw InputError("it does not start with $MeshFormat or $NOD");
  return sections;
}

/// Gmsh picks its reader by a file's name and first line, and runs as a script what it does not
/// know, as well as any FILE.opt. So it gets only a copy with a mesh's header, in a new folder.
class GmshCopy
{
public:
  GmshCopy()
  {
    std::error_code missing;
    std::string name = (std::filesystem::temp_directory_path(missing) / "wform-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr)
      throw RunError("cannot make the temporary folder '" + name + "' to read the mesh in");
    folder = name;
  }

  GmshCopy(const GmshCopy &) = delete;
  GmshCopy &operator=(const GmshCopy &) = delete;

  ~GmshCopy()
  {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  std::string write(const GmshSections &sections) const
  {
    std::string file = (folder / "mesh.msh").string();
    std::ofstream out(file, std::ios::binary);
    for (const std::string_view text : sections.texts)
      out << text << '\n';
    if (!out.flush())
      throw RunError("cannot write a temporary copy of the mesh to '" + file + "'");
    return file;
  }

private:
  std::filesystem::path folder;
};

void collect_gmsh_elements(const int dimension, const int entity, const int id,
                           MeshCollector &collector)
{
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> numbers;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, numbers, nodes, dimension, entity);
  for (std::size_t t = 0; t < types.size(); ++t) {
    std::string name;
    std::vector<double> positions;
    int type_dimension = 0;
    int order = 0;
    int n_nodes = 0;
    int n_corners = 0;
    gmsh::model::mesh::getElementProperties(types[t], name, type_dimension, order, n_nodes,
                                            positions, n_corners);
    if (n_corners <= dimension || n_corners > 1 << dimension || n_nodes < n_corners)
      throw InputError("it has elements of the unsupported type '" + name + "'");
    for (auto first = nodes[t].begin(); nodes[t].end() - first >= n_nodes; first += n_nodes)
      collector.add_element(dimension, n_corners, {first, first + n_nodes}, id);
  }
}

void collect_gmsh_model(const bool entities_are_groups, MeshCollector &collector)
{
  std::vector<std::size_t> numbers;
  std::vector<double> x;
  std::vector<double> parametric;
  gmsh::model::mesh::getNodes(numbers, x, parametric, -1, -1, false, false);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    collector.add_node(numbers[i], {x[3 * i], x[3 * i + 1], x[3 * i + 2]});

  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto &[dimension, entity] : entities) {
    const bool faces = dimension + 1 == static_cast<int>(collector.mesh.dimension);
    std::vector<int> groups;
    if (faces && entities_are_groups)
      groups = {entity};
    else if (faces)
      gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
    if (groups.empty())
      groups = {0};

    // The sign of a group gives an orientation.
    for (const int group : groups) {
      collect_gmsh_elements(dimension, entity, std::abs(group), collector);
      std::string name;
      if (faces)
        gmsh::model::getPhysicalName(dimension, std::abs(group), name);
      if (!name.empty())
        collector.mesh.boundary_names[on_one_line(name)] = std::abs(group);
    }
  }
}
} // namespace

void read_gmsh(const std::string &content, MeshCollector &collector)
{
  const GmshSections sections = find_gmsh_sections(content);
  const GmshCopy copy;
  const std::string file = copy.write(sections);

  // The older formats give each element its own physical id, but Gmsh keeps these by entity. With
  // the two tags exchanged, none is lost.
  const bool exchange_tags = sections.version < 3;

  gmsh::initialize(0, nullptr, false);
  std::string error;
  try {
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.AbortOnError", 2);
    gmsh::option::setNumber("Mesh.SwitchElementTags", exchange_tags ? 1 : 0);
    gmsh::merge(file);
    collect_gmsh_model(exchange_tags, collector);
  } catch (const InputError &fault) {
    error = fault.what();
  } catch (...) {
    // What Gmsh throws depends on its version.
    gmsh::logger::getLastError(error);
    const bool says_why = !error.empty() && error.find(file) == std::string::npos;
    error = "Gmsh cannot read it: " + (says_why ? error : "it is damaged");
  }
  gmsh::finalize();
  if (!error.empty())
    throw InputError(error);
}
} // namespace wform
