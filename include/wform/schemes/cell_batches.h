#pragma once

#include <wform/base/large_vector.h>
#include <wform/base/simd.h>
#include <wform/schemes/step_groups.h>

#include <functional>

namespace wform
{
/// The cells of a SIMD batch, which are of one group. Lanes beyond `size` repeat the first cell.
struct CellBatch
{
  /// 1 in the lanes up to `size`, and 0 in the others.
  Simd owned() const
  {
    Simd mask = 1.;
    for (unsigned int lane = size; lane < n_lanes; ++lane)
      mask[lane] = 0;
    return mask;
  }

  std::array<unsigned int, n_lanes> cells;
  std::uint8_t size;
  std::uint8_t group;
};

/// The owned cells in batches, group after group. No result may depend on which cells share a
/// batch.
class CellBatches
{
public:
  /// Within a group, cells are sorted by this number. They share a batch only if they agree in its
  /// highest bit.
  using Kind = std::function<std::uint8_t(unsigned int cell)>;
  static constexpr std::uint8_t kept_apart = 0x80;
  static std::uint8_t one_kind(unsigned int) { return 0; }

  /// Takes whole batches of its own choice out of the cells of one group and kind.
  using Chooser = std::function<std::vector<unsigned int>(std::vector<unsigned int> &cells)>;

  CellBatches(const StepGroups &groups, const Kind &kind, Chooser chooser = {})
      : groups(groups), chooser(std::move(chooser))
  {
    rebatch(kind);
  }

  /// To be called once the groups have changed.
  void rebatch(const Kind &kind);

  const CellBatch &operator[](const unsigned int batch) const { return batches[batch]; }
  unsigned int size() const { return ends.back(); }
  unsigned int n_active() const { return ends[groups.n_active() - 1]; }

  /// The number of one more batch, for work that only a few cells here and there need.
  unsigned int packed() const { return size(); }
  void pack(const CellBatch &cells) { batches[packed()] = cells; }

  unsigned int batch_of(const unsigned int cell) const { return places[cell] / n_lanes; }
  unsigned int lane_of(const unsigned int cell) const { return places[cell] % n_lanes; }

  /// By cell: its batch times the number of lanes, plus its lane.
  const std::vector<unsigned int> &all_places() const { return places; }

  /// Each group may leave a batch of each kind partly empty. Arrays that reserve room for this many
  /// more batches need not move when the groups change.
  static constexpr unsigned int most_spare = 32;

private:
  const StepGroups &groups;
  Chooser chooser;
  std::vector<CellBatch> batches;
  std::vector<unsigned int> ends;
  std::vector<unsigned int> places;
};

/// Moves the lanes of an array that has `n` entries for each batch, each made of SIMD values. The
/// new place i gets what the place `sources[i]` had. It needs room for only one entry of each
/// batch.
template <class Entry>
void rearrange(LargeVector<Entry> &entries, const std::size_t n,
               const std::vector<unsigned int> &sources)
{
  constexpr std::size_t n_values = sizeof(Entry) / (n_lanes * sizeof(double));
  static_assert(sizeof(Entry) == n_values * sizeof(Simd));

  LargeVector<Entry> column(sources.size() / n_lanes);
  entries.resize(std::max(entries.size(), column.size() * n));
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t place = 0; place < sources.size(); ++place) {
      const auto *const from =
          reinterpret_cast<const Simd *>(&entries[sources[place] / n_lanes * n + i]);
      auto *const to = reinterpret_cast<Simd *>(&column[place / n_lanes]);
      for (std::size_t k = 0; k < n_values; ++k)
        to[k][place % n_lanes] = from[k][sources[place] % n_lanes];
    }
    for (std::size_t batch = 0; batch < column.size(); ++batch)
      entries[batch * n + i] = column[batch];
  }
  entries.resize(column.size() * n);
}
} // namespace wform
