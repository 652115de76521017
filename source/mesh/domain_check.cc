#include <wform/base/text.h>
#include <wform/mesh/domain_check.h>
#include <wform/spacetime/chart.h>

namespace wform
{
namespace
{
/// The box around a slanted cell holds more than the cell, so a hit counts only if it survives
/// this many halvings.
constexpr unsigned int n_halvings = 12;

std::optional<std::string> singularity_in(const CellMap &map, const unsigned int dimension,
                                          const Spacetime &spacetime, const unsigned int halvings)
{
  std::optional<std::string> found = spacetime.singularity_in(map.bounding_box());
  if (!found || halvings == n_halvings)
    return found;
  for (unsigned int child = 0; child < power(2, dimension); ++child)
    if ((found = singularity_in(map.child(child), dimension, spacetime, halvings + 1)))
      return found;
  return {};
}
} // namespace

void check_domain(const Mesh &mesh, const Spacetime &spacetime)
{
  const Box &box = mesh.bounding_box();
  const double largest_radius = std::max(std::abs(box.lower[0]), std::abs(box.upper[0]));
  for (const Point &corner : {box.lower, box.upper})
    if (distance_from_axis(spacetime.chart(), corner, largest_radius) < -axis_tolerance)
      throw InputError("Mesh/Model",
                       "the mesh crosses a singularity of the coordinates and reaches " +
                           to_text(corner) +
                           ", but r must not be negative, nor theta outside [0, pi]");

  if (!spacetime.singularity_in(box))
    return;
  mesh.communicator().together([&] {
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
      const CellMap map = mesh.map(cell, 2);
      if (const auto found = singularity_in(map, mesh.dimension(), spacetime, 0))
        throw InputError("Mesh/Model",
                         "the mesh reaches a singularity of the metric: the cell around " +
                             to_text(map.centre()) + " touches " + *found);
    }
  });
}
} // namespace wform
