#include <wform/mesh/domain_check.h>
#include <wform/schemes/dg/dg_scheme.h>
#include <wform/schemes/lax_friedrichs/lax_friedrichs_scheme.h>
#include <wform/schemes/zones/zone_scheme.h>

namespace wform
{
std::unique_ptr<Mesh> make_mesh_for(const SchemeSettings &scheme, const MeshSettings &settings,
                                    const unsigned int dimension, Spacetime &spacetime,
                                    const std::function<void(const std::string &)> &log,
                                    const Communicator &communicator)
{
  const MeshModel::Context context{dimension, spacetime.chart(), scheme.method() == Method::dg,
                                   log};
  const auto check = [&](const Mesh &mesh) {
    spacetime.set_extent(mesh.bounding_box());
    check_domain(mesh, spacetime);
  };
  if (!scheme.uses_zones()) {
    std::unique_ptr<Mesh> mesh = make_mesh(settings, context, communicator);
    check(*mesh);
    return mesh;
  }

  // Long blocks have few ghost zones for their size, but a block's work must stay in the cache.
  const bool has_many_points = scheme.method() == Method::finite_volume;
  const std::array<int, 3> longest{1024, has_many_points ? 64 : 128, has_many_points ? 16 : 32};
  auto mesh = std::make_unique<ZoneMesh>(zone_axes(settings, context, scheme.method.text()),
                                         longest[dimension - 1], context, communicator);
  check(mesh->block_mesh());
  return mesh;
}

std::unique_ptr<Scheme> make_scheme(const SchemeSetup &setup)
{
  if (setup.settings.uses_zones())
    return std::make_unique<ZoneScheme>(setup);
  if (setup.settings.method() == Method::lax_friedrichs)
    return std::make_unique<LaxFriedrichsScheme>(setup);
  return std::make_unique<DgScheme>(setup);
}
} // namespace wform
