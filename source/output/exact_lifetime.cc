#include <wform/mesh/polyhedra.h>
#include <wform/mesh/zone_mesh.h>
#include <wform/output/exact_lifetime.h>
#include <wform/problems/planar_jump.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
constexpr double forever = std::numeric_limits<double>::infinity();

/// A speed, or a component of a unit normal, counts as zero below this. That is above the rounding
/// of a mesh file with nine digits, and below any error that a run with a jump can reach.
constexpr double negligible = 1e-8;

/// A piece of the boundary. `lower` and `upper` bound its x, counted from the jump.
struct BoundaryPiece
{
  double lower;
  double upper;
  Point normal;

  bool is_along_tube() const { return std::abs(normal[0]) < negligible; }
};

BoundaryPiece piece_of(const Mesh &mesh, const Face &face, const double jump_position)
{
  const Point area = measure_face(mesh, face.cell[inner], face.number[inner]).area;
  BoundaryPiece piece{forever, -forever, scaled(1 / std::sqrt(dot(area, area)), area)};
  for (const Point &corner : mesh.face_corners(face.cell[inner], face.number[inner])) {
    piece.lower = std::min(piece.lower, corner[0] - jump_position);
    piece.upper = std::max(piece.upper, corner[0] - jump_position);
  }
  return piece;
}

/// Says when each kind of boundary starts to disturb the solution.
class EndlessTube
{
public:
  explicit EndlessTube(const ExactRiemann &solution)
      : speeds(solution.speed_range()),
        left_velocity(solution.initial_state(ExactRiemann::left).velocity),
        right_velocity(solution.initial_state(ExactRiemann::right).velocity),
        rests_at_jump(std::abs(solution.at(0).velocity[0]) < negligible)
  {}

  double lifetime(const BoundaryCondition &condition, const BoundaryPiece &piece) const
  {
    if (!condition.lets_gas_in())
      return lifetime_without_inflow(piece);
    switch (condition.beyond()) {
    case Beyond::same_gas:
      // It stands for the rest of the tube, so waves may leave. But it cannot bring one in.
      if (piece.is_along_tube())
        return forever;
      return piece.normal[0] < 0 ? arrival_from_left(piece) : arrival_from_right(piece);
    case Beyond::problem_data:
      return arrival(piece);
    case Beyond::mirror_image:
      return lifetime_at_wall(piece);
    default:
      return 0;
    }
  }

  double arrival(const BoundaryPiece &piece) const
  {
    return std::min(arrival_from_left(piece), arrival_from_right(piece));
  }

private:
  double arrival_from_left(const BoundaryPiece &piece) const
  {
    return speeds.second > negligible && piece.upper >= 0
               ? std::max(0., piece.lower) / speeds.second
               : forever;
  }

  double arrival_from_right(const BoundaryPiece &piece) const
  {
    return speeds.first < -negligible && piece.lower <= 0
               ? std::max(0., -piece.upper) / -speeds.first
               : forever;
  }

  double lifetime_at_wall(const BoundaryPiece &piece) const
  {
    // Half of a symmetric problem has its wall on the jump.
    if (piece.lower == 0 && piece.upper == 0 && rests_at_jump)
      return forever;

    const bool left_slides = std::abs(dot(left_velocity, piece.normal)) < negligible;
    const bool right_slides = std::abs(dot(right_velocity, piece.normal)) < negligible;
    if ((piece.lower <= 0 && !left_slides) || (piece.upper >= 0 && !right_slides))
      return 0;

    // Waves keep the direction of the velocity across the tube.
    return piece.is_along_tube() && left_slides && right_slides ? forever : arrival(piece);
  }

  /// A wave along the tube may turn the gas inward, but keeps its direction across the tube.
  double lifetime_without_inflow(const BoundaryPiece &piece) const
  {
    const bool left_enters = dot(left_velocity, piece.normal) < -negligible;
    const bool right_enters = dot(right_velocity, piece.normal) < -negligible;
    if ((piece.lower <= 0 && left_enters) || (piece.upper >= 0 && right_enters))
      return 0;
    return piece.is_along_tube() && !left_enters && !right_enters ? forever : arrival(piece);
  }

  std::pair<double, double> speeds;
  Point left_velocity;
  Point right_velocity;
  bool rests_at_jump;
};
} // namespace

double exact_lifetime(const Discretization &discretization)
{
  const auto *const jump = dynamic_cast<const PlanarJump *>(&discretization.physics().problem);
  if (jump == nullptr || !jump->endless_solution())
    return forever;
  const EndlessTube tube(*jump->endless_solution());
  const double position = jump->jump_position();

  const auto *const zones = dynamic_cast<const ZoneMesh *>(&discretization.mesh());
  const Mesh &mesh = zones != nullptr ? zones->block_mesh() : discretization.mesh();
  const BoundaryConditions &conditions = discretization.boundary_conditions();

  double lifetime = forever;
  bool has_ends = false;
  for (const FaceGroup &group : mesh.face_list().boundary)
    for (std::size_t i = group.first; i < group.first + group.size; ++i) {
      const BoundaryPiece piece = piece_of(mesh, mesh.face_list().faces[i], position);
      lifetime = std::min(lifetime, tube.lifetime(*conditions.at(group.label), piece));
      has_ends = has_ends || !piece.is_along_tube();
    }

  // A tube without ends is periodic. If it holds both states, they meet in a second jump.
  if (mesh.communicator().max(has_ends ? 1. : 0.) == 0) {
    const Box &box = mesh.bounding_box();
    lifetime = std::min(
        lifetime, tube.arrival({box.lower[0] - position, box.upper[0] - position, {1, 0, 0}}));
  }
  return -mesh.communicator().max(-lifetime);
}
} // namespace wform
