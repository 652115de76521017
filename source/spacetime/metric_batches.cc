#include <wform/spacetime/metric_batches.h>

namespace wform
{
std::vector<Point> MetricBatches::points_at(const std::size_t first, const std::size_t n) const
{
  std::vector<Point> points(n * n_lanes);
  for (std::size_t i = 0; i < points.size(); ++i)
    for (unsigned int a = 0; a < 3; ++a)
      points[i][a] = coordinates[a][first + i / n_lanes][i % n_lanes];
  return points;
}

void MetricBatches::evaluate(const MetricSlice &slice, const std::size_t n,
                             const bool with_derivatives)
{
  const Spacetime &spacetime = slice.spacetime();
  if (const auto *const model = dynamic_cast<const ColumnSpacetime *>(&spacetime);
      model != nullptr &&
      model->evaluate_columns(slice.time(), n, coordinates, with_derivatives, columns))
    return;

  storage.resize(columns.all.size() * FormulaProgram::capacity);
  for (std::size_t c = 0; c < columns.all.size(); ++c)
    columns.all[c] = {&storage[c * n], 1};
  columns.varies = {true, true, true};
  const auto put = [&](const std::size_t part, const std::size_t point, const Metric<double> &g) {
    const std::array<double, MetricColumns::per_metric> values{
        g.lapse,         g.shift[0],      g.shift[1],      g.shift[2],      g.spatial[0][0],
        g.spatial[0][1], g.spatial[0][2], g.spatial[1][1], g.spatial[1][2], g.spatial[2][2]};
    for (std::size_t c = 0; c < values.size(); ++c)
      as_doubles(&storage[(part * values.size() + c) * n])[point] = values[c];
  };

  std::size_t point = 0;
  if (!with_derivatives)
    for (const Metric<double> &metric : spacetime.values(slice.time(), points_at(0, n)))
      put(0, point++, metric);
  else
    for (const MetricWithDerivatives &metric : spacetime.evaluate(slice.time(), points_at(0, n))) {
      put(0, point, metric.value);
      for (std::size_t k = 0; k < 4; ++k)
        put(1 + k, point, metric.derivatives[k]);
      ++point;
    }
}
} // namespace wform
