#pragma once

#include <wform/base/compatibility.h>
#include <wform/base/polynomials.h>
#include <wform/base/simd.h>
#include <wform/mesh/grid.h>
#include <wform/schemes/degrees.h>
#include <wform/schemes/dg/matrix_free_cells.h>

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

  std::vector<dealii::Point<dim>>
  compute_mapping_support_points(const typename Grid<dim>::Cell &) const override
  {
    std::vector<dealii::Point<dim>> vertices(dealii::GeometryInfo<dim>::vertices_per_cell);
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] = dealii::GeometryInfo<dim>::unit_cell_vertex(v);
    return vertices;
  }

  bool preserves_vertex_locations() const override { return false; }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<UnitCubeMapping>();
  }
};

/// The part that does not depend on the degree.
template <int dim>
class GridCells : public MatrixFreeCells
{
protected:
  GridCells(const Grid<dim> &grid, const unsigned int degree, const unsigned int width)
      : dofs(grid.triangulation())
  {
    const dealii::QGauss<1> gauss(degree + 1);
    dofs.distribute_dofs(dealii::FE_DGQArbitraryNodes<dim>(gauss));

    typename dealii::MatrixFree<dim, double, Simd>::AdditionalData options;
    options.tasks_parallel_scheme = options.none;
    options.mapping_update_flags = dealii::update_gradients;

    // The nodes of a cell are consecutive, so `offsets` says all that an index for each would.
    options.initialize_indices = false;
    dealii::AffineConstraints<double> no_constraints;
    no_constraints.close();
    matrix_free.reinit(UnitCubeMapping<dim>(), dofs, no_constraints, gauss, options);
    const dealii::IndexSet &owned = dofs.locally_owned_dofs();
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
        dealii::types::global_dof_index{width} * owned.n_elements(), 0,
        grid.communicator().handle());

    std::vector<unsigned int> by_active_index(grid.triangulation().n_active_cells());
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
      for (unsigned int v = 0; v < matrix_free.n_active_entries_per_cell_batch(batch); ++v)
        by_active_index[matrix_free.get_cell_iterator(batch, v)->active_cell_index()] =
            batch * n_lanes + v;

    std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
    for (unsigned int cell = 0; cell < grid.n_owned_cells(); ++cell) {
      const unsigned int id =
          ids.emplace_back(by_active_index[grid.cell(cell)->active_cell_index()]);
      matrix_free.get_cell_iterator(id / n_lanes, id % n_lanes)->get_dof_indices(indices);
      WFORM_ASSERT(indices.back() + 1 == indices[0] + indices.size(), "the nodes are consecutive");
      offsets.push_back(width * owned.index_within_set(indices[0]));
    }
  }

  dealii::DoFHandler<dim> dofs;
  dealii::MatrixFree<dim, double, Simd> matrix_free;

  /// By owned cell: its number in `matrix_free`.
  std::vector<unsigned int> ids;
};

template <int dim, int degree>
class CellsOfDegree final : public GridCells<dim>
{
public:
  CellsOfDegree(const Grid<dim> &grid, const unsigned int width)
      : GridCells<dim>(grid, degree, width)
  {
    if (grid.n_owned_cells() > 0)
      evaluator.emplace(this->matrix_free);
  }

  MatrixFreeCells::FluxArray fluxes_of(const std::array<unsigned int, n_lanes> &cells) override
  {
    std::array<unsigned int, n_lanes> batch;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      batch[lane] = this->ids[cells[lane]];
    evaluator->reinit(batch);

    if constexpr (gradients_are_interleaved)
      return {evaluator->begin_gradients(), dim * n_nodes, 1, dim};
    return {evaluator->begin_gradients(), dim * n_nodes, n_nodes, 1};
  }

  StateArray<Simd> integrate() override
  {
    evaluator->integrate(dealii::EvaluationFlags::gradients);
    return {evaluator->begin_dof_values(), n_nodes};
  }

private:
  static constexpr unsigned int n_nodes = power(degree + 1, dim);
  std::optional<dealii::FEEvaluation<dim, degree, degree + 1, n_components, double, Simd>>
      evaluator;
};

template <int dim>
std::unique_ptr<MatrixFreeCells> make_matrix_free_cells(const Mesh &mesh, const unsigned int degree,
                                                        const unsigned int width)
{
  return with_degree(degree, [&](auto constant) -> std::unique_ptr<MatrixFreeCells> {
    return std::make_unique<CellsOfDegree<dim, decltype(constant)::value>>(
        dynamic_cast<const Grid<dim> &>(mesh), width);
  });
}
} // namespace wform
