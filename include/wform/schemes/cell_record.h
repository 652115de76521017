#pragma once

#include <wform/physics/description.h>

#include <vector>

namespace wform
{
/// A view of all that a scheme keeps of one cell, as consecutive doubles. The points are the Gauss
/// points of the scheme's degree, with the first direction running fastest.
class CellRecord
{
public:
  /// The number of doubles, for points of `width` components.
  static constexpr std::size_t length(const std::size_t n_points, const unsigned int width)
  {
    return (width + 1) * n_points + 2;
  }

  CellRecord(double *const data, const std::size_t n_points, const unsigned int width)
      : data(data), n_points(n_points), width(width)
  {}

  /// With the scalars.
  StateArray<double> values() const { return {data, n_points}; }

  /// The share of each point in the integral of sqrt(gamma).
  double *volumes() const { return data + width * n_points; }

  /// The share of the last update that shock control supplied.
  double &shock_control() const { return volumes()[n_points]; }

  /// 1 if the limiter acted in the last stage, and 0 otherwise.
  double &limited() const { return volumes()[n_points + 1]; }

private:
  double *data;
  std::size_t n_points;
  unsigned int width;
};

/// The records of several cells, one after the other. Scheme::make_records() makes them.
struct CellRecords
{
  CellRecords(const std::size_t n_cells, const std::size_t n_points, const unsigned int width)
      : n_points(n_points), width(width), data(n_cells * length())
  {}

  /// That of one record.
  std::size_t length() const { return CellRecord::length(n_points, width); }

  std::size_t size() const { return data.size() / length(); }

  CellRecord operator[](const std::size_t i)
  {
    WFORM_ASSERT_INDEX(i, size());
    return {&data[i * length()], n_points, width};
  }

  std::size_t n_points;
  unsigned int width;
  std::vector<double> data;
};
} // namespace wform
