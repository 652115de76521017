#include <wform/schemes/dg/face_links.h>

namespace wform::WFORM_EQUATION
{
namespace
{
constexpr unsigned int all_lanes = (1U << n_lanes) - 1;

/// Calls `work(n)`, with a constant for the commonest faces, where branches would cost as much as
/// the copying.
template <class Work>
WFORM_INLINE void with_points(const unsigned int n, const Work &work)
{
  if (n == 3)
    work(std::integral_constant<unsigned int, 3>());
  else if (n == 4)
    work(std::integral_constant<unsigned int, 4>());
  else
    work(n);
}

/// load_lanes() for each of `width` rows.
WFORM_INLINE void load_rows(const unsigned int n, const unsigned int width, const Rows<double> from,
                            const LaneOffsets offsets, const Rows<Simd> to)
{
  with_points(n, [=](const auto length) {
    for (unsigned int c = 0; c < width; ++c)
      load_lanes(length, from.component(c), offsets, to.component(c));
  });
}

/// store_lanes() for each of `width` rows.
WFORM_INLINE void store_rows(const unsigned int n, const unsigned int width, const Rows<Simd> from,
                             const LaneOffsets offsets, const Rows<double> to)
{
  with_points(n, [=](const auto length) {
    for (unsigned int c = 0; c < width; ++c)
      store_lanes(length, from.component(c), offsets, to.component(c));
  });
}
} // namespace

FaceLinks::FaceLinks(const StepGroups &groups, const Element &element, const CellBatches &batches,
                     FaceSystem &faces)
    : list(groups.faces()), element(element), batches(batches), faces(faces), n_rows(faces.width()),
      on_subface(std::size_t{n_rows} * element.n_face_points)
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
    if (link.not_plain != all_lanes)
      store_rows(n_points, n_rows, traces.from(f * n_points), link.slots, slots);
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
void FaceLinks::gather_lanes(const unsigned int batch, const unsigned int f,
                             const unsigned int lanes, const Halves &halves,
                             const unsigned int width, const Values &values,
                             const Rows<Simd> results) const
{
  const unsigned int n_points = element.n_face_points;
  const auto fetch = [&](const unsigned int face, const Side side, const unsigned int lane,
                         const Rows<Simd> to) {
    const unsigned int *const own = order(face, side).data();
    const Rows<double> given = values(face, side);
    for (unsigned int c = 0; c < width; ++c)
      for (unsigned int i = 0; i < n_points; ++i)
        to.component(c)[own[i]][lane] = given.component(c)[i];
  };

  const BatchFace &link = of_batch(batch, f);
  const Rows<Simd> whole = results.from(f * n_points);
  for (unsigned int rest = lanes & ~link.hanging; rest != 0; rest &= rest - 1) {
    const unsigned int lane = __builtin_ctz(rest);
    fetch(link.sides[lane] / 2, static_cast<Side>(link.sides[lane] % 2), lane, whole);
  }

  const unsigned int hanging = lanes & link.hanging;
  if (hanging == 0)
    return;
  const Simd mask = lane_mask(hanging);
  const Rows<Simd> part{on_subface.data(), n_points};
  for (unsigned int s = 0; s < element.n_subfaces; ++s) {
    std::fill_n(part.data, width * n_points, Simd(0.));
    for (unsigned int rest = hanging; rest != 0; rest &= rest - 1) {
      const unsigned int lane = __builtin_ctz(rest);
      fetch(subfaces[of_cell(batches[batch].cells[lane], f).index + s], outer, lane, part);
    }
    for (unsigned int c = 0; c < width; ++c) {
      collect_along(element, element.dimension - 1, for_child(halves, s), part.component(c));
      for (unsigned int i = 0; i < n_points; ++i) {
        Simd &sum = whole.component(c)[i];
        sum = if_positive(mask, s == 0 ? part.component(c)[i] : sum + part.component(c)[i], sum);
      }
    }
  }
}

void FaceLinks::gather_rows(const unsigned int batch, const Halves &halves,
                            const unsigned int first, const unsigned int width,
                            const Rows<Simd> fluxes) const
{
  const unsigned int n_points = element.n_face_points;
  const auto in_slot = [&](const unsigned int face, const Side side) {
    return Rows<double>{slots.component(first) + faces.slot(face, side), slots.stride};
  };
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const BatchFace &link = of_batch(batch, f);
    if (link.not_plain != all_lanes)
      load_rows(n_points, width, {slots.component(first), slots.stride}, link.slots,
                fluxes.from(f * n_points));
    if (link.not_plain != 0)
      gather_lanes(batch, f, link.not_plain, halves, width, in_slot, fluxes);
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
  const unsigned int n_points = element.n_face_points;
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const BatchFace &link = of_batch(batch, f);
    for (unsigned int rest = all_lanes & ~link.not_plain; rest != 0; rest &= rest - 1) {
      const unsigned int lane = __builtin_ctz(rest);
      const unsigned int first = faces.first_point(link.sides[lane] / 2);
      const auto side = static_cast<Side>(link.sides[lane] % 2);
      for (unsigned int i = 0; i < n_points; ++i)
        as_doubles(directions)
            .set((f * n_points + i) * n_lanes + lane, faces.direction(first + i, side));
    }
    gather_lanes(batch, f, link.not_plain, halves, width, outward, directions);
  }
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

  unsigned int corrected = 0;
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    unsigned int lanes = 0;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      for_each_face(batches[batch].cells[lane], f, [&](const unsigned int face, Side) {
        lanes |= static_cast<unsigned int>(corrections.corrects(face)) << lane;
      });
    gather_lanes(batch, f, lanes, halves, n_rows, correction, fluxes);
    corrected |= lanes;
  }
  return lane_mask(corrected);
}

Simd FaceLinks::largest_speeds(const unsigned int batch, const unsigned int f) const
{
  const BatchFace &link = of_batch(batch, f);
  LaneOffsets offsets;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    offsets[lane] = has_lane(link.hanging, lane) ? 0 : faces.first_point(link.sides[lane] / 2);
  std::array<Simd, most_face_points> speeds;
  load_lanes(element.n_face_points, faces.all_speeds(), offsets, speeds.data());
  Simd largest = 0.;
  for (unsigned int i = 0; i < element.n_face_points; ++i)
    largest = std::max(largest, speeds[i]);

  for (unsigned int lane = 0; link.hanging != 0 && lane < n_lanes; ++lane)
    if (has_lane(link.hanging, lane)) {
      largest[lane] = 0;
      for_each_face(batches[batch].cells[lane], f, [&](const unsigned int face, Side) {
        for (unsigned int i = 0; i < element.n_face_points; ++i)
          largest[lane] = std::max(largest[lane], faces.speed(faces.first_point(face) + i));
      });
    }
  return largest;
}

unsigned int FaceLinks::hanging_lanes(const unsigned int batch) const
{
  unsigned int lanes = 0;
  for (unsigned int f = 0; f < element.n_faces; ++f)
    lanes |= of_batch(batch, f).hanging;
  return lanes;
}

void FaceLinks::prefetch(const unsigned int batch, PrefetchQueue &queue) const
{
  for (unsigned int f = 0; f < element.n_faces; ++f)
    for (const unsigned int slot : of_batch(batch, f).slots)
      queue.add_rows(slots.data + slot, element.n_face_points * sizeof(double),
                     n_rows + n_face_rows, slots.stride * sizeof(double));
}
} // namespace wform::WFORM_EQUATION
