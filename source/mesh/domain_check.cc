#include <wform/base/text.h>
#include <wform/mesh/domain_check.h>
#include <wform/mesh/polyhedra.h>
#include <wform/spacetime/chart.h>
#include <wform/spacetime/frame.h>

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

/// To 1e-5, so that a period may be typed to six digits.
bool are_alike(const Frame &a, const Frame &b)
{
  const auto is_near = [](const Point &x, const Point &y, const Point &scale) {
    return dot(difference(x, y), difference(x, y)) <= 1e-10 * dot(scale, scale);
  };
  bool alike = std::abs(a.lapse - b.lapse) <= 1e-5 * a.lapse &&
               is_near(a.to_frame(a.shift), b.to_frame(b.shift), {a.lapse, 0, 0});
  for (unsigned int leg = 0; leg < 3; ++leg)
    alike = alike && is_near(a.legs[leg], b.legs[leg], a.legs[leg]);
  return alike;
}

void check_periodic_faces(const Mesh &mesh, const Spacetime &spacetime)
{
  const Box &box = mesh.bounding_box();
  for (const auto &[face, d, here] : periodic_faces(mesh)) {
    Point there = here;
    there[d] = box.lower[d] + box.upper[d] - here[d];
    const std::vector<Frame> frames = make_frames(spacetime, 0, {here, there});
    if (!are_alike(frames[0], frames[1]))
      throw InputError("Mesh/box/Periodic", "the metric is not periodic: it differs between " +
                                                to_text(here) + " and " + to_text(there));
  }
}
} // namespace

std::optional<std::string> departure_from_chart(const Box &box, const Chart chart)
{
  const double largest_radius = std::max(std::abs(box.lower[0]), std::abs(box.upper[0]));
  for (const Point &corner : {box.lower, box.upper})
    if (distance_from_axis(chart, corner, largest_radius) < -axis_tolerance)
      return "the mesh crosses a singularity of the coordinates and reaches " + to_text(corner) +
             ", but r must not be negative, nor theta outside [0, pi]";
  return {};
}

std::optional<std::string> singularity_in_cell(const CellMap &map, const unsigned int dimension,
                                               const Spacetime &spacetime)
{
  if (const auto found = singularity_in(map, dimension, spacetime, 0))
    return "the mesh reaches a singularity of the metric: the cell around " +
           to_text(map.centre()) + " touches " + *found;
  return {};
}

std::vector<PeriodicFace> periodic_faces(const Mesh &mesh)
{
  if (mesh.most_levels() == 0 || mesh.boundary_ids().size() >= 2 * mesh.dimension())
    return {};

  // Only a periodic boundary puts a face with two cells on the box around the mesh.
  std::vector<PeriodicFace> found;
  const Box &box = mesh.bounding_box();
  for (std::size_t i = 0; i < mesh.face_list().n_interior; ++i) {
    const Face &face = mesh.face_list().faces[i];
    const unsigned int d = face.number[inner] / 2;
    const Point here = measure_face(mesh, face.cell[inner], face.number[inner]).centre;
    const double width = box.upper[d] - box.lower[d];
    if (std::min(here[d] - box.lower[d], box.upper[d] - here[d]) <= 1e-14 * width)
      found.push_back({i, d, here});
  }
  return found;
}

std::array<bool, 3> periodic_directions(const Mesh &mesh)
{
  std::vector<double> found(3);
  for (const PeriodicFace &face : periodic_faces(mesh))
    found[face.direction] = 1;
  found = mesh.communicator().max(found);
  return {found[0] > 0, found[1] > 0, found[2] > 0};
}

void check_domain(const Mesh &mesh, const Spacetime &spacetime)
{
  const Box &box = mesh.bounding_box();
  if (const auto fault = departure_from_chart(box, spacetime.chart()))
    throw InputError("Mesh/Model", *fault);

  if (!spacetime.is_trivial())
    mesh.communicator().together([&] { check_periodic_faces(mesh, spacetime); });

  if (!spacetime.singularity_in(box))
    return;
  const char *const hint = spacetime.black_hole() && spacetime.chart() == Chart::cartesian
                               ? "; Mesh/Excision = true cuts out the cells inside the horizon"
                               : "";
  mesh.communicator().together([&] {
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      if (const auto fault = singularity_in_cell(mesh.map(cell, 2), mesh.dimension(), spacetime))
        throw InputError("Mesh/Model", *fault + hint);
  });
}
} // namespace wform
