#pragma once

#include <wform/mesh/mesh.h>
#include <wform/spacetime/spacetime.h>

namespace wform
{
/// Throws an InputError on all ranks if the mesh leaves the chart, holds a singularity, or is
/// periodic where the metric is not. A singularity is a matter of regions: the points of a scheme
/// may all miss a singularity between them.
void check_domain(const Mesh &mesh, const Spacetime &spacetime);

/// By direction: whether the mesh is periodic along it. All ranks call it.
std::array<bool, 3> periodic_directions(const Mesh &mesh);
} // namespace wform
