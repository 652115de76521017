#pragma once

#include <wform/base/simd.h>

#include <deal.II/distributed/tria.h>

namespace wform
{
/// deal.II tells p4est wrongly how hexahedra are turned against each other, unless they all run the
/// same way along their edges. p4est would then look for neighbours in the wrong corner. This sets
/// those links right, on a mesh that is not yet refined or periodic. Turning the cells instead is
/// not always possible, and would change what a checkpoint means.
void correct_forest_links(const dealii::parallel::distributed::Triangulation<3> &tria);
} // namespace wform
