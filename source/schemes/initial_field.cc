#include <wform/base/text.h>
#include <wform/mesh/domain_check.h>
#include <wform/schemes/initial_field.h>

namespace wform
{
namespace
{
/// A point among the corners. It keeps off their planes of symmetry, where a field often vanishes.
Point place_among(const std::vector<Point> &corners)
{
  Point place{};
  double total = 0;
  for (std::size_t i = 0; i < corners.size(); ++i)
    total += 3. + i;
  for (std::size_t i = 0; i < corners.size(); ++i)
    place = sum(place, scaled((3. + i) / total, corners[i]));
  return place;
}

/// The coordinate that all the corners share, if there is one.
std::optional<unsigned int> shared_coordinate(const std::vector<Point> &corners,
                                              const Point &inside, const unsigned int dimension)
{
  for (unsigned int d = 0; d < dimension; ++d)
    if (inside[d] != corners[0][d] &&
        std::all_of(corners.begin(), corners.end(),
                    [&](const Point &x) { return x[d] == corners[0][d]; }))
      return d;
  return {};
}

/// sqrt(gamma) B
Point flux_density(const Physics &physics, const Point &x)
{
  const double volume = make_frames(physics.spacetime, 0, {x})[0].volume;
  return scaled(volume, physics.equation.magnetic_field().field(x, 0, volume));
}

/// The formulas may have four digits, and may jump right at the ends.
void check_periodic_face(const Discretization &discretization, const PeriodicFace &periodic)
{
  const Mesh &mesh = discretization.mesh();
  const Physics &physics = discretization.physics();
  const Face &face = mesh.face_list().faces[periodic.index];
  const unsigned int d = periodic.direction;
  const Point inside = place_among(mesh.corners(face.cell[inner]));
  const Point place = place_among(mesh.face_corners(face.cell[inner], face.number[inner]));

  std::array<Point, 2> ends{place, place};
  const double margin = 1e-6 * std::abs(inside[d] - place[d]);
  ends[0][d] = mesh.bounding_box().lower[d] + margin;
  ends[1][d] = mesh.bounding_box().upper[d] - margin;
  const double normal = flux_density(physics, ends[0])[d];
  const Point within = flux_density(physics, inside);
  const double size = std::abs(normal) + std::sqrt(dot(within, within));
  if (std::abs(flux_density(physics, ends[1])[d] - normal) > 1e-2 * size)
    throw InputError(physics.equation.magnetic_field().parameter(),
                     "the field must be free of divergence, but its normal "
                     "component differs between the periodic faces at " +
                         to_text(ends[0]) + " and " + to_text(ends[1]));
}

/// Looks for a jump from each owned cell across each of its faces, so the ranks do not matter.
void check_interior_faces(const Discretization &discretization)
{
  const Mesh &mesh = discretization.mesh();
  const std::vector<PeriodicFace> periodic = periodic_faces(mesh);
  std::vector<bool> is_periodic(mesh.face_list().n_interior);
  for (const PeriodicFace &face : periodic)
    is_periodic[face.index] = true;

  const MagneticField &model = discretization.physics().equation.magnetic_field();
  for (std::size_t f = 0; f < is_periodic.size(); ++f)
    for (const Side side : {inner, outer}) {
      const Face &face = mesh.face_list().faces[f];
      if (is_periodic[f] || face.cell[side] >= mesh.n_owned_cells())
        continue;
      const Point inside = place_among(mesh.corners(face.cell[side]));
      const Point place = place_among(mesh.face_corners(face.cell[side], face.number[side]));
      model.check_between(inside, sum(place, scaled(0.1, difference(place, inside))));
    }
  for (const PeriodicFace &face : periodic)
    check_periodic_face(discretization, face);
}

/// No flux may come out of an axis.
void check_axes(const Discretization &discretization)
{
  const Mesh &mesh = discretization.mesh();
  const Physics &physics = discretization.physics();
  for (const FaceGroup &group : mesh.face_list().boundary)
    for (std::size_t f = 0;
         f < group.size && discretization.boundary_conditions().at(group.label)->is_axis(); ++f) {
      const Face &face = mesh.face_list().faces[group.first + f];
      const std::vector<Point> corners = mesh.face_corners(face.cell[inner], face.number[inner]);
      const Point inside = place_among(mesh.corners(face.cell[inner]));
      const std::optional<unsigned int> d = shared_coordinate(corners, inside, mesh.dimension());
      if (!d)
        continue;

      // A thousand times nearer, the flux of a regular field is at least as much smaller.
      Point near = inside;
      near[*d] = corners[0][*d] + 1e-3 * (inside[*d] - corners[0][*d]);
      const Point within = flux_density(physics, inside);
      if (std::abs(flux_density(physics, near)[*d]) > 0.1 * std::sqrt(dot(within, within)))
        throw InputError(physics.equation.magnetic_field().parameter(),
                         "the field must be free of divergence, but it comes out of the axis at " +
                             to_text(near));
    }
}
} // namespace

bool fit_initial_field(const Discretization &discretization)
{
  const Physics &physics = discretization.physics();
  Equation &equation = physics.equation;
  if (!equation.has_field())
    return false;

  const MagneticField &model = equation.magnetic_field();
  std::vector<double> largest(2);
  discretization.communicator().together([&] {
    discretization.scheme().visit_points([&](unsigned int, const CellValues &values) {
      model.check_divergence(values.positions);

      const std::vector<Frame> frames = make_frames(physics.spacetime, 0, values.positions);
      for (std::size_t i = 0; i < frames.size() && model.plasma_beta() > 0; ++i) {
        const Fluid fluid = physics.problem.fluid(values.positions[i], 0);
        const Point field =
            frames[i].to_frame(model.field(values.positions[i], 0, frames[i].volume));
        const Point v = frames[i].to_frame(fluid.velocity);
        const double b_squared = comoving_field_squared(field, {0, v, 0, 1 - dot(v, v), 0});
        largest = {std::max(largest[0], fluid.pressure), std::max(largest[1], b_squared / 2)};
      }
    });
    check_interior_faces(discretization);
    check_axes(discretization);
  });
  if (model.plasma_beta() == 0)
    return false;

  largest = discretization.communicator().max(largest);
  if (!(largest[1] > 0))
    throw InputError(
        model.parameter(),
        "gives no field at any point of the mesh, so it cannot be scaled to a plasma beta");
  const double scale = std::sqrt(largest[0] / (model.plasma_beta() * largest[1]));
  return std::exchange(equation.field_scale, scale) != scale;
}
} // namespace wform
