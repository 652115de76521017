#include <wform/output/status.h>

namespace wform
{
Status::Status(Scheme &scheme, const Progress &own_progress, const Mesh &mesh)
    : progress(own_progress), cells(mesh.n_global_cells()), points(cells * scheme.points_per_cell())
{
  const Communicator &communicator = mesh.communicator();
  const Measurement own = scheme.measure();

  std::vector<double> sums(own.total.begin(), own.total.end());
  sums.push_back(progress.mass_inflow);
  for (const std::size_t count : {progress.rounding_repairs, own.limited_cells, own.troubled_cells})
    sums.push_back(static_cast<double>(count));
  sums = communicator.sum(sums);

  std::copy_n(sums.begin(), n_components, total.values.begin());
  progress.mass_inflow = sums[n_components];
  progress.rounding_repairs = static_cast<std::size_t>(sums[n_components + 1]);
  limited_cells = static_cast<std::size_t>(sums[n_components + 2]);
  troubled_cells = static_cast<std::size_t>(sums[n_components + 3]);

  extremes = own.extremes.reduced(communicator);
  progress.extremes = progress.extremes.reduced(communicator);
  progress.extremes.include(extremes);
}
} // namespace wform
