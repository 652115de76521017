#pragma once

#include <wform/spacetime/column_spacetime.h>
#include <wform/spacetime/frame_algebra.h>
#include <wform/spacetime/metric_slice.h>

namespace wform
{
/// MetricSlice::frames() and local_metrics() for SIMD values of points. `position(i)` gives the
/// value i of `n`. They throw the same errors.
class MetricBatches
{
public:
  /// Calls `visit(i, frame)`.
  template <class Position, class Visitor>
  void visit_frames(const MetricSlice &slice, const std::size_t n, const Position &position,
                    const Visitor &visit)
  {
    for_each_point(slice, n, false, position, [&](const std::size_t i, const std::size_t place) {
      const BasicFrame<Simd> frame = frame_of(columns.metric(0, place));
      if (!is_valid(frame, 0.))
        slice.frames(points_at(place, 1));
      visit(i, frame);
    });
  }

  /// Calls `visit(i, frame, connection)`, with a connection without its divergence.
  template <class Position, class Visitor>
  void visit_connections(MetricSlice &slice, const std::size_t n, const Position &position,
                         const Visitor &visit)
  {
    const bool is_stationary = slice.spacetime().is_stationary();
    for_each_point(slice, n, true, position, [&](const std::size_t i, const std::size_t place) {
      const BasicFrame<Simd> frame = frame_of(columns.metric(0, place));
      const Metric<Simd> rate = columns.metric(1, place);
      const Matrix<Simd> by_time = leg_change(frame, rate.spatial);
      const MetricRates<Simd> rates(frame, rate, by_time);
      Connection<Simd> connection = commutators_of(
          frame, by_time, columns.varies, [&](const unsigned int k) __attribute__((always_inline)) {
            return columns.metric(2 + k, place);
          });
      connection.pressure_terms.shift = -rates.expansion;

      Simd sum = 0.;
      for (unsigned int a = 0; a < 3; ++a)
        sum += connection.gravity[a] + connection.strain[a][a] + connection.twist[a][2];
      if (!is_valid(frame, sum) ||
          !(is_stationary || slice.note_change(largest_lane(rates.fastest))))
        slice.local_metrics(points_at(place, 1));
      visit(i, frame, connection);
    });
  }

private:
  /// Also whether `other` is finite.
  WFORM_INLINE static bool is_valid(const BasicFrame<Simd> &frame, const Simd &other)
  {
    const Simd size = frame.lapse + frame.volume + dot(frame.shift, frame.shift) + std::abs(other);
    return all_positive(if_less(size, Simd(std::numeric_limits<double>::infinity()),
                                std::min(frame.lapse, frame.volume), Simd(0.)));
  }

  template <class Position, class Visitor>
  void for_each_point(const MetricSlice &slice, const std::size_t n, const bool with_derivatives,
                      const Position &position, const Visitor &visit)
  {
    for (std::size_t first = 0; first < n; first += FormulaProgram::capacity) {
      const std::size_t size = std::min(FormulaProgram::capacity, n - first);
      for (std::size_t i = 0; i < size; ++i)
        for (unsigned int a = 0; a < 3; ++a)
          coordinates[a][i] = position(first + i)[a];
      evaluate(slice, size, with_derivatives);
      for (std::size_t i = 0; i < size; ++i)
        visit(first + i, i);
    }
  }

  /// Sets `columns` for the first `n` of `coordinates`.
  void evaluate(const MetricSlice &slice, std::size_t n, bool with_derivatives);

  std::vector<Point> points_at(std::size_t first, std::size_t n) const;

  ColumnSpacetime::Coordinates coordinates;
  MetricColumns columns;

  /// For a spacetime that is evaluated point by point.
  std::vector<Simd> storage;
};
} // namespace wform
