// DgScheme: the solution as the output and the adaptivity see it.

#include <wform/physics/description.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
void DgScheme::get_cell(const unsigned int cell, const CellRecord &record, const Register from)
{
  copy_states(element.n_nodes, registers.of_cell(from, cell), record.values(), width());
  const BatchGeometry &here = geometry[batches.batch_of(cell)];
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    record.volumes()[i] = element.weights[i] * here.volume(i)[batches.lane_of(cell)];
  record.shock_control() = shock_control ? shock_control->trouble(cell) : 0;
  record.limited() = limited[cell];
}

void DgScheme::set_cell(const unsigned int cell, const CellRecord &record, const Register to)
{
  copy_states(element.n_nodes, record.values(), registers.of_cell(to, cell), width());
  limited[cell] = record.limited() != 0 ? 1 : 0;
  traced.reset();
}

Measurement DgScheme::measure()
{
  Measurement result;
  LaneExtremes extremes;
  StateStorage<Simd> integrals(batches.size());
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    const StateArray<Simd> values = registers.read(batch, current, CellRegisters::source_buffer);
    recover(physics.gas, element.n_nodes, values, primitives.data());
    extremes.include(element.n_nodes, primitives.data());
    limiter.load(batch, geometry[batch], values);
    integrals.view().set(batch, geometry[batch].cell_volume * limiter.means());
  }
  for (unsigned int cell = 0; cell < limited.size(); ++cell) {
    result.add(as_doubles(integrals.view())[batches.all_places()[cell]]);
    result.limited_cells += limited[cell];
    result.troubled_cells += shock_control && shock_control->trouble(cell) > 0 ? 1 : 0;
  }
  result.extremes.include(extremes);
  return result;
}

void DgScheme::visit_batches(const Register which, const BatchVisitor &visit)
{
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    const StateArray<Simd> values = registers.read(batch, which, CellRegisters::source_buffer);
    if (visit({geometry.charged(batch, values), batches[batch].cells, batches[batch].owned(),
               charges.inflow(which, batch)})) {
      registers.write(batch, values, which);
      traced.reset();
    }
  }
}

State<double> DgScheme::state_at(const unsigned int cell, const Point &reference)
{
  CellRecords records = make_records();
  const CellRecord record = records[0];
  get_cell(cell, record);
  const auto evaluate = [&](const Element::LineMatrix &rows) {
    const std::vector<double> weights = element.node_weights(rows);
    State<double> w = State<double>::zero();
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      w = w + weights[i] * record.values()[i];
    return w;
  };

  // The broken line through the nodes is admissible, but for rounding.
  const std::vector<double> coordinates(reference.begin(), reference.end());
  State<double> bounded = evaluate(element.linear_evaluation_at(coordinates));
  repair_rounding(bounded);
  const State<double> polynomial = evaluate(element.evaluation_at(coordinates));
  const State<double> blended = polynomial + record.shock_control() * (bounded - polynomial);
  return is_admissible(blended) ? blended : bounded;
}

void DgScheme::pack_in_order(const std::function<void(unsigned int batch)> &work)
{
  for (unsigned int cell = 0; cell < mesh.n_owned_cells();) {
    CellBatch cells{};
    cells.cells.fill(cell);
    while (cells.size < n_lanes && cell < mesh.n_owned_cells() &&
           shapes.is_uniform(cell) == shapes.is_uniform(cells.cells[0]))
      cells.cells[cells.size++] = cell++;
    batches.pack(cells);
    geometry.pack(false);
    work(batches.packed());
  }
}

void DgScheme::visit_points(const CellVisitor &visit)
{
  pack_in_order([&](const unsigned int batch) {
    visit_batch(batch, registers.read(batch, current, CellRegisters::source_buffer),
                element.line.points, visit);
  });
}

void DgScheme::visit_field(const CellVisitor &visit)
{
  std::vector<double> coordinates;
  for (unsigned int i = 0; i < element.n; ++i)
    coordinates.push_back(i / (element.n - 1.));
  const Element::LineMatrix polynomial = element.evaluation_at(coordinates);
  const Element::LineMatrix broken_line = element.linear_evaluation_at(coordinates);
  StateStorage<Simd> nearest(element.n_nodes, width());

  pack_in_order([&](const unsigned int batch) {
    const StateArray<Simd> values = registers.read(batch, current, CellRegisters::source_buffer);
    const StateArray<Simd> bounded = registers.read(batch, current, CellRegisters::base_buffer);
    copy_scalars(element.n_nodes, values, nearest.view(), width());
    limiter.load(batch, geometry[batch], values);
    limiter.refine_means();

    // The subcells of a troubled cell are no polynomial, and would ring if drawn as one.
    const Simd blend = shock_control ? shock_control->blend_of(batch) : Simd(0.);
    for (unsigned int c = 0; c < width(); ++c) {
      interpolate_along(element, element.dimension, {&polynomial, &polynomial, &polynomial},
                        values.component(c));
      interpolate_along(element, element.dimension, {&broken_line, &broken_line, &broken_line},
                        bounded.component(c));
    }
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      values.set(i, (1. - blend) * values[i] + blend * bounded[i]);
    blend_scalars(blend, element.n_nodes, bounded, values, width());
    for (unsigned int k = 0; k < physics.equation.n_scalars(); ++k) {
      const Bounds &bounds = physics.equation.reach[k];
      for (Simd *x = values.scalar(k); x != values.scalar(k + 1); ++x)
        *x = std::max(Simd(bounds.lowest), std::min(*x, Simd(bounds.highest)));
    }
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      balance_fractions(
          physics.equation.tracers().fractions(),
          [&](const unsigned int k) -> Simd & { return values.scalar(k)[i]; },
          [&](const unsigned int k) { return nearest.view().scalar(k)[i]; });

    // These points get a limiter of their own, so that output does not change the run.
    limiter.limit_nodes(Simd(0.));
    visit_batch(batch, values, coordinates, visit);
  });
}

void DgScheme::visit_batch(const unsigned int batch, const StateArray<Simd> values,
                           const std::vector<double> &coordinates, const CellVisitor &visit) const
{
  for (unsigned int lane = 0; lane < batches[batch].size; ++lane) {
    const unsigned int cell = cell_in(batch, lane);
    const std::vector<CellMap::Sample> samples =
        mesh.map(cell, element.mapping_degree).sample_cell(coordinates);

    CellValues result{positions_of(samples),
                      {},
                      {},
                      limited[cell] != 0,
                      shock_control ? shock_control->trouble(cell) : 0};
    for (unsigned int i = 0; i < element.n_nodes; ++i) {
      result.states.push_back(get_lane(values[i], lane));
      if (scalars)
        result.scalars.push_back(scalars_of(as_doubles(values), i * n_lanes + lane, width()));
      result.weights.push_back(element.weights[i] * samples[i].volume);
    }
    visit(cell, make_true(result, physics.equation));
  }
}
} // namespace wform
