#include <wform/mesh/domain_check.h>
#include <wform/mesh/polyhedra.h>
#include <wform/mesh/zone_mesh.h>
#include <wform/schemes/conserved_charges.h>
#include <wform/spacetime/chart.h>

namespace wform
{
namespace
{
/// The lapse, the shift and the spatial metric, as a list.
std::array<double, 13> entries_of(const Metric<double> &g)
{
  std::array<double, 13> entries{g.lapse};
  for (unsigned int i = 0; i < 3; ++i) {
    entries[1 + i] = g.shift[i];
    std::copy_n(g.spatial[i].begin(), 3, &entries[4 + 3 * i]);
  }
  return entries;
}

/// What a rotation about the z axis does to the Cartesian components of a metric at a point.
Metric<double> turning_of(const Metric<double> &g)
{
  const auto turned = [](const Point &v) { return rotation_vector(Chart::cartesian, v); };
  const Matrix<double> rows{turned(g.spatial[0]), turned(g.spatial[1]), turned(g.spatial[2])};
  Metric<double> change{0, turned(g.shift), {}};
  for (unsigned int i = 0; i < 3; ++i)
    for (unsigned int j = 0; j < 3; ++j)
      change.spatial[i][j] = rows[i][j] + rows[j][i];
  return change;
}

/// How a metric changes at one point under a rotation about the z axis.
struct KillingTest
{
  KillingTest(const MetricWithDerivatives &metric, const Chart chart, const Point &x)
  {
    const Point rotation = rotation_vector(chart, x);
    const auto values = entries_of(metric.value);
    const auto turning = entries_of(turning_of(metric.value));
    double residual = 0;
    double terms = 0;
    double size = 0;
    for (std::size_t c = 0; c < values.size(); ++c) {
      double lie_derivative = chart == Chart::cartesian ? -turning[c] : 0;
      for (unsigned int k = 0; k < 3; ++k) {
        const double term = rotation[k] * entries_of(metric.derivatives[1 + k])[c];
        lie_derivative += term;
        terms = std::max(terms, std::abs(term));
      }
      residual = std::max(residual, std::abs(lie_derivative));
      size = std::max(size, std::abs(values[c]));
    }
    // Derivatives by differences, as for some formulas, have about ten digits.
    fails = !(residual <= 1e-8 * terms + 16 * ulp * size);
    shows_axis = chart != Chart::cartesian || terms > 16 * ulp * size;
  }

  /// Whether d/dphi is no Killing vector there.
  bool fails;

  /// False if the metric looks the same at any x and y. It then conserves the linear momenta, as
  /// the W-form does, and no axis is to be preferred.
  bool shows_axis;
};

/// A point in a cell that lies on none of its planes of symmetry, if the cell has a map.
Point probe_in(const Mesh &mesh, const unsigned int cell)
{
  const Shape shape = mesh.shape(cell);
  return shape == Shape::quadrilateral || shape == Shape::hexahedron
             ? mesh.map(cell, 2).sample_at({0.37, 0.61, 0.29}).position
             : measure_cell(mesh, cell).centroid;
}

/// Tests Killing's equation at one point of each cell.
bool is_found_axisymmetric(const Spacetime &spacetime, const Mesh &mesh)
{
  constexpr unsigned int cells_at_a_time = 256;
  bool fails = false;
  bool shows_axis = false;
  mesh.communicator().together([&] {
    for (unsigned int cell = 0; cell < mesh.n_owned_cells() && !fails;) {
      std::vector<Point> points;
      while (cell < mesh.n_owned_cells() && points.size() < cells_at_a_time)
        points.push_back(probe_in(mesh, cell++));
      const std::vector<MetricWithDerivatives> metrics = spacetime.evaluate(0, points);
      for (std::size_t i = 0; i < points.size(); ++i) {
        const KillingTest test(metrics[i], spacetime.chart(), points[i]);
        fails = fails || test.fails;
        shows_axis = shows_axis || test.shows_axis;
      }
    }
  });
  const std::vector<double> any = mesh.communicator().max({fails ? 1. : 0., shows_axis ? 1. : 0.});
  return any[0] == 0 && any[1] > 0;
}

bool conserves_angular_momentum(const Spacetime &spacetime, const Mesh &mesh)
{
  if (spacetime.chart() != Chart::cartesian) {
    if (mesh.dimension() < 3 || spacetime.symmetries().is_axisymmetric)
      return true;
  } else {
    // Gas that crosses a periodic boundary jumps to another distance from the axis.
    const auto *const zones = dynamic_cast<const ZoneMesh *>(&mesh);
    const std::array<bool, 3> periodic =
        periodic_directions(zones != nullptr ? zones->block_mesh() : mesh);
    if (mesh.dimension() == 1 || periodic[0] || periodic[1])
      return false;
  }
  return spacetime.is_stationary() && is_found_axisymmetric(spacetime, mesh);
}
} // namespace

Conserved conserved_charges(const Spacetime &spacetime, const Mesh &mesh, const bool lends)
{
  if (spacetime.is_trivial())
    return {};
  Conserved conserved{spacetime.is_stationary() || spacetime.is_made_by_the_gas(),
                      conserves_angular_momentum(spacetime, mesh)};
  conserved.takes_heat = lends;
  conserved.spares_momentum = spacetime.is_made_by_the_gas();
  return conserved;
}
} // namespace wform
