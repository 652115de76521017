#pragma once

#include <wform/mesh/mesh_settings.h>

#include <deal.II/grid/tria.h>

namespace wform
{
/// What a mesh model makes.
template <int dim>
struct CoarseMesh
{
  /// Unrefined, with boundary ids and manifolds.
  dealii::Triangulation<dim> triangulation;

  /// Global refinements that belong to the model, ahead of the user's.
  unsigned int refinements = 0;

  /// Whether cells follow the manifolds. If not, the manifolds only place new vertices.
  bool curved = false;

  /// For each of these directions d, boundary 2 d is joined to boundary 2 d + 1.
  std::vector<unsigned int> periodic_directions;

  std::map<std::string, unsigned int> boundary_names;
};

/// `Model` derives from this class, and defines
/// `template <int dim> void build(CoarseMesh<dim> &) const`.
template <class Model>
class MeshModelOf : public MeshModel
{
public:
  void create(CoarseMesh<1> &mesh) const final { model().build(mesh); }
  void create(CoarseMesh<2> &mesh) const final { model().build(mesh); }
  void create(CoarseMesh<3> &mesh) const final { model().build(mesh); }

private:
  const Model &model() const { return static_cast<const Model &>(*this); }
};
} // namespace wform
