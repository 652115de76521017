#include <wform/gravity/laplace_multigrid.h>
#include <wform/spacetime/chart.h>

#include <deal.II/lac/trilinos_precondition.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>

namespace wform
{
namespace
{
using GlobalIndex = dealii::TrilinosWrappers::types::int_type;

/// The finite volume around a node, as far as it lies in one cell.
struct DualBox
{
  DualBox(const NodalSpace &space, const unsigned int cell, const unsigned int node)
      : centre(space.boxes[cell].lower)
  {
    for (unsigned int d = 0; d < space.dimension; ++d) {
      const double width = space.boxes[cell].upper[d] - space.boxes[cell].lower[d];
      const unsigned int index = space.index_along(d, node);
      widths[d] = space.line.weights[index] * width;
      centre[d] += widths[d] / 2;
      for (unsigned int i = 0; i < index; ++i)
        centre[d] += space.line.weights[i] * width;
    }
  }

  double volume() const { return widths[0] * widths[1] * widths[2]; }

  Point centre;
  Point widths{1, 1, 1};
};

/// The volume element on the side of a cell that is normal to `d`, averaged with a node's basis
/// function. Its value at the node would give a pole no weight, and a sphere's field a dent there.
double mean_volume_element(const NodalSpace &space, const GravityDomain &domain,
                           const unsigned int cell, const unsigned int node, const unsigned int d)
{
  Point x = space.position(cell, node);
  if (space.dimension != 2)
    return domain.volume_element(x);

  const unsigned int along = 1 - d;
  const unsigned int index = space.index_along(along, node);
  const Box &box = space.boxes[cell];
  const LagrangeBasis basis(space.line.points);
  const QuadratureRule rule = gauss_rule(space.degree + 2);
  double sum = 0;
  for (std::size_t q = 0; q < rule.points.size(); ++q) {
    x[along] = box.lower[along] + rule.points[q] * (box.upper[along] - box.lower[along]);
    sum += rule.weights[q] * basis.value(index, rule.points[q]) * domain.volume_element(x);
  }
  return sum / space.line.weights[index];
}

/// The rows of a matrix, with the hanging and the fixed nodes eliminated.
class ConstrainedRows
{
public:
  ConstrainedRows(const NodalSpace &space, const std::vector<bool> &fixed)
      : space(space), fixed(fixed), hanging(space.size()), rows(space.size())
  {
    for (const auto &[node, shares] : space.hanging)
      hanging[node] = &shares;
  }

  void add(const unsigned int row, const unsigned int column, const double value)
  {
    if (hanging[row] != nullptr)
      for (const auto &[other, weight] : *hanging[row])
        add(other, column, weight * value);
    else if (hanging[column] != nullptr)
      for (const auto &[other, weight] : *hanging[column])
        add(row, other, weight * value);
    else if (!fixed[row] && !fixed[column]) {
      std::vector<NodalSpace::Share> &entries = rows[row];
      const auto found = std::find_if(entries.begin(), entries.end(),
                                      [&](const auto &entry) { return entry.first == column; });
      if (found != entries.end())
        found->second += value;
      else {
        entries.reserve(2 * space.dimension + 1);
        entries.emplace_back(column, value);
      }
    }
  }

