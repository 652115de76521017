#pragma once

#include <wform/base/compatibility.h>
#include <wform/base/simd.h>
#include <wform/mesh/grid.h>
#include <wform/schemes/degrees.h>
#include <wform/schemes/dg/matrix_free_cells.h>
#include <wform/schemes/dg/matrix_free_scalar.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#ifdef WFORM_WIDER_THAN_DEAL_II
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>
#endif

namespace wform
{
/// Maps each cell onto the unit cube. Its true shape is merged with the tetrad in CellGeometry, so
/// MatrixFree has no Jacobians to compute or to store.
template <int dim>
class UnitCubeMapping final : public dealii::MappingQ<dim>
{
public:
  UnitCubeMapping() : dealii::MappingQ<dim>(1) {}

#if DEAL_II_VERSION_GTE(9, 8, 0)
  void compute_mapping_support_points(
      const typename Grid<dim>::Cell &,
      boost::container::small_vector<dealii::Point<dim>, 200> &vertices) const override
  {
    vertices.resize(dealii::GeometryInfo<dim>::vertices_per_cell);
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] = dealii::GeometryInfo<dim>::unit_cell_vertex(v);
  }
#else
  std::vector<dealii::Point<dim>>
  compute_mapping_support_points(const typename Grid<dim>::Cell &) const override
  {
    std::vector<dealii::Point<dim>> vertices(dealii::GeometryInfo<dim>::vertices_per_cell);
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] = dealii::GeometryInfo<dim>::unit_cell_vertex(v);
    return vertices;
  }
#endif

  bool preserves_vertex_locations() const override
  {
    return false;
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<UnitCubeMapping>();
  }
};

/// A DoFHandler and a MatrixFree on the triangulation of a Grid.
template <int dim>
struct GridMatrixFree
{
  GridMatrixFree(const Grid<dim> &grid, const dealii::FiniteElement<dim> &element,
                 const dealii::Quadrature<1> &rule)
      : dofs(grid.triangulation())
  {
    dofs.distribute_dofs(element);

    // The callers fetch the values of a cell themselves, so an index for each would be wasted.
    typename dealii::MatrixFree<dim, double, Simd>::AdditionalData options;
    options.initialize_indices = false;
    options.tasks_parallel_scheme = options.none;
    options.mapping_update_flags = dealii::update_gradients;
    dealii::AffineConstraints<double> no_constraints;
    no_constraints.close();
    matrix_free.reinit(UnitCubeMapping<dim>(), dofs, no_constraints, rule, options);

    std::vector<unsigned int> by_active_index(grid.triangulation().n_active_cells());
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
      for (unsigned int v = 0; v < matrix_free.n_active_entries_per_cell_batch(batch); ++v)
        by_active_index[matrix_free.get_cell_iterator(batch, v)->active_cell_index()] =
            batch * n_lanes + v;
    for (unsigned int cell = 0; cell < grid.n_owned_cells(); ++cell)
      ids.push_back(by_active_index[grid.cell(cell)->active_cell_index()]);
  }

  /// For FEEvaluation::reinit().
  std::array<unsigned int, n_lanes> ids_of(std::array<unsigned int, n_lanes> cells) const
  {
    for (unsigned int &cell : cells)
      cell = ids[cell];
    return cells;
  }

  dealii::DoFHandler<dim> dofs;
  dealii::MatrixFree<dim, double, Simd> matrix_free;

  /// By owned cell: its number in `matrix_free`.
  std::vector<unsigned int> ids;
};

template <int dim, int degree, int n_fluxes>
class GridCells final : public MatrixFreeCells
{
public:
  GridCells(const Grid<dim> &grid, const unsigned int width)
      : data(grid, dealii::FE_DGQArbitraryNodes<dim>(dealii::QGauss<1>(degree + 1)),
             dealii::QGauss<1>(degree + 1))
  {
    const dealii::IndexSet &owned = data.dofs.locally_owned_dofs();
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
        dealii::types::global_dof_index{width} * owned.n_elements(), 0,
        grid.communicator().handle());

