#pragma once

#include <wform/base/registry.h>
#include <wform/base/vector.h>

#include <optional>
#include <string>
#include <vector>

namespace wform
{
/// ds^2 = -lapse^2 dt^2 + spatial_ij (dx^i + shift^i dt) (dx^j + shift^j dt).
template <class Number>
struct Metric
{
  Number lapse;
  Vector<Number> shift;
  Matrix<Number> spatial;
};

struct MetricWithDerivatives
{
  Metric<double> value;

  /// By t, x1, x2 and x3.
  std::array<Metric<double>, 4> derivatives;
};

/// The meaning of the coordinates: (x, y, z), (r, z, phi) or (r, theta, phi).
enum class Chart { cartesian, cylindrical, spherical };

/// A hole at the origin, spinning about the z axis.
struct BlackHole
{
  double mass;

  /// The Kerr parameter a = J / M, a length.
  double spin;

  /// Whether t is the time of Kerr-Schild coordinates, rather than Schwarzschild's.
  bool kerr_schild_time;
};

class Spacetime
{
public:
  struct Context
  {
    unsigned int dimension;
  };

  virtual ~Spacetime() = default;

  /// The metric at a batch of points.
  virtual std::vector<MetricWithDerivatives> evaluate(double time,
                                                      const std::vector<Point> &points) const = 0;

  virtual Chart chart() const = 0;

  /// Whether the metric is diag(-1, 1, 1, 1) everywhere, so that there is no source.
  virtual bool is_trivial() const { return false; }

  virtual std::optional<BlackHole> black_hole() const { return {}; }

  /// Describes a singularity that lies in the closed box, or returns nothing. The axis and the
  /// centre of the chart do not count.
  virtual std::optional<std::string> singularity_in(const Box &) const { return {}; }
};
} // namespace wform
