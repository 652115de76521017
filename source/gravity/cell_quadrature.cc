#include <wform/gravity/cell_quadrature.h>

namespace wform
{
namespace
{
constexpr unsigned int no_derivative = 3;

/// The sizes of a tensor around the index that a matrix acts on.
struct Contraction
{
  unsigned int before;
  unsigned int n_in;
  unsigned int n_out;
  unsigned int after;
};

/// With a `size` other than 0, the matrix is square and the compiler unrolls it.
template <unsigned int size>
void contract(const double *const matrix, const Contraction &c, const Simd *__restrict in,
              Simd *__restrict out)
{
  const unsigned int n_in = size != 0 ? size : c.n_in;
  const unsigned int n_out = size != 0 ? size : c.n_out;
  const std::size_t step = c.before;
  for (unsigned int k = 0; k < c.after; ++k, in += step * n_in, out += step * n_out)
    for (std::size_t i = 0; i < step; ++i)
      for (unsigned int row = 0; row < n_out; ++row) {
        Simd sum = matrix[row * n_in] * in[i];
        for (unsigned int column = 1; column < n_in; ++column)
          sum += matrix[row * n_in + column] * in[i + column * step];
        out[i + row * step] = sum;
      }
}
} // namespace

CellQuadrature::CellQuadrature(const NodalSpace &space, const GravityDomain &domain,
                               const QuadratureRule &rule)
    : n_batches(n_batches_for(space.n_cells())),
      n_points(power(rule.points.size(), space.dimension)),
      volumes(std::size_t{n_batches} * n_points),
      curvatures(domain.chart == Chart::cartesian ? 0 : volumes.size()), space(space),
      line_points(rule.points), n_line_points(rule.points.size()),
      is_collocated(rule.points == space.line.points),
      is_spherical(domain.chart == Chart::spherical), inverse_widths(n_batches),
      at_nodes(space.nodes_per_cell)
{
  scratch.fill(std::vector<Simd>(std::max(n_points, space.nodes_per_cell)));
  const LagrangeBasis basis(space.line.points);
  for (auto &pair : matrices)
    pair.fill(std::vector<double>(std::size_t{n_line_points} * basis.size()));
  for (unsigned int q = 0; q < n_line_points; ++q)
    for (unsigned int i = 0; i < basis.size(); ++i)
      for (const unsigned int order : {0U, 1U})
        matrices[0][order][q * basis.size() + i] = matrices[1][order][i * n_line_points + q] =
            order == 0 ? basis.value(i, rule.points[q]) : basis.derivative(i, rule.points[q]);

  const std::vector<double> weights = tensor_weights(rule.weights, space.dimension);
  for (unsigned int batch = 0; batch < n_batches; ++batch)
    for (unsigned int lane = 0; lane < n_lanes; ++lane) {
      const Box &box = space.boxes[cell_in(batch, lane)];
      const Point widths = difference(box.upper, box.lower);
      double volume = batch * n_lanes + lane < space.n_cells() ? 1 : 0;
      for (unsigned int d = 0; d < space.dimension; ++d) {
        inverse_widths[batch][d][lane] = 1 / widths[d];
        volume *= widths[d];
      }

      for (unsigned int q = 0; q < n_points; ++q) {
        const Point x = position(batch, lane, q);
        volumes[batch * n_points + q][lane] = volume * weights[q] * domain.volume_element(x);
        if (curvatures.empty())
          continue;
        const Curvature<double> one = curvature_at(domain.chart, x);
        Curvature<Simd> &all = curvatures[batch * n_points + q];
        all.turn[lane] = one.turn;
        all.axis_distance[lane] = one.axis_distance;
        all.spread[0][lane] = one.spread[0];
        all.spread[1][lane] = one.spread[1];
      }
    }
}

Point CellQuadrature::position(const unsigned int batch, const unsigned int lane,
                               unsigned int q) const
{
  const Box &box = space.boxes[cell_in(batch, lane)];
  Point x = box.lower;
  for (unsigned int d = 0; d < space.dimension; ++d, q /= n_line_points)
    x[d] += line_points[q % n_line_points] * (box.upper[d] - box.lower[d]);
  return x;
}

const Simd *CellQuadrature::transform(const Simd *in, const unsigned int derivative,
                                      const bool transposed) const
{
  const unsigned int n_in = transposed ? n_line_points : space.degree + 1;
  const unsigned int n_out = transposed ? space.degree + 1 : n_line_points;
  for (unsigned int d = 0; d < space.dimension; ++d) {
    if (is_collocated && d != derivative)
      continue;
    const Contraction c{power(n_out, d), n_in, n_out, power(n_in, space.dimension - 1 - d)};
    const double *const matrix = matrices[transposed ? 1 : 0][d == derivative ? 1 : 0].data();
    Simd *const out = scratch[d % 2].data();
    if (n_in == 3 && n_out == 3)
      contract<3>(matrix, c, in, out);
    else if (n_in == 4 && n_out == 4)
      contract<4>(matrix, c, in, out);
    else
      contract<0>(matrix, c, in, out);
    in = out;
  }
  return in;
}

Simd CellQuadrature::slope_factor(const unsigned int batch, const unsigned int d,
                                  const unsigned int q) const
{
  return d == 1 && is_spherical ? inverse_widths[batch][d] * curvatures[batch * n_points + q].turn
                                : inverse_widths[batch][d];
}

void CellQuadrature::evaluate(const unsigned int batch, const double *const nodal,
                              const Parts parts, PointValues &result) const
{
  double *const lanes = as_doubles(at_nodes.data());
  for (unsigned int lane = 0; lane < n_lanes; ++lane) {
    const unsigned int *const nodes = space.nodes_of(cell_in(batch, lane));
    for (unsigned int i = 0; i < space.nodes_per_cell; ++i)
      lanes[i * n_lanes + lane] = nodal[nodes[i]];
  }

  if ((parts & values) != 0)
    std::copy_n(transform(at_nodes.data(), no_derivative, false), n_points, result.values.begin());
  for (unsigned int d = 0; d < space.dimension && (parts & slopes) != 0; ++d) {
    const Simd *const derivative = transform(at_nodes.data(), d, false);
    for (unsigned int q = 0; q < n_points; ++q)
      result.slopes[d][q] = slope_factor(batch, d, q) * derivative[q];
  }
}

void CellQuadrature::test(const unsigned int batch, PointValues &integrand, const Parts parts,
                          double *const sums) const
{
  const Simd *const volume = &volumes[std::size_t{batch} * n_points];
  std::fill(at_nodes.begin(), at_nodes.end(), Simd(0.));
  const auto add = [&](const std::vector<Simd> &weighted, const unsigned int derivative) {
    const Simd *const part = transform(weighted.data(), derivative, true);
    for (unsigned int i = 0; i < space.nodes_per_cell; ++i)
      at_nodes[i] += part[i];
  };

  if ((parts & values) != 0) {
    for (unsigned int q = 0; q < n_points; ++q)
      integrand.values[q] *= volume[q];
    add(integrand.values, no_derivative);
  }
  for (unsigned int d = 0; d < space.dimension && (parts & slopes) != 0; ++d) {
    for (unsigned int q = 0; q < n_points; ++q)
      integrand.slopes[d][q] *= volume[q] * slope_factor(batch, d, q);
    add(integrand.slopes[d], d);
  }

  const double *const lanes = as_doubles(at_nodes.data());
  for (unsigned int lane = 0; lane < n_lanes; ++lane) {
    const unsigned int *const nodes = space.nodes_of(cell_in(batch, lane));
    for (unsigned int i = 0; i < space.nodes_per_cell; ++i)
      sums[nodes[i]] += lanes[i * n_lanes + lane];
  }
}
} // namespace wform
