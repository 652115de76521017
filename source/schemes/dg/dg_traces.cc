// DgScheme: what goes to the faces.

#include <wform/physics/description.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
void DgScheme::trace_primitives(const unsigned int batch)
{
  recover(physics.gas, element.n_nodes, limiter.nodal_values(), primitives.data());
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    roots[std::size_t{batch} * element.n_nodes + i] = root_of_recovery(primitives[i]);
  primitive_traces.evaluate(batch, limiter.nodal_values(), primitives.data());
  WFORM_ASSERT(!use_limiter || are_physical(primitive_traces.size(), primitive_traces.values()),
               "admissible nodes give admissible traces");
}

void DgScheme::recall_primitives(const unsigned int batch, const StateArray<Simd> values)
{
  const Simd *const own = &roots[std::size_t{batch} * element.n_nodes];
  Primitive<Simd> *const results = primitives.data();
  for (unsigned int i = 0, n = element.n_nodes; i < n; ++i)
    recall(values[i], own[i], results[i]);
}

void DgScheme::publish_traces(const unsigned int batch)
{
  trace_primitives(batch);
  note_flow_rate(batch);
  if (shock_control)
    shock_control->read_traces(batch, primitive_traces);

  if (trace_kind == Traces::primitive) {
    if (!all_positive(primitive_traces.untouched()))
      note_limiting(batch, primitive_traces.untouched());
    limiter.take_traces(physics.gas, primitive_traces.size(), primitive_traces.values());
  } else {
    limiter.evaluate_traces();
    copy_scalars(limiter.n_traces(), primitive_traces.values(), limiter.traces(), width());
  }
  accepted_traces[batch] = trace_kind == Traces::primitive && use_limiter
                               ? limiter.accepts_remainder()
                               : limiter.accepts_traces(use_limiter);

  // With traces of the state, the limiter is still to change the nodes of some lanes.
  traced_extremes.include(element.n_nodes, primitives.data(),
                          trace_kind == Traces::conserved && use_limiter ? accepted_traces[batch]
                                                                         : Simd(1.));
  if (trace_kind == Traces::primitive)
    links.scatter(batch, primitive_traces.values());
  else
    links.scatter(batch, limiter.traces());
}

void DgScheme::finish_batch(const unsigned int batch, const Register target)
{
  // A changing metric is about to change the values, and prepare() then takes their traces.
  if (physics.spacetime.is_stationary())
    publish_traces(batch);
  registers.write(batch, limiter.nodal_values(), target);
}

void DgScheme::revise_traces(const Register source, StepReport &report)
{
  // By whether the cells are uniform, have a hanging face, and are troubled.
  std::array<CellBatch, 8> waiting{};
  const auto flush = [&](CellBatch &cells) {
    std::fill(cells.cells.begin() + cells.size, cells.cells.end(), cells.cells[0]);
    revise_cells(cells, source, report);
    cells.size = 0;
  };
  for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
    const unsigned int troubled =
        shock_control ? positive_lanes(shock_control->blend_of(batch)) : 0;
    const unsigned int wanted = troubled | positive_lanes(1. - accepted_traces[batch]);
    for (unsigned int lane = 0; wanted != 0 && lane < batches[batch].size; ++lane)
      if (has_lane(wanted, lane)) {
        const unsigned int cell = cell_in(batch, lane);
        CellBatch &cells =
            waiting[4 * geometry[batch].step + (shapes.hanging_faces(cell) != 0 ? 2 : 0) +
                    (has_lane(troubled, lane) ? 1 : 0)];
        cells.cells[cells.size++] = cell;
        if (cells.size == n_lanes)
          flush(cells);
      }
  }
  for (CellBatch &cells : waiting)
    if (cells.size > 0)
      flush(cells);

  // Until now, the subcells have read their neighbours, and must not depend on the order.
  for (auto &[cells, values] : changed_nodes) {
    batches.pack(cells);
    registers.write(batches.packed(), {values.data(), element.n_nodes}, source);
  }
  changed_nodes.clear();
}

void DgScheme::revise_cells(const CellBatch &cells, const Register source, StepReport &report)
{
  const unsigned int batch = batches.packed();
  const bool is_troubled = shock_control && shock_control->trouble(cells.cells[0]) > 0;
  batches.pack(cells);
  links.link_batch(batch);
  geometry.pack(is_troubled);

  const StateArray<Simd> values = registers.read(batch, source, CellRegisters::source_buffer);
  ShockControl::Troubled *const subcells =
      is_troubled ? &shock_control->evaluate(source, values) : nullptr;
  limiter.load(batch, geometry[batch], values);
  if (scalars)
    scalars->start(batch, values);

  // The nodes are admissible, so a mean can at worst need its rounding repaired.
  bool changes_nodes = use_limiter && trace_kind == Traces::conserved;
  if (use_limiter) {
    limiter.refine_means();
    const Simd marginal =
        if_less(cone_margin(limiter.means()), Simd(safe_margin), Simd(1.), Simd(0.));
    if (any_positive(marginal)) {
      const State<Simd> means = limiter.means();
      judge_means(batch, marginal, values, report);
      limiter.means() = if_less(Simd(0.), marginal, limiter.means(), means);
      changes_nodes = true;
    }
  }

  if (trace_kind == Traces::primitive)
    revise_primitive_traces(subcells, changes_nodes);
  else
    revise_conserved_traces(subcells, report);
  if (is_troubled)
    shock_control->keep();

  if (changes_nodes) {
    if (scalars)
      scalars->finish(values, scalars->has_same_mass(values), report);
    changed_nodes.emplace_back(
        cells, std::vector<Simd>(values.data, values.data + width() * values.stride));
    for (unsigned int lane = 0; lane < cells.size; ++lane)
      for (unsigned int i = 0; i < element.n_nodes; ++i)
        roots[std::size_t{batches.batch_of(cells.cells[lane])} * element.n_nodes + i]
             [batches.lane_of(cells.cells[lane])] =
                 roots[std::size_t{batch} * element.n_nodes + i][lane];
  }
  if (!use_limiter)
    require(batch, limiter.accepts_traces(false), report);
}

