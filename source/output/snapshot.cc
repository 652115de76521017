#include <wform/output/snapshot.h>
#include <wform/schemes/recovered_cells.h>

namespace wform
{
std::vector<Snapshot::Values> Snapshot::values(const CellValues &cell) const
{
  std::vector<Frame> frames;
  if (physics.spacetime.chart() == Chart::cartesian && !physics.spacetime.is_trivial())
    frames = make_frames(physics.spacetime, time, cell.positions);

  std::vector<Values> result;
  result.reserve(cell.states.size());
  for (const Primitive<double> &u : recover_cell(physics.gas, cell)) {
    const Point v = frames.empty() ? u.velocity : frames[result.size()].from_frame(u.velocity);
    result.push_back({u.density, v, u.pressure, 1 / std::sqrt(u.inverse_lorentz_squared)});
  }
  return result;
}
} // namespace wform
