#pragma once

#include <wform/schemes/cell_cargo.h>
#include <wform/schemes/scheme_settings.h>

namespace wform
{
/// A mesh and the scheme on it. When the mesh changes, the scheme is built anew, so no one should
/// keep a reference to it. All ranks make each call that changes them.
class Discretization
{
public:
  /// For the simulation. A plugin is handed one. With `lends`, the integrator has later stages
  /// that can repay what an earlier one borrows.
  Discretization(std::unique_ptr<Mesh> mesh, const SchemeSettings &settings,
                 const BoundarySettings &boundary, StepRule step_rule, const Physics &physics,
                 bool lends = false);

  /// This rank's part of the mesh.
  const Mesh &mesh() const { return *own_mesh; }

  /// The ranks of the run.
  const Communicator &communicator() const { return own_mesh->communicator(); }

  /// The spacetime, the gas and the problem.
  const Physics &physics() const { return models; }

  /// To ask for the kind of each boundary. The scheme has its own, which make the fluxes.
  const BoundaryConditions &boundary_conditions() const { return conditions; }

  /// Whether a stage may hold more than its time step allows for: a StageSource, or Loans.
  bool stages_take_extras() const
  {
    return step_rule == StepRule::stable &&
           (settings.method() != Method::dg || settings.flux_limiting() == FluxLimiting::none);
  }

  /// The charges to which each step corrects the cells.
  Conserved conserved() const { return charges; }

  /// It holds the solution; see Scheme::visit_points().
  Scheme &scheme() const { return *own_scheme; }

  std::size_t n_points() const
  {
    return own_mesh->n_global_cells() * own_scheme->points_per_cell();
  }

  /// False between change_mesh() and build_scheme(), and after set_time() has thrown.
  bool has_scheme() const { return own_scheme != nullptr && has_metric; }

  /// Counts the calls of build_scheme(), for those who keep data of the mesh or of its metric.
  unsigned int generation() const { return n_builds; }

  /// Calls Scheme::set_time() if the metric is not stationary. Later schemes start at that time.
  void set_time(double time, StepReport &report);

  /// Discards the scheme with its solution, and calls Mesh::adapt().
  std::vector<Family> change_mesh(const std::vector<Mark> &marks,
                                  const std::vector<double> &data = {}, std::size_t width = 0,
                                  const std::vector<unsigned int> &weights = {});

  /// Likewise for Mesh::assign(), which takes no cargo along.
  std::vector<double> assign_cells(std::vector<double> data, std::size_t width,
                                   const Mesh::OwnerChoice &choose);

  /// Its current register is still to be filled.
  void build_scheme();

  /// Null unless the metric lives on the cells. change_mesh() carries it along.
  CellCargo *cargo = nullptr;

private:
  std::unique_ptr<Mesh> own_mesh;
  SchemeSettings settings;
  BoundarySettings boundary;
  StepRule step_rule;
  Physics models;
  BoundaryConditions conditions;
  bool lends;
  Conserved charges;
  std::unique_ptr<Scheme> own_scheme;
  unsigned int n_builds = 0;
  double metric_time = 0;
  bool has_metric = true;
};
} // namespace wform
