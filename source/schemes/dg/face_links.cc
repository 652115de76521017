#include <wform/schemes/dg/face_links.h>

namespace wform
{
FaceLinks::FaceLinks(const StepGroups &groups, const Element &element, const CellBatches &batches,
                     FaceSystem &faces)
    : list(groups.faces()), element(element), batches(batches), faces(faces), n_rows(faces.width())
{
  relink();
}

void FaceLinks::relink()
{
  const std::size_t n_cells = batches.all_places().size();
  slots = faces.slots();
  links.assign(n_cells * element.n_faces, {0, inner, false});
  subfaces.clear();
  batch_faces.assign(std::size_t{batches.packed() + 1} * element.n_faces, {});
  for (unsigned int i = 0; i < list.size(); ++i)
    for (const Side side : {inner, outer}) {
      const Face &face = list[i];
      if (face.cell[side] >= n_cells)
        continue;
      Link &link = links[face.cell[side] * element.n_faces + face.number[side]];
      if (side == inner || face.subface == Face::whole || element.dimension == 1) {
        link = {i, side, false};
        continue;
      }
      if (!link.hanging) {
        link = {static_cast<unsigned int>(subfaces.size()), outer, true};
        subfaces.resize(subfaces.size() + element.n_subfaces);
      }
      subfaces[link.index + face.subface] = i;
    }

  for (unsigned int batch = 0; batch < batches.size(); ++batch)
    link_batch(batch);
}

void FaceLinks::link_batch(const unsigned int batch)
{
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    BatchFace &face = batch_faces[batch * element.n_faces + f] = {};
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      const Link &link = of_cell(batches[batch].cells[lane], f);
      const bool plain = !link.hanging && (link.side == inner || list[link.index].orientation == 0);
      const bool is_axis =
          !link.hanging && list[link.index].cell[outer] == no_cell && faces.is_axis(link.index);
      face.slots[lane] = plain ? faces.slot(link.index, link.side) : faces.spare_slot();
      face.sides[lane] = link.hanging ? 2 * list.size() : 2 * link.index + link.side;
      face.not_plain |= static_cast<unsigned int>(!plain) << lane;
      face.hanging |= static_cast<unsigned int>(link.hanging) << lane;
      face.axis |= static_cast<unsigned int>(is_axis) << lane;
    }
  }
}

unsigned int FaceLinks::extend_to_subfaces(const unsigned int batch, const Halves &halves,
                                           Simd *const traces) const
{
  const unsigned int n_points = element.n_face_points;
  unsigned int end = element.n_faces * n_points;
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    if (of_batch(batch, f).hanging == 0)
      continue;
    const Simd hanging = lane_mask(of_batch(batch, f).hanging);
    const Simd *const whole = traces + f * n_points;
    for (unsigned int s = 0; s < element.n_subfaces; ++s, end += n_points) {
      Simd *const part = traces + end;
      std::copy_n(whole, n_points, part);
      interpolate_along(element, element.dimension - 1, for_child(halves, s), part);
      for (unsigned int i = 0; i < n_points; ++i)
        part[i] = if_positive(hanging, part[i], whole[i]);
    }
  }
  return end;
}

void FaceLinks::scatter(const unsigned int batch, const Rows<Simd> traces) const
{
  const unsigned int n_points = element.n_face_points;
  unsigned int first_subface = element.n_faces * n_points;
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const BatchFace &link = of_batch(batch, f);
    for (unsigned int c = 0; c < n_rows; ++c)
      store_lanes(n_points, traces.component(c) + f * n_points, link.slots, slots.component(c));
    if (link.not_plain == 0)
      continue;

    for (unsigned int lane = 0; lane < batches[batch].size; ++lane) {
      if (!has_lane(link.not_plain, lane))
        continue;
      unsigned int first = has_lane(link.hanging, lane) ? first_subface : f * n_points;
      for_each_face(batches[batch].cells[lane], f, [&](const unsigned int face, const Side side) {
        const unsigned int *const own = order(face, side).data();
        for (unsigned int c = 0; c < n_rows; ++c) {
          double *const slot = slots.component(c) + faces.slot(face, side);
          for (unsigned int i = 0; i < n_points; ++i)
            slot[i] = traces.component(c)[first + own[i]][lane];
        }
        first += n_points;
      });
    }
    if (link.hanging != 0)
      first_subface += element.n_subfaces * n_points;
  }
}

