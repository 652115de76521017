#include <wform/physics/state_storage.h>
#include <wform/schemes/recovered_cells.h>

namespace wform
{
namespace
{
template <class Visitor>
void recover_each(const Gas &gas, const std::vector<State<double>> &values, const Visitor &visit)
{
  const std::size_t n = values.size();
  StateStorage<Simd> states(n_batches_for(n));
  for (std::size_t i = 0; i < n; ++i)
    as_doubles(states.view()).set(i, values[i]);
  pad_lanes(n, as_doubles(states.view()));

  std::vector<Primitive<Simd>> batches(n_batches_for(n));
  gas.recover(batches.size(), states.view(), batches.data());
  for (std::size_t i = 0; i < n; ++i)
    visit(get_lane(batches[i / n_lanes], i % n_lanes));
}
} // namespace

std::vector<Primitive<double>> recover_cell(const Gas &gas, const CellValues &values)
{
  std::vector<Primitive<double>> primitives;
  recover_each(gas, values.states, [&](const Primitive<double> &u) { primitives.push_back(u); });
  return primitives;
}

void for_each_primitive(const Discretization &discretization,
                        const std::function<void(const Primitive<double> &)> &visit)
{
  constexpr std::size_t points_at_a_time = 256;
  const unsigned int n_cells = discretization.mesh().n_owned_cells();
  CellRecords record(1, discretization.scheme().points_per_cell());
  std::vector<State<double>> states;
  for (unsigned int cell = 0; cell < n_cells; ++cell) {
    discretization.scheme().get_cell(cell, record[0]);
    for (std::size_t i = 0; i < record.n_points; ++i)
      states.push_back(record[0].values()[i]);
    if (states.size() >= points_at_a_time || cell + 1 == n_cells) {
      recover_each(discretization.physics().gas, states, visit);
      states.clear();
    }
  }
}
} // namespace wform
