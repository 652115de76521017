#include <wform/physics/description.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
namespace
{
unsigned int checked_degree(const SchemeSettings &settings)
{
  if (settings.degree() < 1 || settings.degree() > highest_degree)
    settings.degree.reject("must be from 1 to " + std::to_string(highest_degree) + ", but is " +
                           settings.degree.text());
  return settings.degree();
}

/// The guarantee holds with any share of the mean for each face, at a step in proportion. The
/// largest one leaves room only for traces of the state's own polynomial. Others may be 2.5 times
/// the nearest node, as at a contact, and that node must be able to spare their share.
double face_share_for(const Traces traces, const Element &element)
{
  return traces == Traces::conserved ? element.face_share
                                     : element.line.weights[0] / (4 * element.dimension);
}

std::unique_ptr<MatrixFreeIntegral> make_integral(const Element &element)
{
  if (element.dimension == 1)
    return make_matrix_free_integral<1>(element.n - 1);
  if (element.dimension == 2)
    return make_matrix_free_integral<2>(element.n - 1);
  return make_matrix_free_integral<3>(element.n - 1);
}
} // namespace

DgScheme::DgScheme(const SchemeSetup &setup)
    : mesh(setup.mesh), physics(setup.physics), step_rule(setup.step_rule),
      use_limiter(setup.settings.limiter()), trace_kind(setup.settings.traces()),
      element(mesh.dimension(), checked_degree(setup.settings)), groups(mesh),
      metrics(groups, physics.spacetime, setup.time), shapes(mesh, physics.spacetime, element),
      batches(
          groups, [this](const unsigned int cell) { return kind_of(cell, false); },
          [this](std::vector<unsigned int> &cells) { return shapes.twins().take_batches(cells); }),
      registers(batches, element.n_nodes, width()), integral(make_integral(element)),
      prefetches(element.dimension == 3), kernels(CellKernels::create(element, prefetches)),
      faces(setup, groups, metrics, setup.settings.flux(), element.n_face_points, face_sampler(),
            trace_kind),
      flux_register(groups, faces, element.n_face_points),
      geometry(mesh, metrics, element, batches, shapes), links(groups, element, batches, faces),
      limiter(element, *kernels, links, face_share_for(trace_kind, element)),
      primitive_traces(element, *kernels, links), limited(mesh.n_owned_cells()),
      primitives(std::max(element.n_nodes, links.capacity())),
      face_fluxes(element.n_faces * element.n_face_points, width())
{
  make_batch_arrays();
  if (width() > n_components)
    scalars.emplace(groups, element, batches, geometry, links, faces, physics.equation);
  if (setup.settings.shock_control())
    shock_control.emplace(setup, element, groups, batches, registers, geometry,
                          faces.numerical_flux(), links);
  if (setup.settings.flux_limiting() != FluxLimiting::none)
    flux_limiter.emplace(setup, groups, metrics, element.n_face_points, face_sampler());
  if (!physics.spacetime.is_trivial())
    balance_pressure();
}

std::uint8_t DgScheme::kind_of(const unsigned int cell, const bool is_refluxed) const
{
  return shapes.hanging_faces(cell) + (is_refluxed ? 0x40 : 0) +
         (shapes.is_uniform(cell) ? CellBatches::kept_apart : 0);
}

FaceSystem::Sampler DgScheme::face_sampler() const
{
  return
      [this](const Face &face, FaceSystem::Sample *samples) { shapes.sample_face(face, samples); };
}

void DgScheme::make_batch_arrays()
{
  roots.reserve(std::size_t{batches.size() + CellBatches::most_spare} * element.n_nodes);
  roots.resize(std::size_t{batches.packed() + 1} * element.n_nodes);
  flow_rates.resize(batches.size());
  accepted_traces.resize(batches.size());
  borders_faster.assign(batches.size(), false);
}

void DgScheme::balance_pressure()
{
  faces.put_directions();
  for (unsigned int batch = 0; batch < batches.size(); ++batch)
    balance_pressure(batch);
}

