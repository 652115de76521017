#include <wform/base/text.h>
#include <wform/output/shells.h>

namespace wform
{
namespace
{
/// The sums over a sphere. Those of the user's averages follow.
struct ShellSum
{
  enum : std::size_t {
    mass,
    energy,
    angular_momentum,
    magnetic,
    share,
    volume,
    density,
    pressure,
    lorentz_factor,
    magnetic_pressure,
    size
  };
};
} // namespace

Shells::Shells(const ShellSettings &settings, const Discretization &discretization,
               const double sphere_factor)
    : discretization(discretization), radii(settings.radii()),
      averages(settings.averages, discretization.physics()), sphere_factor(sphere_factor)
{
  if (radii.empty() && !averages.names().empty())
    settings.averages.reject("needs " + settings.radii.path());
  if (radii.empty())
    return;
  if (!(*std::min_element(radii.begin(), radii.end()) > 0))
    settings.radii.reject("must all be positive");

  std::vector<double> mirrors = mirrors_through_origin(discretization);
  mirrors.resize(3);
  has_opposite_image = discretization.physics().spacetime.chart() == Chart::cartesian
                           ? mirrors[0] + mirrors[1] > 0
                           : mirrors[2] > 0;

  place_points();
  const std::vector<bool> inside = sampler->in_mesh();
  std::vector<bool> is_met(radii.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    is_met[spheres[i]] = is_met[spheres[i]] || inside[i];
  for (std::size_t k = 0; k < radii.size(); ++k)
    if (!is_met[k])
      settings.radii.reject("the sphere of radius " + to_text(radii[k]) + " lies outside the mesh");
}

void Shells::place_points()
{
  if (std::exchange(generation, discretization.generation()) == discretization.generation())
    return;
  points.clear();
  spheres.clear();
  std::vector<Point> places;
  for (std::size_t k = 0; k < radii.size(); ++k)
    for (const SpherePoint &point : sphere_rule(discretization, radii[k])) {
      points.push_back(point);
      spheres.push_back(k);
      places.push_back(point.position);
    }
  sampler.emplace(discretization, std::move(places));
}

void Shells::open(const std::filesystem::path &file, const std::optional<std::size_t> resumed_step)
{
  table.emplace(file, resumed_step);
}

std::vector<double> Shells::terms(const SpherePoint &on_sphere, const FlowPoint &flow) const
{
  // The flux of doc/proof.md, and its products with d/dt and d/dphi.
  const auto [normal, drift] = flow.frame.direction(on_sphere.area);
  const StressEnergy tensor = StressEnergy::of(flow.state, flow.gas, flow.field);
  const Point momentum = difference(times(tensor.stress, normal), scaled(drift, tensor.momentum));
  const double energy = dot(normal, tensor.momentum) - drift * tensor.energy;
  const double lapse = flow.frame.lapse;
  const double volume = lapse * flow.frame.volume * on_sphere.volume;
  return {flow.state.mass() * (dot(normal, flow.gas.velocity) - drift),
          lapse * energy - dot(flow.shift(), momentum),
          dot(flow.rotation(discretization.physics().spacetime.chart()), momentum),
          std::abs(dot(normal, flow.field)) / lapse,
          on_sphere.share,
          volume,
          volume * flow.gas.density,
          volume * flow.gas.pressure,
          volume * flow.lorentz_factor(),
          volume * comoving_field_squared(flow.field, flow.gas) / 2};
}

StepTable::Row Shells::row(const Progress &progress, const double radius,
                           const double *const sums) const
{
  const auto whole = [&](const std::size_t k) { return sphere_factor * sums[k]; };
  const auto mean = [&](const std::size_t k) { return sums[k] / sums[ShellSum::volume]; };
  StepTable::Row row{
      {"step", progress.steps},
      {"time", progress.time},
      {"radius", radius},
      {"mass_flux", whole(ShellSum::mass)},
      {"energy_flux", whole(ShellSum::energy)},
      {"angular_momentum_flux", has_opposite_image ? 0 : whole(ShellSum::angular_momentum)},
      {"coverage", whole(ShellSum::share)},
      {"mean_density", mean(ShellSum::density)},
      {"mean_pressure", mean(ShellSum::pressure)},
      {"mean_lorentz_factor", mean(ShellSum::lorentz_factor)}};
  if (discretization.physics().equation.has_field())
    row.insert(row.end(), {{"magnetic_flux", whole(ShellSum::magnetic)},
                           {"mean_magnetic_pressure", mean(ShellSum::magnetic_pressure)}});
  for (std::size_t k = 0; k < averages.names().size(); ++k)
    row.emplace_back("average_" + averages.names()[k], mean(ShellSum::size + k));
  return row;
}

void Shells::write(const Progress &progress)
{
  if (radii.empty())
    return;
  place_points();
  const std::pair<std::vector<std::size_t>, CellValues> own = sampler->own_values();

  const Communicator &communicator = discretization.communicator();
  const std::size_t width = ShellSum::size + averages.names().size();
  std::vector<double> sums(radii.size() * width);
  communicator.together([&] {
    const std::vector<FlowPoint> flow =
        flow_points(discretization.physics(), progress.time, own.second);
    const std::vector<std::vector<double>> values = averages.at(flow, progress.time);
    for (std::size_t i = 0; i < flow.size(); ++i) {
      std::vector<double> added = terms(points[own.first[i]], flow[i]);
      for (const std::vector<double> &of_formula : values)
        added.push_back(added[ShellSum::volume] * of_formula[i]);
      for (std::size_t k = 0; k < width; ++k)
        sums[spheres[own.first[i]] * width + k] += added[k];
    }
  });
  sums = communicator.sum(sums);

  communicator.on_root([&] {
    std::vector<StepTable::Row> rows;
    for (std::size_t k = 0; k < radii.size(); ++k)
      rows.push_back(row(progress, radii[k], &sums[k * width]));
    table->append(rows);
  });
}
} // namespace wform
