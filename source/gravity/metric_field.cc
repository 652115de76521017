#include <wform/gravity/metric_field.h>

namespace wform
{
namespace
{
using Place = PotentialValues::Place;

/// Calls `visit(place, nodal values)` for each component of the potentials.
template <class Fields, class Visitor>
void for_each_component(Fields &potentials, const unsigned int dimension, const Visitor &visit)
{
  const std::size_t size = potentials.psi_excess.size();
  visit(Place::psi, potentials.psi_excess.data());
  visit(Place::lapse, potentials.lapse_excess.data());
  for (unsigned int c = 0; c < (dimension == 1 ? 1 : 3); ++c) {
    visit(Place::shift + c, potentials.shift.data() + c * size);
    visit(Place::curvature + c, potentials.curvature_potential.data() + c * size);
  }
}

/// With these, a point on a face goes to the cell above it, also if it misses it by rounding.
std::vector<Box> shifted_boxes(const NodalSpace &space)
{
  // Far above the rounding of coordinates, and far below the distance of a point from a face.
  const Box &extent = space.mesh.bounding_box();
  const Point margin = scaled(1e-13, difference(extent.upper, extent.lower));
  std::vector<Box> boxes = space.boxes;
  for (Box &box : boxes)
    for (unsigned int d = 0; d < space.dimension; ++d) {
      box.lower[d] -= margin[d];

      // The upper sides of the mesh have no box above them.
      box.upper[d] += box.upper[d] > extent.upper[d] - margin[d] ? margin[d] : -margin[d];
    }
  return boxes;
}
} // namespace

MetricField::MetricField(const Mesh &mesh, const unsigned int degree)
    : space(mesh, degree), locator(shifted_boxes(space), space.dimension),
      normalizers(degree + 1, 1.),
      nodes(std::size_t{space.n_cells()} * space.nodes_per_cell, PotentialValues::zero())
{
  for (unsigned int i = 0; i <= degree; ++i)
    for (unsigned int j = 0; j <= degree; ++j)
      if (j != i)
        normalizers[i] /= space.line.points[i] - space.line.points[j];
}

template <bool with_derivatives>
void MetricField::interpolate(const PotentialValues *node, const Point &reference,
                              Sample &result) const
{
  std::array<unsigned int, 3> n{1, 1, 1};
  std::array<std::array<double, highest_degree + 1>, 3> values;
  std::array<std::array<double, highest_degree + 1>, 3> slopes;
  for (unsigned int d = 0; d < 3; ++d) {
    values[d][0] = 1;
    slopes[d][0] = 0;
  }
  for (unsigned int d = 0; d < space.dimension; ++d) {
    n[d] = space.degree + 1;
    for (unsigned int i = 0; i < n[d]; ++i) {
      double value = normalizers[i];
      double slope = 0;
      for (unsigned int j = 0; j < n[d]; ++j)
        if (j != i) {
          slope = slope * (reference[d] - space.line.points[j]) + value;
          value *= reference[d] - space.line.points[j];
        }
      values[d][i] = value;
      slopes[d][i] = slope;
    }
  }

  const PotentialValues zero = PotentialValues::zero();
  Sample cell{zero, zero, zero, zero};
  for (unsigned int k = 0; k < n[2]; ++k) {
    std::array<PotentialValues, 3> plane{zero, zero, zero};
    for (unsigned int j = 0; j < n[1]; ++j) {
      std::array<PotentialValues, 2> row{zero, zero};
      for (unsigned int i = 0; i < n[0]; ++i, ++node) {
        row[0].add(values[0][i], *node);
        if constexpr (with_derivatives)
          row[1].add(slopes[0][i], *node);
      }
      plane[0].add(values[1][j], row[0]);
      if constexpr (with_derivatives) {
        plane[1].add(values[1][j], row[1]);
        plane[2].add(slopes[1][j], row[0]);
      }
    }
    cell[0].add(values[2][k], plane[0]);
    if constexpr (with_derivatives) {
      cell[1].add(values[2][k], plane[1]);
      cell[2].add(values[2][k], plane[2]);
      cell[3].add(slopes[2][k], plane[0]);
    }
  }
  std::copy_n(cell.begin(), with_derivatives ? 4 : 1, result.begin());
}

void MetricField::sample(const unsigned int cell, const Point &x, const bool with_derivatives,
                         Sample &result) const
{
  const Box &box = space.boxes[cell];
  Point inverse_widths{};
  Point reference{};
  for (unsigned int d = 0; d < space.dimension; ++d) {
    inverse_widths[d] = 1 / (box.upper[d] - box.lower[d]);
    reference[d] = (x[d] - box.lower[d]) * inverse_widths[d];
  }
  if (!with_derivatives) {
    interpolate<false>(&at(cell, 0), reference, result);
    return;
  }
  interpolate<true>(&at(cell, 0), reference, result);
  for (unsigned int d = 0; d < space.dimension; ++d)
    for (Simd &part : result[1 + d].packed)
      part *= inverse_widths[d];
}

void MetricField::inherit(const std::vector<Family> &families)
{
  std::vector<PotentialValues> old;
  Sample sample;
  for (const Family &family : families) {
    const unsigned int n_old = family.n_old;
    old.resize(std::size_t{n_old} * space.nodes_per_cell);
    for (unsigned int k = 0; k < n_old; ++k)
      std::copy_n(family.old_cell(k), cell_width(), old[0].numbers() + k * cell_width());
    if (n_old == family.n_new) {
      std::copy(old.begin(), old.end(), &at(family.first, 0));
      continue;
    }

    for (unsigned int child = 0; child < family.n_new; ++child)
      for (unsigned int i = 0; i < space.nodes_per_cell; ++i) {
        Point reference{};
        std::size_t source = 0;
        for (unsigned int d = 0; d < space.dimension; ++d) {
          const double own = space.line.points[space.index_along(d, i)];
          const unsigned int half = n_old == 1 ? child >> d & 1 : own > 0.5 ? 1 : 0;
          reference[d] = n_old == 1 ? (own + half) / 2 : 2 * own - half;
          source += n_old == 1 ? 0 : half << d;
        }
        interpolate<false>(&old[source * space.nodes_per_cell], reference, sample);
        at(family.first + child, i) = sample[0];
      }
  }

  // Two ranks must agree on the metric on the faces between them, also where those now hang.
  const unsigned int *const numbers = nodes.empty() ? nullptr : space.nodes_of(0);
  Nodal values(space.size());
  for (unsigned int k = 0; k < 2 * Place::count; ++k) {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      values[numbers[i]] = nodes[i].numbers()[k];
    space.complete(values.data());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      nodes[i].numbers()[k] = values[numbers[i]];
  }
}

Potentials MetricField::predict(const double later_time) const
{
  const Nodal scalar(space.size());
  const Nodal vector(space.size() * (space.dimension == 1 ? 1UL : 3UL));
  Potentials result{scalar, scalar, vector, vector};
  for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    for_each_component(result, space.dimension, [&](const unsigned int place, double *values) {
      for (unsigned int i = 0; i < space.nodes_per_cell; ++i)
        values[space.nodes_of(cell)[i]] = at(cell, i).after(later_time - time, place);
    });
  for_each_component(result, space.dimension,
                     [&](unsigned int, double *values) { space.complete(values); });
  return result;
}

void MetricField::set(const double new_time, const Potentials &potentials)
{
  const double inverse_span = new_time > time ? 1 / (new_time - time) : 0;
  time = new_time;
  for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    for_each_component(potentials, space.dimension,
                       [&](const unsigned int place, const double *values) {
                         for (unsigned int i = 0; i < space.nodes_per_cell; ++i) {
                           double *const numbers = at(cell, i).numbers();
                           const double value = values[space.nodes_of(cell)[i]];
                           numbers[Place::count + place] = (value - numbers[place]) * inverse_span;
                           numbers[place] = value;
                         }
                       });
}

double MetricField::least_lapse(const double later_time) const
{
  double least = std::numeric_limits<double>::infinity();
  for (const PotentialValues &node : nodes)
    least = std::min(least, (1 + node.after(later_time - time, Place::lapse)) /
                                (1 + node.after(later_time - time, Place::psi)));
  return -space.communicator.max(-least);
}

double MetricField::rate_of_change() const
{
  std::vector<double> largest(3);
  for (const PotentialValues &node : nodes) {
    const double of_lapse = node.rate(Place::lapse) / (1 + node.value(Place::lapse)) -
                            node.rate(Place::psi) / (1 + node.value(Place::psi));
    largest[0] = std::max(largest[0], std::abs(of_lapse));
    largest[1] = std::max(largest[1], std::abs(node.rate(Place::psi)));
    largest[2] = std::max(largest[2], node.value(Place::psi));
  }
  largest = space.communicator.max(largest);
  return std::max(largest[0], largest[1] / largest[2]);
}
} // namespace wform
