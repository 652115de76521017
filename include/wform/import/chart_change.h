#pragma once

#include <wform/spacetime/frame.h>

namespace wform
{
/// Carries points and velocities between the chart of a file and that of the run.
///
/// Both are laid into Cartesian coordinates as in CartesianPlacement: about a spinning hole, the
/// spherical ones are those of 'kerr schild spherical'. Vectors have scaled components: the
/// contravariant ones, times scale_factors().
class ChartChange
{
public:
  /// The spacetime is the run's, and must outlive it.
  ChartChange(Chart file_chart, const Spacetime &spacetime);

  /// The place in the file's chart of a point of the run.
  Point to_file(const Point &x) const;

  /// The contravariant components in the run's chart, at `x`, of a vector in the file's chart.
  Point vector_to_run(const Point &x, const Point &vector) const;

  /// The tetrad of the file's chart at a point of the run, in the run's metric. It takes and gives
  /// scaled components.
  Frame frame_at(const Point &x, double time) const;

  /// The same at a place in the file's chart, which may lie on an axis. `size` is a typical length.
  Frame frame_at_place(const Point &place, double size, double time) const;

  /// 1, r and r sin(theta) in spherical coordinates, and 1, 1 and r in cylindrical ones.
  static Point scale_factors(Chart chart, const Point &x);

private:
  Frame frame_for(const Point &place, const Point &x, double time) const;
  Point to_cartesian(Chart chart, const Point &x) const;
  Point from_cartesian(Chart chart, const Point &x) const;

  /// Row i holds the Cartesian components of the vector whose scaled component i is 1.
  Matrix<double> basis(Chart chart, const Point &x) const;

  /// Row i holds the scaled components in the run's chart of that vector of the file's chart.
  Matrix<double> transition(const Point &place, const Point &x) const;

  Chart file_chart;
  Chart run_chart;
  const Spacetime &spacetime;

  /// The Kerr parameter.
  double spin = 0;
};
} // namespace wform
