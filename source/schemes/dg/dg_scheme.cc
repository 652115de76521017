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
            trace_kind, setup.conserved.any()),
      flux_register(groups, faces, element.n_face_points),
      geometry(mesh, metrics, element, batches, shapes), links(groups, element, batches, faces),
      limiter(element, *kernels, links, face_share_for(trace_kind, element)),
      primitive_traces(element, *kernels, links), axis_penalty(element, physics.spacetime.chart()),
      loans(element.n_nodes, setup.lends), charges(setup.conserved, physics.spacetime),
      limited(mesh.n_owned_cells()), primitives(std::max(element.n_nodes, links.capacity())),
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
} // namespace wform