  /// The eliminated nodes get the rows of the identity.
  void write(Epetra_FECrsMatrix &matrix)
  {
    std::vector<GlobalIndex> columns;
    std::vector<double> values;
    for (unsigned int row = 0; row < rows.size(); ++row) {
      if (row < space.n_owned && (fixed[row] || hanging[row] != nullptr))
        rows[row] = {{row, 1.}};
      columns.clear();
      values.clear();
      for (const auto &[column, value] : rows[row]) {
        columns.push_back(space.global_numbers[column]);
        values.push_back(value);
      }
      if (!values.empty())
        matrix.InsertGlobalValues(static_cast<GlobalIndex>(space.global_numbers[row]),
                                  static_cast<int>(values.size()), values.data(), columns.data());
    }
    matrix.GlobalAssemble();
  }

private:
  const NodalSpace &space;
  const std::vector<bool> &fixed;
  std::vector<const std::vector<NodalSpace::Share> *> hanging;
  std::vector<std::vector<NodalSpace::Share>> rows;
};

/// The terms of a vector's Laplacian that have no derivative, and keep to one component.
double curvature_term(const GravityDomain &domain, const unsigned int component, const Point &x)
{
  if (domain.chart == Chart::spherical && component < 2)
    return component == 0 ? 2 / (x[0] * x[0]) : std::pow(domain.axis_distance(x), -2);
  return domain.chart == Chart::cylindrical && component == 0 ? 1 / (x[0] * x[0]) : 0;
}

void assemble(const NodalSpace &space, const GravityDomain &domain,
              const std::vector<FarNode> &far_nodes, const std::optional<unsigned int> component,
              ConstrainedRows &rows)
{
  const bool is_rotation = component == 2U && domain.chart != Chart::cartesian;
  const auto weight_at = [&](const Point &x) {
    return domain.volume_element(x) * (is_rotation ? std::pow(domain.axis_distance(x), 2) : 1);
  };

  for (unsigned int cell = 0; cell < space.n_cells(); ++cell) {
    const unsigned int *const nodes = space.nodes_of(cell);
    for (unsigned int i = 0; i < space.nodes_per_cell; ++i) {
      const DualBox dual(space, cell, i);
      if (component)
        rows.add(nodes[i], nodes[i],
                 dual.volume() * weight_at(dual.centre) *
                     curvature_term(domain, *component, dual.centre));

      for (unsigned int d = 0; d < space.dimension; ++d) {
        if (space.index_along(d, i) == space.degree)
          continue;
        const unsigned int j = i + power(space.degree + 1, d);
        const double start = space.position(cell, i)[d];
        const double length = space.position(cell, j)[d] - start;
        Point middle = dual.centre;
        middle[d] = start + length / 2;
        const double conductance = weight_at(middle) * dual.volume() /
                                   (dual.widths[d] * length * std::pow(domain.scale(d, middle), 2));
        for (const unsigned int row : {i, j})
          for (const unsigned int column : {i, j})
            rows.add(nodes[row], nodes[column], row == column ? conductance : -conductance);
      }
    }
  }

  for (const FarNode &far : far_nodes)
    rows.add(far.node, far.node,
             is_rotation ? 3 * far.rotation_weight
             : component ? 2 * far.weight
                         : far.weight);
}
} // namespace

std::vector<FarNode> far_nodes_of(const NodalSpace &space, const GravityDomain &domain)
{
  std::vector<FarNode> result;
  for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    for (unsigned int d = 0; d < space.dimension; ++d)
      for (const unsigned int side : {0U, 1U}) {
        const Box &box = space.boxes[cell];
        if (domain.closed[d][side] || !domain.touches(side == 0 ? box.lower : box.upper, d, side))
          continue;
        for (unsigned int i = 0; i < space.nodes_per_cell; ++i) {
          if (space.index_along(d, i) != side * space.degree)
            continue;
          const Point x = space.position(cell, i);
          const Point place = cartesian_position(domain.chart, x);
          const DualBox dual(space, cell, i);
          const double weight = mean_volume_element(space, domain, cell, i, d) * dual.volume() /
                                dual.widths[d] * std::abs(x[d]) / dot(place, place);
          result.push_back({space.nodes_of(cell)[i], weight,
                            weight * std::pow(domain.axis_distance(x), 2), x, d});
        }
      }
  return result;
}

struct LaplaceMultigrid::Hierarchy
{
  explicit Hierarchy(const NodalSpace &space)
      : ranks(space.communicator.handle()),
        map(static_cast<GlobalIndex>(space.n_global), static_cast<int>(space.n_owned), 0, ranks),
        matrix(Copy, map, static_cast<int>(2 * space.dimension + 1))
  {}

  Epetra_MpiComm ranks;
  Epetra_Map map;
  Epetra_FECrsMatrix matrix;
  dealii::TrilinosWrappers::PreconditionAMG cycle;
};

LaplaceMultigrid::LaplaceMultigrid(const NodalSpace &space, const GravityDomain &domain,
                                   const std::vector<FarNode> &far_nodes,
                                   const std::optional<unsigned int> component,
                                   const std::vector<bool> &fixed)
    : hierarchy(std::make_unique<Hierarchy>(space))
{
  WFORM_ASSERT(space.n_owned == 0 || static_cast<std::uint64_t>(hierarchy->map.MinMyGID64()) ==
                                         space.global_numbers[0],
               "the ranks own their nodes in order");
  ConstrainedRows rows(space, fixed);
  assemble(space, domain, far_nodes, component, rows);
  rows.write(hierarchy->matrix);

  Teuchos::ParameterList settings;
  settings.set("ML output", 0);
  settings.set("max levels", 12);
  settings.set("aggregation: type", "Uncoupled");
  settings.set("initialize random seed", true);

  // Weaker couplings are those across thin cells, along which aggregates must not grow.
  settings.set("aggregation: threshold", 0.02);
  settings.set("smoother: type", "symmetric Gauss-Seidel");
  settings.set("smoother: sweeps", 1);
  settings.set("smoother: pre or post", "both");

  // Up to this size, the factors of a direct solver cost less than further levels.
  settings.set("coarse: type", "Amesos-KLU");
  settings.set("coarse: max size", space.dimension == 3 ? 500 : 5000);
  hierarchy->cycle.initialize(hierarchy->matrix, settings);
}

LaplaceMultigrid::~LaplaceMultigrid() = default;

void LaplaceMultigrid::apply(const double *const residual, double *const correction) const
{
  const Epetra_Vector in(View, hierarchy->map, const_cast<double *>(residual));
  Epetra_Vector out(View, hierarchy->map, correction);
  hierarchy->cycle.trilinos_operator().ApplyInverse(in, out);
}
} // namespace wform
