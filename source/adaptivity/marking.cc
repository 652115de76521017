#include <wform/adaptivity/marking.h>
#include <wform/adaptivity/sweeper.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace wform
{
namespace
{
constexpr double far_away = std::numeric_limits<double>::infinity();

/// By cell and face: how many times longer the waves of the features nearby take toward that face
/// than the fastest of them along the same direction. In supersonic flow that is infinite upstream.
std::vector<ByFace> delays_of_waves(const Mesh &mesh, const Sweeper &sweep,
                                    std::vector<ByFace> speeds, const std::vector<int> &features,
                                    const MarkingRules &rules)
{
  for (unsigned int cell = 0; cell < speeds.size(); ++cell)
    if (features[cell] == 0)
      speeds[cell] = {};

  // The far end of a buffer must learn of the gas on the other side of a front, which is up to
  // three cells thick.
  const unsigned int n_faces = 2 * mesh.dimension();
  sweep(static_cast<unsigned int>(std::ceil(rules.full_buffer)) + 2, speeds, ByFace{},
        [&](const ByFace &theirs, const Face &face, const Side side) {
          ByFace &own = speeds[face.cell[side]];
          const bool is_aligned =
              (face.number[inner] ^ face.number[outer]) == 1 && face.orientation == 0;
          const double fastest = is_aligned ? 0 : *std::max_element(theirs.begin(), theirs.end());
          for (unsigned int f = 0; f < n_faces; ++f)
            own[f] = std::max({own[f], theirs[f], fastest});
        });

  for (ByFace &own : speeds)
    for (unsigned int f = 0; f < n_faces; f += 2) {
      const double fastest = std::max(own[f], own[f + 1]);
      for (const unsigned int end : {f, f + 1})
        own[end] = own[end] == fastest ? 1 : own[end] > 0 ? fastest / own[end] : far_away;
    }
  return speeds;
}

/// What a cell should become, and how much it matters.
struct Wish
{
  int level = 0;

  /// From the nearest feature that asks for more than the cell has, in cells of the next level.
  double distance = far_away;
};

std::vector<Wish> add_buffers(const Mesh &mesh, const Sweeper &sweep,
                              const std::vector<int> &wanted, const std::vector<ByFace> &delays,
                              const MarkingRules &rules)
{
  const unsigned int n_cells = mesh.n_owned_cells();
  std::vector<int> levels(n_cells);
  std::vector<Wish> wishes(n_cells);
  int top = 0;
  for (unsigned int cell = 0; cell < n_cells; ++cell) {
    levels[cell] = static_cast<int>(mesh.level(cell));
    wishes[cell].level = wanted[cell];
    top = std::max(top, wanted[cell]);
  }
  top = static_cast<int>(mesh.communicator().max(top));

  // The zone of each level also surrounds that of the next, by as much as the next may grow at
  // once. That part is never urgent.
  const double growth = rules.full_buffer - rules.least_buffer;

  // The distances to the near side of a cell, and to its far side.
  std::vector<double> near(n_cells);
  std::vector<double> beyond(n_cells);
  std::vector<double> widths(n_cells);
  for (int level = top; level > 0; --level) {
    for (unsigned int cell = 0; cell < n_cells; ++cell) {
      widths[cell] = std::ldexp(1., level - levels[cell]);
      const bool is_feature = wanted[cell] >= std::max(level, levels[cell]);
      const bool in_finer_zone = wishes[cell].level > level && wishes[cell].level >= levels[cell];
      beyond[cell] = is_feature ? 0 : in_finer_zone ? rules.full_buffer - growth / 2 : far_away;
      near[cell] = std::max(beyond[cell] - widths[cell], 0.);
    }
    sweep(static_cast<unsigned int>(std::ceil(rules.full_buffer)), beyond, far_away,
          [&](const double distance, const Face &face, const Side side) {
            const unsigned int cell = face.cell[side];
            if (!(distance < rules.full_buffer))
              return;
            const double delay = delays.empty() ? 1 : delays[cell][face.number[side] ^ 1U];
            near[cell] = std::min(near[cell], distance);
            beyond[cell] = std::min(beyond[cell], distance + delay * widths[cell]);
          });

    for (unsigned int cell = 0; cell < n_cells; ++cell) {
      const double distance = near[cell];
      if (!(distance < rules.full_buffer))
        continue;
      wishes[cell].level = std::max(wishes[cell].level, level);
      if (level > levels[cell])
        wishes[cell].distance = std::min(wishes[cell].distance, distance);
    }
  }
  return wishes;
}

/// Takes back refinements until the mesh fits: those far from a feature first, and of these the
/// finest. Returns whether it had to.
bool keep_within_cap(const Mesh &mesh, const std::vector<Wish> &wishes,
                     const std::size_t most_cells, std::vector<Mark> &marks)
{
  constexpr unsigned int n_distances = 8;
  constexpr unsigned int n_levels = 32;
  const auto rank_of = [&](const unsigned int cell) {
    return static_cast<unsigned int>(std::min(wishes[cell].distance, n_distances - 1.)) * n_levels +
           mesh.level(cell);
  };

  std::vector<double> new_cells(n_levels * n_distances);
  for (unsigned int cell = 0; cell < marks.size(); ++cell)
    if (marks[cell] == Mark::refine)
      new_cells[rank_of(cell)] += power(2, mesh.dimension()) - 1;
  new_cells = mesh.communicator().sum(new_cells);

  double room = static_cast<double>(most_cells) - static_cast<double>(mesh.n_global_cells());
  unsigned int n_granted = 0;
  for (; n_granted < new_cells.size() && new_cells[n_granted] <= std::max(room, 0.); ++n_granted)
    room -= new_cells[n_granted];

  for (unsigned int cell = 0; cell < marks.size(); ++cell)
    if (marks[cell] == Mark::refine && rank_of(cell) >= n_granted)
      marks[cell] = Mark::keep;
  return n_granted < new_cells.size();
}
} // namespace

Marking mark_cells(const Mesh &mesh, const std::vector<int> &wanted, const std::vector<int> &caps,
                   std::optional<std::vector<ByFace>> speeds, const MarkingRules &rules)
{
  const auto within_limits = [&](const unsigned int cell, const int level) {
    const int lowest = static_cast<int>(mesh.static_level(cell));
    return std::clamp(caps.empty() ? level : std::min(level, caps[cell]), lowest,
                      lowest + static_cast<int>(rules.levels));
  };

  // A static level needs no buffer.
  std::vector<int> features(wanted.size());
  for (unsigned int cell = 0; cell < wanted.size(); ++cell) {
    const int level = within_limits(cell, wanted[cell]);
    const bool needs_buffer =
        rules.buffers_present_levels || wanted[cell] > static_cast<int>(mesh.level(cell));
    features[cell] = needs_buffer && level > static_cast<int>(mesh.static_level(cell)) ? level : 0;
  }
  const Sweeper sweep(mesh);
  const std::vector<ByFace> delays =
      speeds ? delays_of_waves(mesh, sweep, std::move(*speeds), features, rules)
             : std::vector<ByFace>();
  const std::vector<Wish> wishes = add_buffers(mesh, sweep, features, delays, rules);

  Marking result;
  for (unsigned int cell = 0; cell < wanted.size(); ++cell) {
    const int change = within_limits(cell, std::max(wanted[cell], wishes[cell].level)) -
                       static_cast<int>(mesh.level(cell));
    result.marks.push_back(static_cast<Mark>(std::clamp(change, -1, 1)));
  }
  if (rules.most_cells > 0)
    result.capped = keep_within_cap(mesh, wishes, rules.most_cells, result.marks);

  std::vector<double> counts(3);
  for (unsigned int cell = 0; cell < wanted.size(); ++cell)
    if (result.marks[cell] == Mark::refine)
      ++counts[wishes[cell].distance < rules.least_buffer ? 0 : 1];
    else if (result.marks[cell] == Mark::coarsen)
      ++counts[2];
  counts = mesh.communicator().sum(counts);
  result.urgent = counts[0] > 0;
  result.refines = counts[0] + counts[1] > 0;
  result.coarsens = counts[2] > 0;
  return result;
}
} // namespace wform
