#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/mesh/excision.h>
#include <wform/schemes/boundary_condition.h>

namespace wform
{
namespace
{
/// The id that a user's label stands for: a name of the mesh's, or the id itself.
unsigned int id_for(const std::string &label, const Entry &source, const Mesh &mesh)
{
  const auto named =
      mesh.boundary_names().find(spelled_as_in(names_in(mesh.boundary_names()), label));
  std::vector<std::string> known;
  for (const unsigned int id : mesh.boundary_ids()) {
    if (named != mesh.boundary_names().end() ? named->second == id : label == std::to_string(id))
      return id;
    known.push_back(std::to_string(id));
    for (const auto &[name, its_id] : mesh.boundary_names())
      if (its_id == id)
        known.back() += " (" + name + ")";
  }
  source.reject("the mesh has no boundary '" + label + "'; " +
                (known.empty() ? "it has none at all" : "it has " + join(known, ", ")));
}
} // namespace

BoundaryConditions make_boundary_conditions(const BoundarySettings &settings, const Mesh &mesh,
                                            const Physics &physics)
{
  BoundaryConditions conditions;
  for (const std::string &item : settings.by_id.items()) {
    const std::size_t colon = item.rfind(':');
    if (colon == std::string::npos)
      settings.by_id.reject("'" + item + "' is not of the form 'id: condition'");
    const std::string label = trimmed(item.substr(0, colon));
    std::unique_ptr<BoundaryCondition> &condition = conditions[id_for(label, settings.by_id, mesh)];
    if (condition)
      settings.by_id.reject("boundary '" + label + "' is given twice");
    condition = settings.fallback.create(settings.by_id, trimmed(item.substr(colon + 1)),
                                         {physics, settings.by_id});
  }

  // Nothing comes out of a hole, whatever suits the other boundaries.
  if (const std::optional<unsigned int> id = excision_boundary(mesh); id && !conditions[*id])
    conditions[*id] =
        settings.fallback.create(settings.by_id, "outflow only", {physics, settings.by_id});

  // The default must be valid even if no boundary uses it.
  const auto make_default = [&] {
    return settings.fallback.create({physics, settings.fallback.entry});
  };
  make_default();
  for (const unsigned int id : mesh.boundary_ids())
    if (!conditions[id])
      conditions[id] = make_default();
  return conditions;
}
} // namespace wform
