#include <wform/base/text.h>
#include <wform/schemes/face_system.h>
#include <wform/spacetime/chart.h>

namespace wform
{
FaceSystem::FaceSystem(const SchemeSetup &setup, const NumericalFlux::Kind flux_kind,
                       const unsigned int points_per_face, const Sampler &sampler)
    : mesh(setup.mesh), list(mesh.face_list()), points_per_face(points_per_face),
      flux(flux_kind, setup.physics.gas),
      conditions(make_boundary_conditions(setup.boundary, mesh, setup.physics)),
      exchange(mesh, n_components * points_per_face)
{
  mesh.communicator().together([&] {
    lay_out();
    evaluate_geometry(sampler, setup.physics.spacetime);
  });
}

void FaceSystem::lay_out()
{
  // The interior faces and each boundary start on a SIMD value of their own.
  std::size_t n_values = 0;
  const auto place = [&](const std::size_t n_faces) {
    for (std::size_t i = 0; i < n_faces; ++i)
      first_points.push_back(n_values * n_lanes + i * points_per_face);
    n_values += n_batches_for(n_faces * points_per_face);
  };
  first_points.reserve(list.faces.size());
  place(list.n_interior);
  for (const FaceGroup &group : list.boundary)
    place(group.size);

  geometry.resize(n_values, {{Simd(1.), Simd(0.), Simd(0.)}, Simd(0.), Simd(0.)});
  speeds.resize(n_values, Simd(0.));

  // The ten streams of a face kernel must not start at the same place in a cache way.
  const std::size_t values_per_way = 4096 / sizeof(Simd);
  const std::size_t side_size =
      (n_values / values_per_way + 1) * values_per_way + 320 / sizeof(Simd);
  const std::size_t spare_size = 1024 / sizeof(Simd);
  if ((2 * side_size + spare_size) * n_lanes > std::numeric_limits<unsigned int>::max())
    throw InputError("Mesh/Global refinements", "one rank has too many points; use more ranks");
  side_offset = side_size * n_lanes;
  storage = StateStorage<Simd>(2 * side_size + spare_size);
}

void FaceSystem::evaluate_geometry(const Sampler &sampler, const Spacetime &spacetime)
{
  killing_frames.resize((list.faces.size() - list.n_interior) * points_per_face);
  const auto store = [&](const std::size_t face, const std::vector<Sample> &samples) {
    std::vector<Point> positions(samples.size());
    std::transform(samples.begin(), samples.end(), positions.begin(),
                   [](const Sample &sample) { return sample.position; });
    const std::vector<Frame> frames = make_frames(spacetime, 0, positions);
    for (unsigned int i = 0; i < points_per_face; ++i) {
      const auto one = FacePoint<double>::along(frames[i].direction(samples[i].area));
      FacePoint<Simd> &all = geometry[(first_points[face] + i) / n_lanes];
      const unsigned int lane = (first_points[face] + i) % n_lanes;
      for (unsigned int a = 0; a < 3; ++a)
        all.normal[a][lane] = one.normal[a];
      all.drift[lane] = one.drift;
      all.area[lane] = one.area;
      if (face >= list.n_interior)
        killing_frames[(face - list.n_interior) * points_per_face + i] =
            make_killing_frame(frames[i], spacetime.chart(), positions[i]);
    }
  };

  for (const FaceGroup &group : list.boundary) {
    BoundaryCondition &condition = *conditions.at(group.label);
    BoundaryPoints points{group.label, {}, &geometry[first_points[group.first] / n_lanes]};
    for (std::size_t face = group.first; face < group.first + group.size; ++face) {
      const std::vector<Sample> samples = sampler(list.faces[face]);
      for (const Sample &sample : samples) {
        check_axis(group.label, sample.position, spacetime.chart());
        points.positions.push_back(sample.position);
      }
      if (!condition.is_axis())
        store(face, samples);
    }
    points.positions.resize(n_batches_for(points.positions.size()) * n_lanes,
                            points.positions.back());
    condition.attach(points);
  }

  for (std::size_t face = 0; face < list.n_interior; ++face)
    store(face, sampler(list.faces[face]));
}

void FaceSystem::check_axis(const unsigned int id, const Point &position, const Chart chart) const
{
  const double distance = distance_from_axis(chart, position, mesh.bounding_box().upper[0]);
  const std::string boundary = "boundary " + std::to_string(id);
  if (conditions.at(id)->is_axis() && distance > axis_tolerance)
    throw InputError("Boundary/By id",
                     boundary + " cannot be an 'axis', as it passes through " + to_text(position));
  if (!conditions.at(id)->is_axis() && distance < 1e-14)
    throw InputError("Boundary/By id", "the mesh reaches a singularity of the coordinates at " +
                                           to_text(position) + ", so " + boundary +
                                           " must be an 'axis'");
}

Direction<double> FaceSystem::direction(const unsigned int point, const Side side) const
{
  const FacePoint<Simd> &all = geometry[point / n_lanes];
  const unsigned int lane = point % n_lanes;
  const double area = side == inner ? all.area[lane] : -all.area[lane];
  return {scaled(area, Point{all.normal[0][lane], all.normal[1][lane], all.normal[2][lane]}),
          area * all.drift[lane]};
}

bool FaceSystem::is_axis(const std::size_t face) const
{
  return area(first_points[face]) == 0;
}

FaceStates FaceSystem::states(const std::size_t first_point, const std::size_t end_point)
{
  const FaceStates all{geometry.size(), side_values(inner), side_values(outer), geometry.data(),
                       speeds.data()};
  return all.part(first_point / n_lanes, n_batches_for(end_point) - first_point / n_lanes);
}

void FaceSystem::pad(const std::size_t end_point)
{
  for (const Side side : {inner, outer})
    pad_lanes(end_point, as_doubles(side_values(side)));
}

std::vector<BoundaryFlux> FaceSystem::compute_fluxes(const double time,
                                                     const InteriorValues &interior_values,
                                                     StepReport &report)
{
  const StateArray<double> all = slots();
  exchange.start([&](const std::size_t face, const Side side, double *data) {
    copy_states(points_per_face, all.from(slot(face, side)), {data, points_per_face});
  });

  // While the messages travel: the faces that need none, and the boundaries.
  const std::size_t local_end = list.n_local() * points_per_face / n_lanes * n_lanes;
  flux(states(0, local_end));

  std::vector<BoundaryFlux> totals(conditions.size());
  const KillingFrame *frame = killing_frames.data();
  for (const FaceGroup &group : list.boundary) {
    BoundaryCondition &condition = *conditions.at(group.label);
    if (condition.needs_interior_values())
      for (std::size_t face = group.first; face < group.first + group.size; ++face)
        interior_values(list.faces[face], all.from(slot(face, outer)));

    const std::size_t first = first_points[group.first];
    const std::size_t end = first + group.size * points_per_face;
    pad(end);
    try {
      condition.fluxes(time, flux, states(first, end));
    } catch (const InputError &error) {
      report.fail({error.what(), 0});
    }
    BoundaryFlux &total = totals[std::distance(conditions.begin(), conditions.find(group.label))];
    for (std::size_t point = first; point < end; ++point, ++frame) {
      total.mass += all[point].mass();
      total.energy += frame->energy(all[point]);
      total.angular_momentum += frame->angular_momentum(all[point]);
    }
  }

  exchange.finish([&](const std::size_t face, const Side side, const double *data) {
    for (unsigned int c = 0; c < n_components; ++c)
      std::copy_n(data + c * points_per_face, points_per_face, all.component(c) + slot(face, side));
  });
  pad(list.n_interior * points_per_face);
  flux(states(local_end, list.n_interior * points_per_face));
  return totals;
}
} // namespace wform
