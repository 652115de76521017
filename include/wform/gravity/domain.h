#pragma once

#include <wform/schemes/boundary_condition.h>
#include <wform/spacetime/chart.h>

namespace wform
{
/// The box on which gravity is solved for, and how it stands for all of space.
struct GravityDomain
{
  /// Throws an InputError unless the mesh is a box that surrounds the origin, or borders on it with
  /// axes and mirrors.
  GravityDomain(const Mesh &mesh, const BoundarySettings &boundary, const Physics &physics);

  /// Of a vector. In curvilinear coordinates, the first two are orthonormal, and the third is the
  /// contravariant one along phi.
  unsigned int n_vector_components() const { return dimension == 1 ? 1 : 3; }

  /// Whether a point lies on a side of the box.
  bool touches(const Point &x, unsigned int d, unsigned int side) const;

  /// Whether symmetry makes a component of a vector zero at a point.
  bool vanishes(unsigned int component, const Point &x) const;

  /// The volume element of the flat metric.
  double volume_element(const Point &x) const;

  /// The length of a unit of a coordinate within the dimension.
  double scale(const unsigned int d, const Point &x) const
  {
    return d == 1 && chart == Chart::spherical ? x[0] : 1;
  }

  /// For curvilinear coordinates.
  double axis_distance(const Point &x) const;

  /// From the origin to a point, in the flat orthonormal frame there.
  Point radius_vector(const Point &x) const
  {
    return {x[0], chart == Chart::spherical ? 0 : x[1], chart == Chart::cartesian ? x[2] : 0};
  }

  /// d/dphi in that frame.
  Point rotation(const Point &x) const
  {
    return scaled(chart == Chart::cartesian ? 1 : axis_distance(x), rotation_vector(chart, x));
  }

  /// Whether the mirrors allow a rotation about z.
  bool can_spin() const { return chart != Chart::cartesian || !(mirrored[0] || mirrored[1]); }

  /// The radius of the largest sphere around the origin that the box stands for.
  double reach() const;

  /// A volume of all of space, over that which the run holds of it.
  double images() const;

  Chart chart;
  unsigned int dimension;
  Box box;

  /// By direction and side: whether it is an axis or a mirror. The other sides face infinity.
  std::array<std::array<bool, 2>, 3> closed{};

  /// By direction: whether a side is a plane of symmetry.
  std::array<bool, 3> mirrored{};
};

/// The owned cells. All ranks throw an InputError unless they are boxes along the coordinates.
std::vector<Box> boxes_of(const Mesh &mesh);
} // namespace wform