    std::vector<dealii::types::global_dof_index> indices(n_nodes);
    for (const unsigned int id : data.ids) {
      data.matrix_free.get_cell_iterator(id / n_lanes, id % n_lanes)->get_dof_indices(indices);
      WFORM_ASSERT(indices.back() + 1 == indices[0] + n_nodes, "the nodes are consecutive");
      offsets.push_back(width * owned.index_within_set(indices[0]));
    }
    if (!data.ids.empty())
      evaluator.emplace(data.matrix_free);
  }

  FluxArray fluxes_of(const std::array<unsigned int, n_lanes> &cells) override
  {
    evaluator->reinit(data.ids_of(cells));
    if constexpr (gradients_are_interleaved)
      return {evaluator->begin_gradients(), dim * n_nodes, 1, dim};
    return {evaluator->begin_gradients(), dim * n_nodes, n_nodes, 1};
  }

  Rows<Simd> integrate() override
  {
    evaluator->integrate(dealii::EvaluationFlags::gradients);
    return {evaluator->begin_dof_values(), n_nodes};
  }

private:
  static constexpr unsigned int n_nodes = power(degree + 1, dim);
  GridMatrixFree<dim> data;
  std::optional<dealii::FEEvaluation<dim, degree, degree + 1, n_fluxes, double, Simd>> evaluator;
};

template <int dim>
class GridScalar final : public MatrixFreeScalar
{
public:
  GridScalar(const Grid<dim> &grid, const unsigned int degree, const dealii::Quadrature<1> &rule)
      : data(grid, dealii::FE_DGQ<dim>(degree), rule)
  {
    if (!data.ids.empty())
      evaluator.emplace(data.matrix_free);
  }

  Arrays reinit(const std::array<unsigned int, n_lanes> &cells) override
  {
    evaluator->reinit(data.ids_of(cells));
    Arrays arrays{evaluator->begin_dof_values(), evaluator->begin_values(),
                  evaluator->begin_gradients(), 1, 1};
    if constexpr (gradients_are_interleaved)
      arrays.point_stride = dim;
    else
      arrays.direction_stride = evaluator->n_q_points;
    return arrays;
  }

  void evaluate(const bool values, const bool gradients) override
  {
    evaluator->evaluate(flags_for(values, gradients));
  }

  void integrate(const bool values, const bool gradients) override
  {
    evaluator->integrate(flags_for(values, gradients));
  }

private:
  static auto flags_for(const bool values, const bool gradients)
  {
    return (values ? dealii::EvaluationFlags::values : dealii::EvaluationFlags::nothing) |
           (gradients ? dealii::EvaluationFlags::gradients : dealii::EvaluationFlags::nothing);
  }

  GridMatrixFree<dim> data;
  std::optional<dealii::FEEvaluation<dim, -1, 0, 1, double, Simd>> evaluator;
};

template <int dim>
std::unique_ptr<MatrixFreeScalar>
make_matrix_free_scalar(const Mesh &mesh, const unsigned int degree, const QuadratureRule &rule)
{
  std::vector<dealii::Point<1>> points(rule.points.size());
  for (std::size_t q = 0; q < points.size(); ++q)
    points[q][0] = rule.points[q];
  return std::make_unique<GridScalar<dim>>(dynamic_cast<const Grid<dim> &>(mesh), degree,
                                           dealii::Quadrature<1>(points, rule.weights));
}

template <int dim>
std::unique_ptr<MatrixFreeCells> make_matrix_free_cells(const Mesh &mesh, const unsigned int degree,
                                                        const unsigned int n_fluxes,
                                                        const unsigned int width)
{
  // FEEvaluation must be compiled for the number of components of each System.
  WFORM_ASSERT(n_fluxes == 5 || n_fluxes == 9, "the equation is a known one");
  const auto &grid = dynamic_cast<const Grid<dim> &>(mesh);
  return with_degree(degree, [&](auto constant) -> std::unique_ptr<MatrixFreeCells> {
    if (n_fluxes == 5)
      return std::make_unique<GridCells<dim, decltype(constant)::value, 5>>(grid, width);
    return std::make_unique<GridCells<dim, decltype(constant)::value, 9>>(grid, width);
  });
}
} // namespace wform
