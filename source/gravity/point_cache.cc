#include <wform/gravity/point_cache.h>

#include <boost/container_hash/hash.hpp>

#include <chrono>
#include <cstring>

namespace wform
{
PointCache::View PointCache::look_up(const std::size_t n, const ColumnSpacetime::Coordinates &x,
                                     const bool with_derivatives, const bool keep)
{
  std::size_t key = n;
  for (unsigned int d = 0; d < field.space.dimension; ++d) {
    boost::hash_combine(key, x[d][0][0]);
    boost::hash_combine(key, x[d][n - 1][n_lanes - 1]);
  }
  Batch *batch = nullptr;
  for (auto [found, end] = batches.equal_range(key); found != end; ++found)
    if (matches(found->second, n, x, with_derivatives))
      batch = &found->second;

  if (batch == nullptr || !batch->is_current) {
    const auto start = std::chrono::steady_clock::now();
    if (batch == nullptr) {
      passing = locate(n, x, with_derivatives);
      batch = keep ? &batches.emplace(key, std::exchange(passing, {}))->second : &passing;
    }
    interpolate(*batch);
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  return {batch->data.data(), stride_of(*batch)};
}

void PointCache::expire()
{
  for (auto batch = batches.begin(); batch != batches.end();)
    batch =
        std::exchange(batch->second.is_current, false) ? std::next(batch) : batches.erase(batch);
}

std::size_t PointCache::stride_of(const Batch &batch) const
{
  return (has_angle ? 2 : 0) +
         2 * n_potentials * (batch.with_derivatives ? 1 + field.space.dimension : 1);
}

bool PointCache::matches(const Batch &batch, const std::size_t n,
                         const ColumnSpacetime::Coordinates &x, const bool with_derivatives) const
{
  bool is_same = batch.with_derivatives == with_derivatives && batch.cells.size() == n * n_lanes;
  for (unsigned int d = 0; is_same && d < field.space.dimension; ++d)
    is_same = std::memcmp(&batch.coordinates[d * n], x[d].data(), n * sizeof(Simd)) == 0;
  return is_same;
}

Point PointCache::point_of(const Batch &batch, const std::size_t i, const unsigned int lane) const
{
  const std::size_t n = batch.cells.size() / n_lanes;
  Point x{};
  for (unsigned int d = 0; d < field.space.dimension; ++d)
    x[d] = batch.coordinates[d * n + i][lane];
  return x;
}

PointCache::Batch PointCache::locate(const std::size_t n, const ColumnSpacetime::Coordinates &x,
                                     const bool with_derivatives)
{
  Batch batch{with_derivatives, false, {}, std::vector<unsigned int>(n * n_lanes), {}};
  for (unsigned int d = 0; d < field.space.dimension; ++d)
    batch.coordinates.insert(batch.coordinates.end(), x[d].begin(), x[d].begin() + n);
  batch.data.resize(n * stride_of(batch));

  // The points of a cell share a lane, and those of a face follow one another.
  for (std::size_t k = 0; k < batch.cells.size(); ++k) {
    const Point point = point_of(batch, k / n_lanes, k % n_lanes);
    batch.cells[k] = k >= n_lanes && field.locator.holds(batch.cells[k - n_lanes], point)
                         ? batch.cells[k - n_lanes]
                         : field.locator.find(point, k > 0 ? batch.cells[k - 1] : 0);
    if (has_angle) {
      batch.data[k / n_lanes * stride_of(batch)][k % n_lanes] = std::sin(point[1]);
      batch.data[k / n_lanes * stride_of(batch) + 1][k % n_lanes] = std::cos(point[1]);
    }
  }
  return batch;
}

void PointCache::interpolate(Batch &batch) const
{
  const unsigned int n_parts = batch.with_derivatives ? 1 + field.space.dimension : 1;
  const std::size_t stride = stride_of(batch);
  MetricField::Sample sample;
  for (std::size_t k = 0; k < batch.cells.size(); ++k) {
    const unsigned int lane = k % n_lanes;
    field.sample(batch.cells[k], point_of(batch, k / n_lanes, lane), batch.with_derivatives,
                 sample);
    Simd *out = &batch.data[k / n_lanes * stride + (has_angle ? 2 : 0)];
    for (unsigned int part = 0; part < n_parts; ++part)
      for (unsigned int place = 0; place < n_potentials; ++place, out += 2) {
        out[0][lane] = sample[part].value(place);
        out[1][lane] = sample[part].rate(place);
      }
  }
  batch.is_current = true;
}
} // namespace wform
