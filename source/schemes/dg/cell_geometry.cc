#include <wform/schemes/dg/cell_geometry.h>

namespace wform
{
CellGeometry::CellGeometry(const Mesh &mesh, const Spacetime &spacetime, const Element &element,
                           const std::vector<CellBatch> &batches)
    : views(batches.size())
{
  std::vector<std::size_t> firsts{0};
  for (std::size_t b = 0; b < batches.size(); ++b) {
    const bool uniform =
        spacetime.is_trivial() &&
        std::all_of(batches[b].cells.begin(), batches[b].cells.end(), [&](const unsigned int cell) {
          return mesh.map(cell, element.mapping_degree).is_affine();
        });
    views[b].step = uniform ? 0 : 1;
    firsts.push_back(firsts.back() + (uniform ? 1 : element.n_nodes));
  }

  volumes.resize(firsts.back());
  directions.resize(firsts.back() * element.dimension);
  if (!spacetime.is_trivial())
    connections.resize(firsts.back());

  mesh.communicator().together([&] {
    for (std::size_t b = 0; b < batches.size(); ++b)
      evaluate(mesh, spacetime, element, batches[b], firsts[b], views[b]);
  });
}

void CellGeometry::evaluate(const Mesh &mesh, const Spacetime &spacetime, const Element &element,
                            const CellBatch &batch, const std::size_t first, BatchGeometry &view)
{
  const unsigned int dimension = element.dimension;
  view.dimension = dimension;
  view.volumes = &volumes[first];
  view.directions = &directions[first * dimension];
  view.connections = connections.empty() ? nullptr : &connections[first];

  for (unsigned int lane = 0; lane < n_lanes; ++lane) {
    const std::vector<CellMap::Sample> samples =
        mesh.map(batch.cells[lane], element.mapping_degree)
            .sample_cell(view.step == 0 ? std::vector<double>{0.5} : element.line.points);
    const std::vector<MetricWithDerivatives> metrics = spacetime.evaluate(0, positions_of(samples));

    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (!(samples[i].volume > 0))
        throw InputError("Mesh/Model", "the mesh is inverted " + in_cell(mesh, batch.cells[lane]) +
                                           "; a curved boundary may need finer cells");
      const Frame frame = make_frame(metrics[i].value, samples[i].position);
      volumes[first + i][lane] = frame.volume * samples[i].volume;
      for (unsigned int d = 0; d < dimension; ++d)
        set_lane(directions[(first + i) * dimension + d], lane,
                 frame.direction(samples[i].area[d]));
      if (view.connections != nullptr)
        set_lane(view.connections[i], lane, make_connection(metrics[i], frame));
    }
  }

  view.cell_volume = 0.;
  view.crossing_rates.fill(0.);
  for (unsigned int i = 0; i < element.n_nodes; ++i) {
    view.cell_volume += element.weights[i] * view.volume(i);
    for (unsigned int d = 0; d < dimension; ++d) {
      const Vector<Simd> normal = scaled(1. / view.volume(i), view.directions_at(i)[d].normal);
      view.crossing_rates[d] = std::max(view.crossing_rates[d], std::sqrt(dot(normal, normal)));
    }
  }
}
} // namespace wform
