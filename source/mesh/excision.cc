#include <wform/base/text.h>
#include <wform/mesh/excision.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
/// The default radius, over that of the horizon. The faces of the cut are of first order, and a
/// cell that crosses the horizon passes some of their error out. A deeper cut needs finer cells.
constexpr double default_excision_depth = 0.8;
} // namespace

ExcisedRegion::ExcisedRegion(const double radius, const double spin)
    : semi_axes{std::hypot(radius, spin), std::hypot(radius, spin), radius},
      clearance(semi_axes[0] - std::abs(spin))
{}

bool ExcisedRegion::contains(const Point &x) const
{
  const Point unit{x[0] / semi_axes[0], x[1] / semi_axes[1], x[2] / semi_axes[2]};
  return dot(unit, unit) < 1;
}

bool ExcisedRegion::contains(const Box &box) const
{
  Point farthest;
  for (unsigned int d = 0; d < 3; ++d)
    farthest[d] = std::max(-box.lower[d], box.upper[d]);
  return contains(farthest);
}

bool ExcisedRegion::meets(const Box &box) const
{
  Point nearest;
  for (unsigned int d = 0; d < 3; ++d)
    nearest[d] = std::clamp(0., box.lower[d], box.upper[d]);
  return contains(nearest);
}

unsigned int ExcisedRegion::halvings_for(const Box &box) const
{
  // The cap is far beyond the levels that a mesh can have, and keeps the conversion defined.
  const Point diagonal = difference(box.upper, box.lower);
  return static_cast<unsigned int>(std::clamp(
      std::floor(std::log2(std::sqrt(dot(diagonal, diagonal)) / clearance)) + 1, 0., 99.));
}

std::optional<ExcisedRegion> excised_region(const MeshSettings &settings,
                                            const MeshModel::Context &context)
{
  if (!settings.excision())
    return {};
  if (context.chart != Chart::cartesian || context.dimension == 1)
    settings.excision.reject("needs Cartesian coordinates in 2D or 3D; in spherical ones, let the "
                             "mesh start at a radius inside the horizon");

  const double radius = settings.excision_radius();
  if (radius < 0)
    settings.excision_radius.reject("must not be negative, but is " + to_text(radius));
  if (!context.hole) {
    if (radius == 0)
      settings.excision_radius.reject("must be given, as the spacetime names no black hole");
    return ExcisedRegion(radius, 0);
  }

  const auto [mass, spin, kerr_schild_time] = *context.hole;
  if (!kerr_schild_time)
    settings.excision.reject("needs coordinates that are regular at the horizon");
  const double horizon = mass + std::sqrt((mass - spin) * (mass + spin));
  if (radius > horizon)
    settings.excision_radius.reject("must not exceed the radius of the horizon, " +
                                    to_text(horizon) + ", but is " + to_text(radius));
  return ExcisedRegion(radius > 0 ? radius : default_excision_depth * horizon, spin);
}
} // namespace wform
