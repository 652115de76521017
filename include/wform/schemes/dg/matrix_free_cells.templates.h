#pragma once

#include <wform/base/compatibility.h>
#include <wform/base/polynomials.h>
#include <wform/base/simd.h>
#include <wform/mesh/owned_numbers.h>
#include <wform/schemes/degrees.h>
#include <wform/schemes/dg/matrix_free_cells.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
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
/// Maps every cell to the unit cube.
template <int dim>
class UnitMapping : public dealii::MappingQ<dim>
{
public:
  UnitMapping() : dealii::MappingQ<dim>(1) {}

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<UnitMapping>();
  }

protected:
  std::vector<dealii::Point<dim>> compute_mapping_support_points(
      const typename dealii::Triangulation<dim>::cell_iterator &) const override
  {
    std::vector<dealii::Point<dim>> corners(power(2, dim));
    for (unsigned int v = 0; v < corners.size(); ++v)
      corners[v] = dealii::GeometryInfo<dim>::unit_cell_vertex(v);
    return corners;
  }
};

/// The part that does not depend on the degree at compile time.
template <int dim>
class MatrixFreeStorage : public MatrixFreeCells
{
public:
  MatrixFreeStorage(const Mesh &mesh, const unsigned int degree) : dofs(triangulation_of<dim>(mesh))
  {
    // A scalar element with a vector for each component needs a fifth of the indices.
    const dealii::QGauss<1> gauss(degree + 1);
    dofs.distribute_dofs(element(gauss));

    typename dealii::MatrixFree<dim, double, Simd>::AdditionalData options;
    options.tasks_parallel_scheme = options.none;
    options.mapping_update_flags = dealii::update_gradients;
    options.overlap_communication_computation = false;
    options.store_plain_indices = false;
    dealii::AffineConstraints<double> no_constraints;
    no_constraints.close();
    matrix_free.reinit(UnitMapping<dim>(), dofs, no_constraints, gauss, options);

    list_cells();
  }

  void set_register_count(const unsigned int n) override
  {
    registers.resize(n, Vectors(n_components));
    for (Vectors &vectors : registers)
      for (auto &vector : vectors)
        if (vector.size() == 0)
          matrix_free.initialize_dof_vector(vector);
  }

  void swap_registers(const Register a, const Register b) override
  {
    registers[a].swap(registers[b]);
  }

  double *cell_values(const Register from, const unsigned int cell,
                      const unsigned int component) override
  {
    return registers[from][component].begin() + first_nodes[cell];
  }

protected:
  using Vectors = std::vector<dealii::LinearAlgebra::distributed::Vector<double>>;

  dealii::DoFHandler<dim> dofs;
  dealii::MatrixFree<dim, double, Simd> matrix_free;
  std::vector<Vectors> registers;

private:
  /// An element is slow to make, and an adaptive run needs it again for each mesh.
  static const dealii::FiniteElement<dim> &element(const dealii::QGauss<1> &gauss)
  {
    static std::map<unsigned int, dealii::FE_DGQArbitraryNodes<dim>> elements;
    return elements.try_emplace(gauss.size(), gauss).first->second;
  }

  void list_cells()
  {
    const std::vector<unsigned int> numbers = owned_numbers(dofs.get_triangulation());
    first_nodes.resize(matrix_free.n_physical_cells());
    std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
    cell_batches.resize(matrix_free.n_cell_batches());
    for (unsigned int b = 0; b < cell_batches.size(); ++b) {
      CellBatch &batch = cell_batches[b];
      batch.size = matrix_free.n_active_entries_per_cell_batch(b);
      for (unsigned int lane = 0; lane < n_lanes; ++lane) {
        const auto cell = matrix_free.get_cell_iterator(b, lane < batch.size ? lane : 0);
        batch.cells[lane] = numbers[cell->active_cell_index()];
        cell->get_dof_indices(indices);
        first_nodes[batch.cells[lane]] =
            matrix_free.get_vector_partitioner()->global_to_local(indices[0]);
      }
    }
  }

  /// By cell: where its values, which are consecutive, start in a vector.
  std::vector<unsigned int> first_nodes;
};

template <int dim, int degree>
class MatrixFreeEvaluators final : public MatrixFreeStorage<dim>
{
public:
  using Buffer = MatrixFreeCells::Buffer;

  explicit MatrixFreeEvaluators(const Mesh &mesh) : MatrixFreeStorage<dim>(mesh, degree)
  {
    if (!this->batches().empty())
      for (auto &evaluator : evaluators) {
        evaluator = std::make_unique<Evaluator>(this->matrix_free);
        evaluator->reinit(0);
      }
  }

  StateArray<Simd> buffer(const Buffer which) override
  {
    return {evaluators[which]->begin_dof_values(), n_nodes};
  }

  StateArray<Simd> read(const unsigned int batch, const Register from, const Buffer to) override
  {
    evaluators[to]->reinit(batch);
    evaluators[to]->read_dof_values_plain(this->registers[from]);

    const StateArray<Simd> values = buffer(to);
    for (unsigned int lane = this->batches()[batch].size; lane < n_lanes; ++lane)
      for (unsigned int i = 0; i < n_components * n_nodes; ++i)
        values.data[i][lane] = values.data[i][0];
    return values;
  }

  void write(const unsigned int batch, const Buffer from, const Register to) override
  {
    evaluators[from]->reinit(batch);
    buffer(from); // Tells the debug build that the values are set.
    evaluators[from]->set_dof_values_plain(this->registers[to]);
  }

  MatrixFreeCells::FluxArray fluxes(const unsigned int batch) override
  {
    Evaluator &evaluator = *evaluators[MatrixFreeCells::result_buffer];
    evaluator.reinit(batch);
    if constexpr (gradients_are_interleaved)
      return {evaluator.begin_gradients(), dim * n_nodes, 1, dim};
    return {evaluator.begin_gradients(), dim * n_nodes, n_nodes, 1};
  }

  StateArray<Simd> integrate_fluxes() override
  {
    evaluators[MatrixFreeCells::result_buffer]->integrate(dealii::EvaluationFlags::gradients);
    return buffer(MatrixFreeCells::result_buffer);
  }

private:
  using Evaluator = dealii::FEEvaluation<dim, degree, degree + 1, n_components, double, Simd>;
  static constexpr unsigned int n_nodes = power(degree + 1, dim);

  std::array<std::unique_ptr<Evaluator>, MatrixFreeCells::n_buffers> evaluators;
};

template <int dim>
std::unique_ptr<MatrixFreeCells> make_matrix_free_cells(const Mesh &mesh, const unsigned int degree)
{
  return with_degree(degree, [&](auto constant) -> std::unique_ptr<MatrixFreeCells> {
    return std::make_unique<MatrixFreeEvaluators<dim, decltype(constant)::value>>(mesh);
  });
}
} // namespace wform
