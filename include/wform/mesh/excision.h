#pragma once

// Excision: the cells inside a horizon are cut out of the mesh.
//
// They stay in deal.II's triangulation, but a Mesh does not list them, and the faces towards them
// are a boundary like any other. So no scheme knows of the cut.

#include <wform/mesh/mesh_settings.h>

namespace wform
{
/// The name of that boundary.
constexpr const char *excision_name = "excision";

/// A spheroid about the origin. The cells that lie wholly within it are cut out.
class ExcisedRegion
{
public:
  /// The surface of constant Boyer-Lindquist `radius`, for the Kerr parameter `spin`.
  ExcisedRegion(double radius, double spin);

  bool contains(const Box &box) const;
  bool meets(const Box &box) const;

  /// How often a cell must be halved so that it cannot reach from the surface to the singularity.
  unsigned int halvings_for(const Box &box) const;

private:
  bool contains(const Point &x) const;

  Point semi_axes;

  /// From the surface to the singular disc.
  double clearance;
};

/// Nothing unless the settings ask for excision. Throws an InputError if it cannot be done.
std::optional<ExcisedRegion> excised_region(const MeshSettings &settings,
                                            const MeshModel::Context &context);

/// The id of the boundary around the cut, if the mesh has one.
std::optional<unsigned int> excision_boundary(const Mesh &mesh);
} // namespace wform
