#include <wform/mesh/excision.h>
#include <wform/output/history.h>
#include <wform/spacetime/killing_frame.h>

namespace wform
{
namespace
{
/// The integral of D X for each tracer, over all ranks.
std::vector<double> tracer_totals(const Discretization &discretization)
{
  std::vector<long double> totals(discretization.physics().equation.tracers().names().size());
  if (totals.empty())
    return {};
  CellRecords record = discretization.scheme().make_records();
  const StateArray<double> values = record[0].values();
  for (unsigned int cell = 0; cell < discretization.mesh().n_owned_cells(); ++cell) {
    discretization.scheme().get_cell(cell, record[0]);
    for (unsigned int k = 0; k < totals.size(); ++k)
      for (std::size_t i = 0; i < record.n_points; ++i)
        totals[k] += record[0].volumes()[i] * values.data[i] * values.scalar(k)[i];
  }
  return discretization.communicator().sum(std::vector<double>(totals.begin(), totals.end()));
}
} // namespace

StepTable::Row History::row(const Status &status)
{
  const Progress &progress = status.progress;
  StepTable::Row row{{"step", progress.steps},
                     {"time", progress.time},
                     {"dt", progress.dt},
                     {"mass", status.total[0]},
                     {"momentum_1", status.total[1]},
                     {"momentum_2", status.total[2]},
                     {"momentum_3", status.total[3]},
                     {"energy", status.total[4]},
                     {"mass_inflow", progress.mass_inflow},
                     {"min_density", status.extremes.min_density},
                     {"min_pressure", status.extremes.min_pressure},
                     {"max_lorentz_factor", status.extremes.max_lorentz_factor},
                     {"cells", status.cells},
                     {"limited_cells", status.limited_cells},
                     {"troubled_cells", status.troubled_cells},
                     {"rejected_steps", progress.rejected_steps},
                     {"rounding_repairs", progress.rounding_repairs}};

  const Spacetime &spacetime = discretization.physics().spacetime;
  if (!spacetime.is_trivial()) {
    const std::vector<double> totals = killing_totals(progress.time);
    row.insert(row.end(), {{"energy_at_infinity", totals[0]}, {"angular_momentum", totals[1]}});
  }

  const Mesh &mesh = discretization.mesh();
  // A run that fails before its first fluxes has none.
  std::vector<BoundaryFlux> fluxes = progress.boundary_fluxes;
  fluxes.resize(mesh.boundary_ids().size());
  auto flux = fluxes.begin();
  for (const unsigned int id : mesh.boundary_ids()) {
    const std::string suffix = "_flux_" + std::to_string(id);
    row.insert(row.end(), {{"mass" + suffix, flux->mass},
                           {"energy" + suffix, flux->energy},
                           {"angular_momentum" + suffix, flux->angular_momentum}});
    ++flux;
  }

  // A run in fewer dimensions holds a unit of the angles that it leaves out.
  if (const std::optional<unsigned int> id = excision_boundary(mesh))
    row.emplace_back(
        "accretion_rate",
        fluxes[std::distance(mesh.boundary_ids().begin(), mesh.boundary_ids().find(*id))].mass);
  else if (spacetime.black_hole() && mesh.boundary_ids().count(0) != 0) {
    const double angles = mesh.dimension() == 1 ? 4 * pi : mesh.dimension() == 2 ? 2 * pi : 1;
    row.emplace_back("accretion_rate", angles * fluxes[0].mass);
  }

  // New columns go last, so that scripts find the others in their places.
  row.emplace_back("max_density", status.extremes.max_density);
  row.insert(row.end(), status.mass_shares.begin(), status.mass_shares.end());
  const Equation &equation = discretization.physics().equation;
  const std::vector<double> contents = tracer_totals(discretization);
  for (std::size_t k = 0; k < contents.size(); ++k)
    row.emplace_back("tracer_" + equation.tracers().names()[k], contents[k]);
  if (equation.source() != nullptr)
    row.emplace_back("source_energy", progress.gains.source);
  if (equation.source() != nullptr && !spacetime.is_trivial())
    row.emplace_back("source_energy_at_infinity", progress.gains.source_at_infinity);
  if (equation.cold_entropy() != nullptr)
    row.emplace_back("entropy_energy", progress.gains.entropy);
  return row;
}

std::vector<double> History::killing_totals(const double time)
{
  Scheme &scheme = discretization.scheme();
  const Spacetime &spacetime = discretization.physics().spacetime;
  const std::size_t n_points = scheme.points_per_cell();
  const unsigned int n_cells = discretization.mesh().n_owned_cells();

  if (generation != discretization.generation() || !spacetime.is_stationary()) {
    generation = discretization.generation();
    frames.resize(n_cells * n_points);
    scheme.visit_points([&](const unsigned int cell, const CellValues &values) {
      const std::vector<Frame> full = make_frames(spacetime, time, values.positions);
      for (std::size_t i = 0; i < n_points; ++i) {
        const KillingFrame frame =
            make_killing_frame(full[i], spacetime.chart(), values.positions[i]);
        std::array<float, 7> &stored = frames[cell * n_points + i];
        stored[0] = static_cast<float>(frame.lapse);
        std::copy(frame.shift.begin(), frame.shift.end(), stored.begin() + 1);
        std::copy(frame.rotation.begin(), frame.rotation.end(), stored.begin() + 4);
      }
    });
  }

  std::vector<double> totals(2);
  CellRecords record = scheme.make_records();
  for (unsigned int cell = 0; cell < n_cells; ++cell) {
    scheme.get_cell(cell, record[0]);
    for (std::size_t i = 0; i < n_points; ++i) {
      const std::array<float, 7> &f = frames[cell * n_points + i];
      const KillingFrame frame{f[0], {f[1], f[2], f[3]}, {f[4], f[5], f[6]}};
      const State<double> w = record[0].volumes()[i] * record[0].values()[i];
      totals[0] += frame.energy(w);
      totals[1] += frame.angular_momentum(w);
    }
  }
  return discretization.communicator().sum(totals);
}
} // namespace wform