template <class Values>
void FaceLinks::gather_lane(const unsigned int batch, const unsigned int f, const unsigned int lane,
                            const Halves &halves, const unsigned int width, const Values &values,
                            const Rows<Simd> fluxes) const
{
  const unsigned int n_points = element.n_face_points;
  const bool hanging = has_lane(of_batch(batch, f).hanging, lane);
  std::array<double, most_face_points> part;
  unsigned int subface = 0;
  for_each_face(batches[batch].cells[lane], f, [&](const unsigned int face, const Side side) {
    const unsigned int *const own = order(face, side).data();
    const Rows<double> given = values(face, side);
    for (unsigned int c = 0; c < width; ++c) {
      for (unsigned int i = 0; i < n_points; ++i)
        part[own[i]] = given.component(c)[i];
      if (hanging)
        collect_along(element, element.dimension - 1, for_child(halves, subface), part.data());
      Simd *const whole = fluxes.component(c) + f * n_points;
      for (unsigned int i = 0; i < n_points; ++i)
        whole[i][lane] = part[i] + (subface == 0 ? 0. : whole[i][lane]);
    }
    ++subface;
  });
}

void FaceLinks::gather(const unsigned int batch, const Halves &halves, const unsigned int width,
                       const Rows<Simd> fluxes) const
{
  const unsigned int n_points = element.n_face_points;
  const auto in_slot = [&](const unsigned int face, const Side side) {
    return slots.from(faces.slot(face, side));
  };
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const BatchFace &link = of_batch(batch, f);
    for (unsigned int c = 0; c < width; ++c)
      load_lanes(n_points, slots.component(c), link.slots, fluxes.component(c) + f * n_points);
    if (link.not_plain != 0)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        if (has_lane(link.not_plain, lane))
          gather_lane(batch, f, lane, halves, width, in_slot, fluxes);
  }
}

void FaceLinks::gather_directions(const unsigned int batch, const Halves &halves,
                                  const DirectionArray<Simd> directions) const
{
  constexpr unsigned int width = Direction<double>::size;
  std::array<double, width * most_face_points> memory;
  const auto outward = [&](const unsigned int face, const Side side) {
    const DirectionArray<double> values{memory.data(), element.n_face_points};
    for (unsigned int i = 0; i < element.n_face_points; ++i)
      values.set(i, faces.direction(faces.first_point(face) + i, side));
    return values;
  };
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      gather_lane(batch, f, lane, halves, width, outward, directions);
}

Simd FaceLinks::gather_corrections(const unsigned int batch, const Halves &halves,
                                   FluxRegister &corrections, const StateArray<Simd> fluxes) const
{
  // With no stride, one run of zeros serves all components.
  std::array<double, most_face_points> zeros{};
  const auto correction = [&](const unsigned int face, Side) {
    return corrections.corrects(face) ? corrections.correction(face)
                                      : StateArray<double>{zeros.data(), 0};
  };
  for (unsigned int c = 0; c < n_rows; ++c)
    std::fill_n(fluxes.component(c), element.n_faces * element.n_face_points, Simd(0.));
  Simd corrected = 0.;
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      bool has_any = false;
      for_each_face(batches[batch].cells[lane], f, [&](const unsigned int face, Side) {
        has_any = has_any || corrections.corrects(face);
      });
      if (has_any) {
        gather_lane(batch, f, lane, halves, n_rows, correction, fluxes);
        corrected[lane] = 1;
      }
    }
  return corrected;
}

unsigned int FaceLinks::hanging_lanes(const unsigned int batch) const
{
  unsigned int lanes = 0;
  for (unsigned int f = 0; f < element.n_faces; ++f)
    lanes |= of_batch(batch, f).hanging;
  return lanes;
}

void FaceLinks::prefetch(const unsigned int batch) const
{
  // Slots of less than a megabyte stay in the second-level cache.
  if (slots.stride * sizeof(State<double>) < 1 << 20)
    return;
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (const unsigned int slot : of_batch(batch, f).slots)
      for (unsigned int c = 0; c < n_rows; ++c)
        wform::prefetch(slots.component(c) + slot, element.n_face_points);
}
} // namespace wform
