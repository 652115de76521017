#pragma once

#include <wform/base/registry.h>
#include <wform/base/vector.h>

#include <optional>
#include <string>
#include <vector>

namespace wform
{
class Gas;

/// ds^2 = -lapse^2 dt^2 + spatial_ij (dx^i + shift^i dt) (dx^j + shift^j dt).
template <class Number>
struct Metric
{
  Number lapse;           ///< Positive.
  Vector<Number> shift;   ///< With an upper index.
  Matrix<Number> spatial; ///< With lower indices; symmetric and positive definite.
};

/// A metric at an event, with the first derivatives that the source needs.
struct MetricWithDerivatives
{
  /// The metric itself.
  Metric<double> value;

  /// By t, x1, x2 and x3.
  std::array<Metric<double>, 4> derivatives;
};

/// The meaning of the coordinates: (x, y, z), (r, z, phi) or (r, theta, phi).
enum class Chart { cartesian, cylindrical, spherical };

/// A hole at the origin, spinning about the z axis.
struct BlackHole
{
  /// M, a length.
  double mass;

  /// The Kerr parameter a = J / M, a length.
  double spin;

  /// Whether t is the time of Kerr-Schild coordinates, rather than Schwarzschild's.
  bool kerr_schild_time;
};

/// Changes of the coordinates that leave a metric as it is, to the last bit.
struct Symmetries
{
  /// The signs by which the coordinates may be multiplied. With (1, 1, 1) they form a group.
  std::vector<Point> reflections = {};
  /// Whether the metric does not depend on the third coordinate.
  bool is_axisymmetric = false;

  /// Whether there is either kind.
  bool any() const { return is_axisymmetric || !reflections.empty(); }
};

/// A metric in 3+1 form. AnalyticSpacetime spares a model its derivatives.
class Spacetime
{
public:
  /// What a model is constructed with.
  struct Context
  {
    unsigned int dimension; ///< That of the run: 1, 2 or 3.

    /// That of the run, which outlives the spacetime. Null where there is no run.
    const Gas *gas = nullptr;
  };

  virtual ~Spacetime() = default;

  /// The metric at a batch of points.
  virtual std::vector<MetricWithDerivatives> evaluate(double time,
                                                      const std::vector<Point> &points) const = 0;

  /// The same without derivatives, for a model that can save their cost.
  virtual std::vector<Metric<double>> values(const double time,
                                             const std::vector<Point> &points) const
  {
    std::vector<Metric<double>> result;
    result.reserve(points.size());
    for (const MetricWithDerivatives &metric : evaluate(time, points))
      result.push_back(metric.value);
    return result;
  }

  /// What the coordinates mean, and so where an axis lies.
  virtual Chart chart() const = 0;

  /// A stationary metric is evaluated once for each mesh, and any other at each stage.
  virtual bool is_stationary() const { return true; }

  /// True for wform's own self-gravity, which changes the spatial metric by a conformal factor and
  /// conserves the gravitational mass.
  virtual bool is_made_by_the_gas() const { return false; }

  /// For that one: whether a source inside a black hole stands in for the gas there.
  virtual bool is_stuffed() const { return false; }

  /// Tells the box around the mesh, before the metric is evaluated on it.
  virtual void set_extent(const Box &) {}

  /// Whether the metric is diag(-1, 1, 1, 1) everywhere, so that there is no source.
  virtual bool is_trivial() const { return false; }

  /// In 3D, DG stores a stationary metric once for all cells that these map onto each other.
  virtual Symmetries symmetries() const { return {}; }

  /// The hole, if this is the metric of one. Problems such as `torus` need it.
  virtual std::optional<BlackHole> black_hole() const { return {}; }

  /// Describes a singularity that lies in the closed box, or returns nothing. The axis and the
  /// centre of the chart do not count.
  virtual std::optional<std::string> singularity_in(const Box &) const { return {}; }
};
} // namespace wform
