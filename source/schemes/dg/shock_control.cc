#include <wform/schemes/dg/shock_control.h>

#include <cstring>

namespace wform::WFORM_EQUATION
{
namespace
{
/// A message to a ghost holds the indicator's reading, and then the edge values.
constexpr std::size_t reading_width = sizeof(FaceReading<double>) / sizeof(double);
static_assert(offsetof(FaceReading<double>, traces) == 0,
              "the traces alone are extrapolated in time");
} // namespace

ShockControl::ShockControl(const SchemeSettings &settings, const DgLayout &layout,
                           CellRegisters &registers)
    : element(layout.element), groups(layout.groups), batches(layout.batches), registers(registers),
      geometry(layout.geometry), links(layout.links), everywhere(settings.all_troubled()),
      readings(groups, element, links), indicator(groups, element, links, layout.physics.gas),
      subcells(element, links, layout.physics.gas, layout.faces.numerical_flux()),
      exchange(groups, reading_width + links.width() * element.n_face_points, Signs<double>::size),
      cell_trouble(groups.cells().size(), everywhere ? 1 : 0), cell_blends(cell_trouble),
      places(cell_trouble.size()),
      record{0., 0., VariableStorage<Simd>(element.n_faces * element.n_face_points, links.width()),
             StateStorage<Simd>(element.n_nodes, links.width())},
      neighbours(element.n_faces * element.n_face_points, links.width()),
      all_traces(links.capacity(), links.width()), one_edge(element.n_face_points, links.width())
{}

void ShockControl::relink()
{
  readings.relink();
  indicator.relink();
  exchange.relink();
}

Simd ShockControl::blend_of(const unsigned int batch) const
{
  Simd blend;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    blend[lane] = cell_blends[batches[batch].cells[lane]];
  return blend;
}

void ShockControl::exchange_with_ghosts(const Register source)
{
  exchange.start([&](const std::size_t face, const Side side, double *data) {
    std::memcpy(data, &readings(face, side), sizeof(FaceReading<double>));
    edge_values(source, face, side, {data + reading_width, element.n_face_points});
  });
  exchange.finish(
      [&](const std::size_t face, const Side side, const double *data, const double *change) {
        FaceReading<double> &reading = readings(face, side);
        std::memcpy(&reading, data, sizeof(FaceReading<double>));
        for (unsigned int k = 0; change != nullptr && k < Signs<double>::size; ++k)
          reading.traces[k] += change[k];
      });
}

void ShockControl::edge_values(const Register source, const std::size_t index, const Side side,
                               const StateArray<double> values) const
{
  const Face &face = groups.faces()[index];
  const unsigned int n_points = element.n_face_points;
  if (face.cell[side] >= groups.cells().size()) {
    for (unsigned int c = 0; c < links.width(); ++c)
      std::copy_n(exchange.received(index) + reading_width + c * n_points, n_points,
                  values.component(c));
    return;
  }

  const unsigned int *const own = links.order(index, side).data();
  const StateArray<double> nodes = registers.of_cell(source, face.cell[side]);
  if (side == inner || face.subface == Face::whole) {
    const unsigned int *const edge = element.edge_nodes(face.number[side]);
    for (unsigned int i = 0; i < n_points; ++i)
      for (unsigned int c = 0; c < links.width(); ++c)
        values.component(c)[i] = nodes.component(c)[edge[own[i]]];
    return;
  }

  std::array<double, most_face_points> layer;
  for (unsigned int c = 0; c < links.width(); ++c) {
    element.copy_edge(face.number[side], nodes.component(c), layer.data());
    interpolate_along(element, element.dimension - 1,
                      for_child(element.subcells_to_half, face.subface), layer.data());
    for (unsigned int i = 0; i < n_points; ++i)
      values.component(c)[i] = layer[own[i]];
  }
}

void ShockControl::gather_neighbours(const Register source, const unsigned int cell,
                                     const unsigned int f, const unsigned int lane)
{
  const unsigned int n_points = element.n_face_points;
  const StateArray<Simd> result = neighbours.view().from(f * n_points);

  // Most neighbours are of the same size and orientation.
  if (const FaceLinks::Link &link = links.of_cell(cell, f); !link.hanging) {
    const Face &face = groups.faces()[link.index];
    const Side other = opposite(link.side);
    if (face.cell[other] < groups.cells().size() && face.subface == Face::whole &&
        face.orientation == 0) {
      const unsigned int *const edge = element.edge_nodes(face.number[other]);
      for (unsigned int c = 0; c < links.width(); ++c) {
        const double *const nodes = registers.of_cell(source, face.cell[other]).component(c);
        for (unsigned int i = 0; i < n_points; ++i)
          as_doubles(result.component(c))[i * n_lanes + lane] = nodes[edge[i]];
      }
      return;
    }
  }

  const StateArray<double> across = one_edge.view();
  links.for_each_face(cell, f, [&](const unsigned int index, const Side side) {
    const Face &face = groups.faces()[index];
    if (face.cell[outer] == no_cell)
      return;
    edge_values(source, index, opposite(side), across);

    const std::vector<unsigned int> &own = links.order(index, side);
    const bool hanging = side == outer && face.subface != Face::whole && element.dimension > 1;
    std::array<double, most_face_points> layer;
    for (unsigned int c = 0; c < links.width(); ++c) {
      // Across a hanging face, each subcell sees the average of the finer ones that it touches.
      for (unsigned int i = 0; i < n_points; ++i)
        layer[own[i]] = across.component(c)[i] * (hanging ? element.face_weights[i] : 1);
      if (!hanging) {
        for (unsigned int i = 0; i < n_points; ++i)
          result.component(c)[i][lane] = layer[i];
        continue;
      }
      collect_along(element, element.dimension - 1,
                    for_child(element.subcells_to_half, face.subface), layer.data());
      for (unsigned int i = 0; i < n_points; ++i)
        result.component(c)[i][lane] = (face.subface == 0 ? 0 : result.component(c)[i][lane]) +
                                       layer[i] / (element.n_subfaces * element.face_weights[i]);
    }
  });
}

void ShockControl::examine(const Register source)
{
  exchange_with_ghosts(source);
  indicator.evaluate(readings, cell_trouble);
  for (const unsigned int cell : groups.active_cells())
    cell_blends[cell] = cell_trouble[cell] = everywhere ? 1 : cell_trouble[cell];
  n_kept = 0;
}

ShockControl::Troubled &ShockControl::evaluate(const Register source, const StateArray<Simd> nodes)
{
  const CellBatch &members = batches[batches.packed()];
  record.blend = blend_of(batches.packed());
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    record.slow_shock[lane] = indicator.slow_shock(members.cells[lane]);

  // A cell's own edge stands in at a boundary, and for an average that rounding has made
  // inadmissible.
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const StateArray<Simd> across = neighbours.view().from(f * element.n_face_points);
    for (unsigned int i = 0; i < element.n_face_points; ++i)
      across.set(i, nodes[element.edge_nodes(f)[i]]);
    for (unsigned int c = n_components; c < links.width(); ++c)
      for (unsigned int i = 0; i < element.n_face_points; ++i)
        across.component(c)[i] = nodes.component(c)[element.edge_nodes(f)[i]];
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      gather_neighbours(source, members.cells[lane], f, lane);
  }
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const StateArray<Simd> across = neighbours.view().from(f * element.n_face_points);
    for (unsigned int i = 0; i < element.n_face_points; ++i)
      across.set(
          i, if_less(Simd(0.), clearance(across[i]), across[i], nodes[element.edge_nodes(f)[i]]));
  }
  subcells.evaluate(batches.packed(), geometry[batches.packed()], nodes, neighbours.view(), record);
  return record;
}

