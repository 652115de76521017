#pragma once

#include <wform/gravity/metric_field.h>
#include <wform/spacetime/column_spacetime.h>

#include <unordered_map>

namespace wform
{
/// The potentials at batches of points. A scheme asks for the same batches in every stage, so each
/// is located once for a mesh, and interpolated once for a solve. No result depends on the cache.
class PointCache
{
public:
  /// psi, the lapse and the shift.
  static constexpr unsigned int n_potentials = PotentialValues::curvature;

  /// For each SIMD value of points, `stride` numbers: sin(theta) and cos(theta) in spherical 2D,
  /// and then for the value and each derivative, the potentials, each followed by its rate.
  struct View
  {
    const Simd *data;
    std::size_t stride;
  };

  PointCache(const MetricField &field, bool has_angle) : field(field), has_angle(has_angle) {}

  /// It holds until the next call. `keep` says whether the points may come again.
  View look_up(std::size_t n, const ColumnSpacetime::Coordinates &x, bool with_derivatives,
               bool keep);

  /// To be called when the field has changed. Forgets the batches that it was not asked for.
  void expire();

  /// Spent on locating and interpolating.
  double seconds = 0;

private:
  struct Batch
  {
    bool with_derivatives;
    bool is_current;
    std::vector<Simd> coordinates;
    std::vector<unsigned int> cells;
    std::vector<Simd> data;
  };

  std::size_t stride_of(const Batch &batch) const;
  bool matches(const Batch &batch, std::size_t n, const ColumnSpacetime::Coordinates &x,
               bool with_derivatives) const;
  Batch locate(std::size_t n, const ColumnSpacetime::Coordinates &x, bool with_derivatives);
  void interpolate(Batch &batch) const;
  Point point_of(const Batch &batch, std::size_t i, unsigned int lane) const;

  const MetricField &field;
  bool has_angle;
  std::unordered_multimap<std::size_t, Batch> batches;
  Batch passing;
};
} // namespace wform