void DgScheme::revise_primitive_traces(const ShockControl::Troubled *const subcells,
                                       const bool nodes_have_changed)
{
  // The slots hold the same traces, but not those on the whole of a hanging face.
  const unsigned int batch = batches.packed();
  const VariableArray<Simd> variables = primitive_traces.values();
  unsigned int n = element.n_faces * element.n_face_points;
  if (nodes_have_changed || links.has_hanging_faces(batch)) {
    trace_primitives(batch);
    n = primitive_traces.size();
  } else
    links.gather(batch, element.to_half, variables);

  if (subcells != nullptr) {
    const VariableArray<Simd> theirs = shock_control->traces();
    for (unsigned int i = 0; i < n; ++i)
      variables.set(i, blend_between(subcells->blend, variables[i], theirs[i]));
    blend_scalars(subcells->blend, n, theirs, variables, width());
  }

  limiter.take_traces(physics.gas, n, variables);
  const Simd untouched =
      use_limiter
          ? limiter.limit_traces(subcells != nullptr ? Simd(0.) : limiter.accepts_remainder())
          : Simd(1.);
  if (!all_positive(untouched)) {
    note_limiting(batch, untouched);
    recover(physics.gas, n, limiter.traces(), primitives.data());
    for (unsigned int i = 0; i < n; ++i)
      variables.set(i, if_less(Simd(0.), untouched, variables[i],
                               to_variables(limiter.traces()[i], primitives[i])));
  }
  WFORM_ASSERT(!use_limiter || all_positive(limiter.accepts_remainder()),
               "the remainder of the mean is admissible (assumption 3 of doc/proof.md)");
  WFORM_ASSERT(!use_limiter || are_physical(n, variables),
               "the traces are admissible (assumption 1 of doc/proof.md)");
  links.scatter(batch, variables);
}

void DgScheme::limit_polynomials(StepReport &report)
{
  const unsigned int batch = batches.packed();
  const StateArray<Simd> nodes = limiter.nodal_values();
  const StateArray<Simd> before = registers.buffer(CellRegisters::base_buffer);
  if (charges.are_kept())
    copy_states(element.n_nodes, nodes, before);
  Simd untouched = limiter.limit_polynomials(0.);
  note_limiting(batch, untouched);

  // A correction may call for the limiter again, but far less each time.
  constexpr unsigned int most_corrections = 3;
  for (unsigned int k = 0; k < most_corrections && charges.are_kept() && !all_positive(untouched);
       ++k) {
    charges.restore(geometry.charged(batch, nodes), before, 1. - untouched, batches[batch].owned(),
                    report);
    limiter.refine_means();
    limiter.evaluate_traces();
    untouched = limiter.limit_polynomials(untouched);
  }
}

void DgScheme::revise_conserved_traces(ShockControl::Troubled *const subcells, StepReport &report)
{
  const unsigned int batch = batches.packed();
  limiter.evaluate_traces();

  // In a troubled cell the polynomial gives way to the subcells, rather than to the mean.
  if (use_limiter) {
    if (subcells == nullptr)
      limit_polynomials(report);
    trace_primitives(batch);
    traced_extremes.include(element.n_nodes, primitives.data());
  }

  primitive_traces.evaluate_scalars(batch, limiter.nodal_values());
  copy_scalars(limiter.n_traces(), primitive_traces.values(), limiter.traces(), width());
  if (subcells != nullptr) {
    const StateArray<Simd> theirs = viewed_as<State>(primitive_traces.values());
    const VariableArray<Simd> variables = shock_control->traces();
    copy_scalars(limiter.n_traces(), variables, theirs, width());
    to_states(physics.gas, limiter.n_traces(), variables, theirs);
    limiter.blend_traces(subcells->blend, theirs);
    const Simd too_little = 1. - limiter.accepts_traces(use_limiter);
    if (any_positive(too_little)) {
      limiter.blend_traces(too_little, theirs);
      subcells->blend = std::max(subcells->blend, too_little);
      if (use_limiter)
        note_limiting(batch, limiter.limit_traces(0.));
    }
  }
  WFORM_ASSERT(!use_limiter || all_positive(limiter.accepts_traces()),
               "traces and remainder are admissible (assumptions 1 and 3 of doc/proof.md)");
  links.scatter(batch, limiter.traces());
}
} // namespace wform
