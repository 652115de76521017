#include <wform/base/text.h>
#include <wform/library/nodes.h>
#include <wform/mesh/domain_check.h>

#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace wform::library::internal
{
void check_domain(const Nodes &nodes, const std::function<Point(const Point &)> &map)
{
  if (nodes.spacetime.is_trivial())
    return;
  std::vector<Point> places;
  for (unsigned int i = 0; i < power(3, nodes.dimension); ++i) {
    const std::array<unsigned int, 3> at{i % 3, i / 3 % 3, i / 9};
    places.push_back(map({0.5 * at[0], 0.5 * at[1], 0.5 * at[2]}));
  }
  if (const auto fault = departure_from_chart(box_of(places), nodes.spacetime.chart()))
    throw InputError(*fault);
  const CellMap quadratic(nodes.dimension, LagrangeBasis({0, 0.5, 1}), std::move(places));
  if (const auto fault = singularity_in_cell(quadratic, nodes.dimension, nodes.spacetime))
    throw InputError(*fault);
}

Nodes::Nodes(const unsigned int dimension, const unsigned int degree, const Spacetime &spacetime,
             MPI_Comm ranks)
    : dimension(dimension), per_line(degree + 1),
      per_face(dimension == 3 ? per_line * per_line : per_line), per_cell(per_face * per_line),
      spacetime(spacetime), communicator(ranks)
{
  if (spacetime.is_made_by_the_gas())
    throw InputError("'self gravity' needs the program's own solver, so a Space cannot have it");

  const dealii::QGauss<1> rule(per_line);
  line_weights = rule.get_weights();
  for (const dealii::Point<1> &x : rule.get_points())
    line_points.push_back(x[0]);
  for (unsigned int q = 0; q < per_face; ++q)
    face_weights.push_back(line_weights[q % per_line] *
                           (dimension == 3 ? line_weights[q / per_line] : 1));
}

void Nodes::set_time(const double new_time, const std::vector<double *> &solutions)
{
  if (metric_version > 0 && spacetime.is_stationary()) {
    time = new_time;
    return;
  }

  std::vector<double> new_volumes(size());
  communicator.together([&] {
    // A cell at a time, so that the frames take no memory to speak of.
    for (std::size_t first = 0; first < size(); first += per_cell) {
      const std::vector<Frame> frames =
          make_frames(spacetime, new_time, {&positions[first], &positions[first] + per_cell});
      for (std::size_t node = first; node < first + per_cell; ++node) {
        if (!(measures[node] > 0))
          throw InputError("the mesh is inverted at " + to_text(positions[node]));
        new_volumes[node] = measures[node] * frames[node - first].volume;
      }
    }
  });

  for (double *const solution : solutions)
    for (std::size_t node = 0; node < size(); ++node)
      set(solution, node, volumes[node] / new_volumes[node] * get(solution, node));
  volumes = std::move(new_volumes);
  time = new_time;
  ++metric_version;
}

Box Nodes::extent() const
{
  std::vector<double> reach(6, std::numeric_limits<double>::lowest());
  for (const Point &x : positions)
    for (unsigned int d = 0; d < 3; ++d) {
      reach[d] = std::max(reach[d], -x[d]);
      reach[3 + d] = std::max(reach[3 + d], x[d]);
    }
  reach = communicator.max(reach);
  return {{-reach[0], -reach[1], -reach[2]}, {reach[3], reach[4], reach[5]}};
}

double Nodes::volume_of(const std::size_t cell) const
{
  const double *const own = &volumes[cell * per_cell];
  return std::accumulate(own, own + per_cell, 0.);
}

State<double> Nodes::total_of(const std::size_t cell, const double *const solution) const
{
  State<double> total = State<double>::zero();
  for (std::size_t node = cell * per_cell; node < (cell + 1) * per_cell; ++node)
    total = total + volumes[node] * get(solution, node);
  return total;
}

unsigned int Nodes::on_line(const unsigned int d, const unsigned int line,
                            const unsigned int j) const
{
  const unsigned int stride = d == 0 ? 1 : d == 1 ? per_line : per_line * per_line;
  return line % stride + (j + line / stride * per_line) * stride;
}

double Nodes::basis(const unsigned int j, const double x) const
{
  double value = 1;
  for (unsigned int i = 0; i < per_line; ++i)
    if (i != j)
      value *= (x - line_points[i]) / (line_points[j] - line_points[i]);
  return value;
}
} // namespace wform::library::internal
