#pragma once

#include <wform/mesh/mesh.h>
#include <wform/spacetime/spacetime.h>

namespace wform
{
/// Throws an InputError on all ranks if the mesh leaves the chart, holds a singularity, or is
/// periodic where the metric is not. A singularity is a matter of regions: the points of a scheme
/// may all miss a singularity between them.
void check_domain(const Mesh &mesh, const Spacetime &spacetime);

/// Two of those checks, for a mesh of any kind. Each gives its complaint, if it has one.
std::optional<std::string> departure_from_chart(const Box &box, Chart chart);
std::optional<std::string> singularity_in_cell(const CellMap &map, unsigned int dimension,
                                               const Spacetime &spacetime);

/// An interior face that joins the two ends of a periodic direction.
struct PeriodicFace
{
  /// In the mesh's list of faces.
  std::size_t index;

  unsigned int direction;

  /// As its inner cell sees it.
  Point centre;
};

/// Those of this rank.
std::vector<PeriodicFace> periodic_faces(const Mesh &mesh);

/// By direction: whether the mesh is periodic along it. All ranks call it.
std::array<bool, 3> periodic_directions(const Mesh &mesh);
} // namespace wform
