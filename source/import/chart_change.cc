#include <wform/import/chart_change.h>
#include <wform/spacetime/chart.h>

#include <algorithm>
#include <cmath>
#include <complex>

namespace wform
{
ChartChange::ChartChange(const Chart file_chart, const Spacetime &spacetime)
    : file_chart(file_chart), run_chart(spacetime.chart()), spacetime(spacetime)
{
  if (const std::optional<BlackHole> hole = spacetime.black_hole(); hole && hole->kerr_schild_time)
    spin = hole->spin;
}

Point ChartChange::scale_factors(const Chart chart, const Point &x)
{
  if (chart == Chart::spherical)
    return {1, x[0], x[0] * std::sin(x[1])};
  return {1, 1, chart == Chart::cylindrical ? x[0] : 1};
}

Point ChartChange::to_cartesian(const Chart chart, const Point &x) const
{
  if (chart != Chart::spherical)
    return cartesian_position(chart, x);
  const std::complex<double> across =
      std::complex(x[0], spin) * std::sin(x[1]) * std::polar(1., x[2]);
  return {across.real(), across.imag(), x[0] * std::cos(x[1])};
}

Point ChartChange::from_cartesian(const Chart chart, const Point &x) const
{
  if (chart == Chart::cartesian)
    return x;
  const double azimuth = std::atan2(x[1], x[0]);
  if (chart == Chart::cylindrical)
    return {std::hypot(x[0], x[1]), x[2], azimuth};
  const PolarPosition polar = polar_position(Chart::cartesian, {0, spin, true}, x);
  return {polar.radius, polar.radius > 0 ? std::atan2(polar.sin_theta, polar.cos_theta) : pi / 2,
          azimuth - std::atan2(spin, polar.radius)};
}

Point ChartChange::to_file(const Point &x) const
{
  return file_chart == run_chart ? x : from_cartesian(file_chart, to_cartesian(run_chart, x));
}

Matrix<double> ChartChange::basis(const Chart chart, const Point &x) const
{
  if (chart == Chart::cartesian)
    return {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const auto row = [&](const std::complex<double> &across, const double along) {
    const std::complex<double> turned = across * std::polar(1., x[2]);
    return Point{turned.real(), turned.imag(), along};
  };
  const std::complex<double> i(0, 1);
  if (chart == Chart::cylindrical)
    return {row(1, 0), row(0, 1), row(i, 0)};
  const std::complex<double> twist(1, spin == 0 ? 0 : spin / x[0]);
  const double sine = std::sin(x[1]);
  const double cosine = std::cos(x[1]);
  return {row(sine, cosine), row(twist * cosine, -sine), row(i * twist, 0)};
}

Matrix<double> ChartChange::transition(const Point &place, const Point &x) const
{
  if (file_chart == run_chart)
    return basis(Chart::cartesian, x);
  const Matrix<double> run = basis(run_chart, x);
  const Matrix<double> cofactors{cross(run[1], run[2]), cross(run[2], run[0]),
                                 cross(run[0], run[1])};
  Matrix<double> rows = basis(file_chart, place);
  for (Point &row : rows)
    row = scaled(1 / dot(run[0], cofactors[0]), times(cofactors, row));
  return rows;
}

Point ChartChange::vector_to_run(const Point &x, const Point &vector) const
{
  const Matrix<double> rows = transition(to_file(x), x);
  const Point factors = scale_factors(run_chart, x);
  Point result{};
  for (unsigned int j = 0; j < 3; ++j)
    if (const double component = dot(vector, {rows[0][j], rows[1][j], rows[2][j]}); component != 0)
      result[j] = component / factors[j];
  return result;
}

Frame ChartChange::frame_for(const Point &place, const Point &x, const double time) const
{
  const Point factors = scale_factors(run_chart, x);
  Matrix<double> rows = transition(place, x);
  for (Point &row : rows)
    row = {row[0] / factors[0], row[1] / factors[1], row[2] / factors[2]};

  const Metric<double> metric = spacetime.values(time, {x})[0];
  Metric<double> pulled_back{metric.lapse, {}, {}};
  for (unsigned int i = 0; i < 3; ++i)
    pulled_back.spatial[i] = times(rows, times(metric.spatial, rows[i]));
  return make_frame(pulled_back, x, time);
}

Frame ChartChange::frame_at(const Point &x, const double time) const
{
  return frame_for(to_file(x), x, time);
}

Frame ChartChange::frame_at_place(const Point &place, const double size, const double time) const
{
  Point x =
      file_chart == run_chart ? place : from_cartesian(run_chart, to_cartesian(file_chart, place));

  // The axis has no metric. This step off it changes the scaled one by as little.
  constexpr double step = 1e-9;
  if (run_chart != Chart::cartesian)
    x[0] = std::max(x[0], step * size);
  if (run_chart == Chart::spherical)
    x[1] = std::clamp(x[1], step, pi - step);
  return frame_for(place, x, time);
}
} // namespace wform