VariableArray<Simd> ShockControl::traces()
{
  if (!links.has_hanging_faces(batches.packed()))
    return record.traces.view();
  copy_states(element.n_faces * element.n_face_points, record.traces.view(), all_traces.view(),
              links.width());
  for (unsigned int c = 0; c < links.width(); ++c)
    links.extend_to_subfaces(batches.packed(), element.subcells_to_half,
                             all_traces.view().component(c));
  return all_traces.view();
}

void ShockControl::keep()
{
  const CellBatch &members = batches[batches.packed()];
  const unsigned int n_residuals = links.width() * element.n_nodes;
  const unsigned int n_traces = links.has_hanging_faces(batches.packed())
                                    ? links.width() * element.n_faces * element.n_face_points
                                    : 0;
  for (unsigned int lane = 0; lane < members.size; ++lane) {
    cell_blends[members.cells[lane]] = record.blend[lane];
    places[members.cells[lane]] = n_kept;
    n_kept += n_residuals + n_traces;
  }
  kept.resize(std::max(kept.size(), n_kept + transpose_padding));

  LaneOffsets offsets;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    offsets[lane] = places[members.cells[lane]];
  store_lanes(n_residuals, record.residual.view().data, offsets, kept.data());
  store_lanes(n_traces, record.traces.view().data, offsets, kept.data() + n_residuals);
}

void ShockControl::blend_residual(const unsigned int batch, const Simd &blend,
                                  const StateArray<Simd> face_fluxes,
                                  const StateArray<Simd> residual)
{
  WFORM_ASSERT(!any_positive(std::max(-blend, blend - 1.)),
               "the two residuals are combined convexly");

  // The lanes that have nothing of their own borrow from one that has.
  const auto offsets_for = [&](const unsigned int lanes) {
    LaneOffsets offsets;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      offsets[lane] =
          places[batches[batch].cells[has_lane(lanes, lane) ? lane : __builtin_ctz(lanes)]];
    return offsets;
  };
  const unsigned int n_residuals = links.width() * element.n_nodes;
  const StateArray<Simd> own = record.residual.view();
  load_lanes(n_residuals, kept.data(), offsets_for(positive_lanes(blend)), own.data);

  if (const unsigned int lanes = positive_lanes(blend) & links.hanging_lanes(batch); lanes != 0) {
    record.blend = blend;
    load_lanes(links.width() * element.n_faces * element.n_face_points, kept.data() + n_residuals,
               offsets_for(lanes), record.traces.view().data);
    subcells.gather_hanging_fluxes(batch, batches[batch], geometry[batch], record, face_fluxes);
  }
  subcells.subtract_face_fluxes(face_fluxes, own);
  for (unsigned int j = 0; j < n_residuals; ++j)
    residual.data[j] = (1. - blend) * residual.data[j] + blend * own.data[j];
}

void ShockControl::blend_correction(const unsigned int batch, FluxRegister &corrections,
                                    const StateArray<Simd> residual)
{
  const Simd blend = blend_of(batch);
  if (!any_positive(blend))
    return;
  const StateArray<Simd> face_fluxes = neighbours.view();
  links.gather_corrections(batch, element.subcells_to_half, corrections, face_fluxes);
  for (unsigned int j = 0; j < links.width() * face_fluxes.stride; ++j)
    face_fluxes.data[j] *= blend;
  for (unsigned int j = 0; j < links.width() * residual.stride; ++j)
    residual.data[j] *= 1. - blend;
  subcells.subtract_face_fluxes(face_fluxes, residual);
}
} // namespace wform::WFORM_EQUATION
