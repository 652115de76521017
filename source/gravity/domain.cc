#include <wform/base/text.h>
#include <wform/gravity/domain.h>
#include <wform/spacetime/chart.h>

#include <cmath>

namespace wform
{
namespace
{
/// Far above the rounding of coordinates, and far below the smallest cell of a forest.
constexpr double place_tolerance = 1e-11;

[[noreturn]] void refuse_shape(const std::string &fault)
{
  throw InputError("Mesh/Model", "'self gravity' needs a box that is not periodic, with cells "
                                 "along the coordinates, but " +
                                     fault);
}

/// By direction and side: whether the gas meets a wall or an axis all over it.
std::array<std::array<bool, 2>, 3> find_walls(const GravityDomain &domain, const Mesh &mesh,
                                              const BoundaryConditions &conditions)
{
  std::vector<double> is_open(6);
  std::vector<double> has_faces(6);
  mesh.communicator().together([&] {
    for (const FaceGroup &group : mesh.face_list().boundary)
      for (std::size_t f = group.first; f < group.first + group.size; ++f) {
        const Face &face = mesh.face_list().faces[f];
        const unsigned int number = face.number[inner];
        const Point corner = mesh.face_corners(face.cell[inner], number)[0];
        if (!domain.touches(corner, number / 2, number % 2))
          refuse_shape("the mesh has a boundary at " + to_text(corner));
        has_faces[number] = 1;
        if (conditions.at(group.label)->beyond() != Beyond::mirror_image)
          is_open[number] = 1;
      }
  });
  is_open = mesh.communicator().max(is_open);
  has_faces = mesh.communicator().max(has_faces);

  std::array<std::array<bool, 2>, 3> walls{};
  for (unsigned int number = 0; number < 2 * domain.dimension; ++number) {
    if (has_faces[number] == 0)
      refuse_shape("this one is periodic");
    walls[number / 2][number % 2] = is_open[number] == 0;
  }
  return walls;
}
} // namespace

std::vector<Box> boxes_of(const Mesh &mesh)
{
  const Box &extent = mesh.bounding_box();
  std::vector<Box> boxes;
  mesh.communicator().together([&] {
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
      const std::vector<Point> corners = mesh.corners(cell);
      const Box &box = boxes.emplace_back(Box{corners.front(), corners.back()});
      bool is_box = corners.size() == power(2, mesh.dimension());
      for (unsigned int d = 0; d < mesh.dimension(); ++d)
        for (unsigned int v = 0; v < corners.size(); ++v)
          is_box = is_box && box.lower[d] < box.upper[d] &&
                   std::abs(corners[v][d] - ((v >> d & 1) != 0 ? box.upper : box.lower)[d]) <=
                       place_tolerance * (extent.upper[d] - extent.lower[d]);
      if (!is_box)
        refuse_shape("the cell at " + to_text(box.lower) + " has another shape or orientation");
    }
  });
  return boxes;
}

GravityDomain::GravityDomain(const Mesh &mesh, const BoundarySettings &boundary,
                             const Physics &physics)
    : chart(physics.spacetime.chart()), dimension(mesh.dimension()), box(mesh.bounding_box())
{
  boxes_of(mesh);
  const auto walls = find_walls(*this, mesh, make_boundary_conditions(boundary, mesh, physics));
  const Point origin = chart_origin(chart);
  for (unsigned int d = 0; d < dimension; ++d) {
    const bool is_radius = d == 0 && chart != Chart::cartesian;
    const bool is_angle = d == 1 && chart == Chart::spherical;
    const std::string name = is_radius  ? "r"
                             : is_angle ? "theta"
                                        : std::string(1, "xyz"[chart == Chart::cartesian ? d : 2]);
    const double tolerance = axis_tolerance * (box.upper[d] - box.lower[d]);

    for (const unsigned int side : {0U, 1U}) {
      const double place = (side == 0 ? box.lower : box.upper)[d];
      const double outward = side == 0 ? origin[d] - place : place - origin[d];
      const std::string where = name + " = " + to_text(place);
      const bool is_central = std::abs(outward) <= tolerance;
      closed[d][side] = is_central || is_angle;
      mirrored[d] = mirrored[d] || (is_central && !is_radius);
      if (outward < -tolerance)
        throw InputError("Mesh/Model", "'self gravity' needs all of the matter around the origin, "
                                       "but the mesh ends at " +
                                           where);
      if (is_angle && !is_central && outward < pi / 2 - axis_tolerance)
        throw InputError("Mesh/Model", "'self gravity' needs theta to end on the axis or on the "
                                       "equator, but it ends at " +
                                           where);
      if (closed[d][side] && !walls[d][side])
        boundary.by_id.reject("with 'self gravity', the boundary at " + where + " must be " +
                              (is_central && !is_radius
                                   ? "'reflecting', as it stands for a plane of symmetry"
                                   : "'axis'"));
    }
  }
}

bool GravityDomain::touches(const Point &x, const unsigned int d, const unsigned int side) const
{
  return std::abs(x[d] - (side == 0 ? box.lower : box.upper)[d]) <=
         place_tolerance * (box.upper[d] - box.lower[d]);
}

bool GravityDomain::vanishes(const unsigned int component, const Point &x) const
{
  if (component >= dimension)
    return false;

  // Without the equator as a mirror, a vector at the centre may point along the axis.
  if (chart == Chart::spherical && dimension == 2 && touches(x, 0, 0) &&
      (mirrored[1] || component == 0))
    return mirrored[1];
  return (closed[component][0] && touches(x, component, 0)) ||
         (closed[component][1] && touches(x, component, 1));
}

double GravityDomain::axis_distance(const Point &x) const
{
  return chart == Chart::spherical ? x[0] * std::abs(std::sin(x[1])) : x[0];
}

double GravityDomain::volume_element(const Point &x) const
{
  return chart == Chart::cartesian ? 1 : scale(1, x) * axis_distance(x);
}

double GravityDomain::reach() const
{
  double radius = std::numeric_limits<double>::infinity();
  for (unsigned int d = 0; d < dimension; ++d)
    for (const unsigned int side : {0U, 1U})
      if (!closed[d][side])
        radius = std::min(radius, std::abs((side == 0 ? box.lower : box.upper)[d]));
  return radius;
}

double GravityDomain::images() const
{
  const double angles = dimension == 1 ? 4 * pi : dimension == 2 ? 2 * pi : 1;
  return std::ldexp(angles, std::count(mirrored.begin(), mirrored.end(), true));
}
} // namespace wform
