#include <wform/schemes/zones/zone_layout.h>

namespace wform
{
Point ZoneLayout::Image::leg_signs() const
{
  // Across an axis, the legs of the tetrad that point away from it and around it change sign.
  Point signs{1, 1, 1};
  for (unsigned int d = 0; d < 3; ++d)
    if (crossed[d]) {
      signs[d] = -signs[d];
      signs[2] = -signs[2];
    }
  return signs;
}

ZoneLayout::ZoneLayout(const SchemeSetup &setup)
    : mesh(dynamic_cast<const ZoneMesh &>(setup.mesh)), dimension(mesh.dimension()),
      width(setup.physics.equation.width()), is_uniform(setup.physics.spacetime.is_trivial() &&
                                                        mesh.axes()[0].spacing == Spacing::uniform),
      holds_means(setup.settings.method() == Method::finite_volume),
      chart(setup.physics.spacetime.chart()),
      conditions(make_boundary_conditions(setup.boundary, mesh, setup.physics))
{
  for (const auto &[id, condition] : conditions)
    axes.at(id) = condition->is_axis();
  for (const ZoneMesh::Extent &extent : mesh.extents()) {
    const Block &block = blocks.emplace_back(extent, dimension, n_doubles, n_batches());
    n_doubles += block.length;
    longest = std::max(longest, block.length);
  }
}

const BoundaryCondition *ZoneLayout::boundary_of(const Block &block, const unsigned int face) const
{
  const unsigned int d = face / 2;
  const BoxAxis &axis = mesh.axes()[d];
  const bool at_end =
      face % 2 == 0 ? block.first[d] == 0 : block.first[d] + block.size[d] == axis.n;
  return at_end && !axis.periodic ? conditions.at(face).get() : nullptr;
}

bool ZoneLayout::is_axis(const ZoneIndex &face, const unsigned int d) const
{
  return (face[d] == 0 && axes[2 * d]) || (face[d] == mesh.axes()[d].n && axes[2 * d + 1]);
}

double ZoneLayout::counted_width(const ZoneIndex &zone, const unsigned int d) const
{
  if (holds_means || (d == 0 && chart == Chart::spherical))
    return 1;
  ZoneIndex above = zone;
  ++above[d];
  return 1 - (is_axis(zone, d) && zone[d] == 0 ? 1. / 12 : 0) -
         (is_axis(above, d) && above[d] > 0 ? 1. / 12 : 0);
}

ZoneLayout::Image ZoneLayout::image_of(const ZoneIndex &zone) const
{
  Image image{zone, {}, 1};
  for (unsigned int d = 0; d < dimension; ++d) {
    const int n = mesh.axes()[d].n;
    int &i = image.zone[d];
    if (mesh.axes()[d].periodic)
      i = (i % n + n) % n;
    while ((i < 0 && axes[2 * d]) || (i >= n && axes[2 * d + 1])) {
      i = i < 0 ? -1 - i : 2 * n - 1 - i;
      image.crossed[d] = !image.crossed[d];
    }
    // sqrt(gamma) is odd about an axis, and even about the centre of a sphere.
    if (image.crossed[d] && !(chart == Chart::spherical && d == 0))
      image.sign = -image.sign;
  }
  return image;
}
} // namespace wform