void DgScheme::balance_pressure(const unsigned int batch)
{
  const BatchGeometry &here = geometry[batch];
  const MatrixFreeIntegral::FluxArray fluxes = integral->fluxes();
  for (unsigned int i = 0; i < element.n_nodes; ++i)
    for (unsigned int d = 0; d < element.dimension; ++d)
      viewed_as<Direction>(fluxes.at(i, d)).set(0, element.weights[i] * here.direction(i, d));
  const DirectionArray<Simd> residual = viewed_as<Direction>(integral->integrate());

  links.gather(batch, element.to_half, Direction<Simd>::size, face_fluxes.view());
  kernels->subtract_face_fluxes(Direction<Simd>::size, face_fluxes.view(), residual);
  for (unsigned int i = 0; i < element.n_nodes; ++i) {
    Direction<Simd> &terms = here.pressure_terms[i];
    terms = terms - 1. / (element.weights[i] * here.volume(i)) * residual[i];
  }
}

void DgScheme::swap_registers(const Register a, const Register b)
{
  registers.swap(a, b);
  if (traced == a)
    traced = b;
  else if (traced == b)
    traced = a;
}

void DgScheme::set_initial_data(StepReport &report)
{
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    const StateArray<Simd> values = registers.buffer(CellRegisters::result_buffer);
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      const std::vector<Point> positions = positions_of(
          mesh.map(cell_in(batch, lane), element.mapping_degree).sample_cell(element.line.points));
      const std::vector<Frame> frames = metrics[0].frames(positions);
      for (unsigned int i = 0; i < element.n_nodes; ++i)
        physics.equation.set_data(frames[i], positions[i], 0,
                                  as_doubles(values).from(i * n_lanes + lane));
    }
    limit_nodes(batch, values, values, report);
    registers.write(batch, values, current);
  }
  traced.reset();
}

void DgScheme::set_time(const double time, StepReport &)
{
  metrics.set_time(time);
  traced.reset();
  mesh.communicator().together([&] {
    faces.update_metric();
    faces.put_directions();
    if (flux_limiter)
      flux_limiter->update_metric();
    for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
      const std::vector<Simd> &ratios = geometry.update(batch);
      for (Register r = 0; r < registers.size(); ++r) {
        const StateArray<Simd> values = registers.read(batch, r, CellRegisters::source_buffer);
        for (unsigned int i = 0; i < element.n_nodes; ++i)
          values.set(i, ratios[i] * values[i]);
        registers.write(batch, values, r);
      }
      balance_pressure(batch);
    }
  });
}

Rates DgScheme::prepare(const Register source, const double time, StepReport &report)
{
  if (traced != source) {
    traced_extremes = {};
    for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
      const StateArray<Simd> values = registers.read(batch, source, CellRegisters::source_buffer);
      if (physics.spacetime.is_stationary())
        limiter.load(batch, geometry[batch], values);
      else {
        // Rounding in set_time() may have used up the margin of a node.
        if (scalars)
          scalars->start(batch, values);
        if (limit_nodes(batch, values, values, report)) {
          if (scalars)
            scalars->finish(values, scalars->has_same_mass(values), report);
          registers.write(batch, values, source);
        }
      }
      publish_traces(batch);
    }
  }
  traced.reset();

  if (shock_control)
    shock_control->examine(source);
  revise_traces(source, report);
  report.extremes.include(traced_extremes);

  const auto edge_values = [&](const Face &face, const StateArray<double> values) {
    for (unsigned int c = 0; c < width(); ++c)
      element.copy_edge(face.number[inner],
                        registers.of_cell(source, face.cell[inner]).component(c),
                        values.component(c));
  };

  faces.compute_fluxes(time, edge_values, report);

  if (flux_limiter) {
    for (unsigned int batch = 0; batch < batches.size(); ++batch) {
      const State<Simd> mean = mean_source(batch, source);
      const Simd composition = mean_composition(batch, limiter.nodal_values());
      for (unsigned int lane = 0; lane < batches[batch].size; ++lane)
        flux_limiter->set_cell(cell_in(batch, lane), geometry[batch].cell_volume[lane],
                               get_lane(limiter.means(), lane), composition[lane],
                               get_lane(mean, lane));
    }
    flux_limiter->prepare(time, report);
  }

  if (source == current)
    return {inverse_step(), faces.boundary_fluxes()};

  // In a cycle, the first two stages stand for the start and the end of a step.
  return {groups.phase().depth > 0 && groups.phase().stage < 2 ? inverse_step() : 0, {}};
}

void DgScheme::prefetch(const unsigned int batch, const Stage &stage)
{
  prefetches.clear();
  if (batch >= batches.n_active() || mesh.n_owned_cells() * element.n_nodes <= cached_points)
    return;

  // The next call reads these. The packed batch comes last, so they exist.
  prefetches.add(&links.of_batch(batch + 1, 0), element.n_faces * sizeof(FaceLinks::BatchFace));
  prefetches.add(&geometry[batch + 1], sizeof(BatchGeometry));

  const auto add_register = [&](const Register which) {
    for (const unsigned int cell : batches[batch].cells)
      registers.prefetch(which, cell, prefetches);
  };
  add_register(stage.source);
  prefetches.add(&roots[std::size_t{batch} * element.n_nodes], element.n_nodes * sizeof(Simd));
  links.prefetch(batch, prefetches);
  if (stage.base != stage.source)
    add_register(stage.base);
  geometry.prefetch(batch, prefetches);
  if (shock_control)
    shock_control->prefetch(batch, prefetches);
  if (stage.target != stage.source && stage.target != stage.base)
    add_register(stage.target);
}

double DgScheme::advance(const Stage &stage, StepReport &report)
{
  for (const unsigned int cell : groups.active_cells())
    limited[cell] = 0;
  traced_extremes = {};
  if (flux_limiter)
    flux_limiter->limit(stage.dt, faces, limited);
  const double mass_outflow = faces.mass_outflow();
  if (scalars)
    scalars->compute_fluxes(stage, registers);
  flux_register.add_stage();

  for (unsigned int batch = 0; batch < batches.n_active(); ++batch) {
    prefetch(batch + 1, stage);
    const BatchGeometry &here = geometry[batch];
    const StateArray<Simd> values =
        registers.read(batch, stage.source, CellRegisters::source_buffer);
    WFORM_ASSERT(!use_limiter || are_in_the_cone(element.n_nodes, values),
                 "the nodes are admissible (assumption 1 of doc/proof.md)");
    recall_primitives(batch, values);

    kernels->evaluate_fluxes(values, primitives.data(), here, integral->fluxes());
    StateArray<Simd> result = registers.buffer(CellRegisters::result_buffer);
    if (scalars)
      scalars->integrate(*integral, values, result);
    else
      result = integral->integrate();
    links.gather(batch, element.to_half, face_fluxes.view());
    kernels->subtract_face_fluxes(width(), face_fluxes.view(), result);
    if (const Simd blend = shock_control ? shock_control->blend_of(batch) : Simd(0.);
        any_positive(blend))
      shock_control->blend_residual(batch, blend, face_fluxes.view(), result);

    const StateArray<Simd> base =
        stage.base == stage.source ? values
                                   : registers.read(batch, stage.base, CellRegisters::base_buffer);
    Stage own = stage;
    own.dt *= groups.multiple(batches[batch].group);
    if (scalars) {
      scalars->start(batch, values);
      scalars->add_difference(1 - own.weight, base, values);
      scalars->add_residual(own.weight * own.dt, result);
    }
    kernels->update(own, values, base, primitives.data(), here, result);

    limit_update(batch, result, values, base, report);
    if (scalars)
      scalars->finish(result, 0., report);
    finish_batch(batch, stage.target);
  }
  if (physics.spacetime.is_stationary())
    traced = stage.target;
  return mass_outflow;
}

void DgScheme::combine(const Register target, const Register base, const std::vector<Term> &terms,
                       StepReport &report)
{
  traced_extremes = {};
  for (unsigned int batch = 0; batch < batches.size(); ++batch) {
    const StateArray<Simd> first = registers.read(batch, base, CellRegisters::base_buffer);
    const StateArray<Simd> result = registers.buffer(CellRegisters::result_buffer);
    copy_states(element.n_nodes, first, result);
    if (scalars)
      scalars->start(batch, first);
    for (const Term &term : terms) {
      const StateArray<Simd> values =
          registers.read(batch, term.source, CellRegisters::source_buffer);
      for (unsigned int i = 0; i < element.n_nodes; ++i)
        result.set(i, result[i] + term.weight * (values[i] - first[i]));
      if (scalars)
        scalars->add_difference(term.weight, values, first);
    }
    limit_nodes(batch, result, first, report);
    if (scalars)
      scalars->finish(result, 0., report);
    finish_batch(batch, target);
  }
  if (physics.spacetime.is_stationary())
    traced = target;
}
} // namespace wform
