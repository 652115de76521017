#pragma once

#include <wform/schemes/charge_accounts.h>
#include <wform/schemes/dg/axis_penalty.h>
#include <wform/schemes/dg/cell_limiter.h>
#include <wform/schemes/dg/cell_scalars.h>
#include <wform/schemes/dg/mean_flux_limiter.h>
#include <wform/schemes/dg/primitive_traces.h>
#include <wform/schemes/dg/shock_control.h>
#include <wform/schemes/loans.h>

namespace wform
{
/// Discontinuous Galerkin in weak form, with collocation at Gauss points (Cockburn and Shu 2001).
/// doc/proof.md writes it out, and Theorem 2 of Wu 2017 is its guarantee.
///
/// A stage passes once over the faces and once over the cells. The pass over the cells updates
/// them, limits their nodes, and leaves their new traces on the faces. prepare()
/// then returns only to the cells that are troubled, or whose traces need limiting, and packs those
/// into full batches.
class DgScheme final : public Scheme, private LocalSteps
{
public:
  explicit DgScheme(const SchemeSetup &setup);

  unsigned int degree() const override { return element.n - 1; }
  std::size_t points_per_cell() const override { return element.n_nodes; }
  unsigned int width() const override { return physics.equation.width(); }
  void set_register_count(const unsigned int n) override { registers.extend_to(n); }
  void swap_registers(Register a, Register b) override;
  void set_initial_data(StepReport &report) override;
  void set_time(double time, StepReport &report) override;
  Rates prepare(Register source, double time, StepReport &report) override;
  BoundaryFlux advance(const Stage &stage, StepReport &report) override;
  void combine(Register target, Register base, const std::vector<Term> &terms,
               StepReport &report) override;
  void get_cell(unsigned int cell, const CellRecord &record, Register from = current) override;
  void set_cell(unsigned int cell, const CellRecord &record, Register to = current) override;
  Measurement measure() override;
  void visit_batches(Register which, const BatchVisitor &visit) override;
  State<double> state_at(unsigned int cell, const Point &reference) override;
  void visit_points(const CellVisitor &visit) override;
  void visit_field(const CellVisitor &visit) override;
  LocalSteps *local_steps() override
  {
    return flux_limiter || step_rule == StepRule::proved ? nullptr : this;
  }

private:
  StepGroups &step_groups() override { return groups; }
  std::vector<CellRate> cell_rates() override;
  std::vector<double> exit_rates() override;
  void regroup(CellGroups new_groups) override;
  double regrouping_cost() const override { return 7; }
  void reflux(Register target, double dt, StepReport &report) override;

  /// For CellBatches. Cells that need the same extra work come together.
  std::uint8_t kind_of(unsigned int cell, bool is_refluxed) const;

  FaceSystem::Sampler face_sampler() const;

  /// Sizes what is kept by batch.
  void make_batch_arrays();

  unsigned int cell_in(const unsigned int batch, const unsigned int lane) const
  {
    return batches[batch].cells[lane];
  }

  /// Adds the scheme's own divergence to the pressure terms of the source, once the slots hold the
  /// directions of the faces.
  void balance_pressure(unsigned int batch);

  /// The same for all batches. It fills the slots itself.
  void balance_pressure();

  /// Adds the AxisPenalty to the residual of a batch.
  void penalize_axes(unsigned int batch, StateArray<Simd> values, StateArray<Simd> residual) const;

  /// Queues what a stage needs of a batch, if that is active.
  void prefetch(unsigned int batch, const Stage &stage);

  /// Makes the new values of a batch admissible. Cells whose mean is not take back `old_values`.
  /// The lanes in `keep` are left alone. Returns whether anything has changed.
  bool limit_nodes(unsigned int batch, StateArray<Simd> values, StateArray<Simd> old_values,
                   StepReport &report, const Simd &keep = 0.);

  /// The same for the result of a stage, which first renews its loans.
  void lend_and_limit(const Stage &stage, const Loans::Points &points, StepReport &report);

  /// Then limits the acceleration, for values that come from `source` and `base`.
  void limit_speeds(unsigned int batch, StateArray<Simd> values, StateArray<Simd> source,
                    StateArray<Simd> base, StepReport &report);

  /// Adds the StageSource to the result of a stage, and returns the rate at which it adds charges.
  Charges<Simd> add_stage_source(const Stage &stage, unsigned int batch, StateArray<Simd> result);

  /// Books that and the charges that cross the faces in a stage, and at the end of a step corrects
  /// the limiter's batch to them.
  void book_charges(const Stage &stage, const Loans::Points &points, const Charges<Simd> &supplied,
                    StepReport &report);

  /// Passes, repairs or fails the limiter's means in the lanes of `suspects`. Returns the mask of
  /// the failed ones.
  Simd judge_means(unsigned int batch, const Simd &suspects, StateArray<Simd> old_values,
                   StepReport &report);

  /// Publishes the traces of the limiter's batch, and stores its values.
  void finish_batch(unsigned int batch, Register target);

  /// Recovers the nodes of the limiter's batch, and interpolates the primitives to its faces.
  void trace_primitives(unsigned int batch);

  /// What fluxes and sources need of the primitives, at the nodes of a batch of the prepared
  /// register.
  void recall_primitives(unsigned int batch, StateArray<Simd> values);

  /// Puts the unlimited traces of the limiter's batch on the faces, and notes if they need more.
  void publish_traces(unsigned int batch);

  /// Replaces those traces by admissible ones, in the active cells that are troubled or need it.
  void revise_traces(Register source, StepReport &report);

  /// The same for some cells, which are all troubled or all smooth.
  void revise_cells(const CellBatch &cells, Register source, StepReport &report);

  /// For the packed batch. `subcells` may be null.
  void revise_primitive_traces(const ShockControl::Troubled *subcells, bool nodes_have_changed);
  void revise_conserved_traces(ShockControl::Troubled *subcells, StepReport &report);

  /// With traces of the state: shrinks the polynomials of the packed batch, and keeps their
  /// charges.
  void limit_polynomials(StepReport &report);

  /// With the limiter off: ends the run unless all lanes are `accepted`.
  void require(unsigned int batch, const Simd &accepted, StepReport &report) const;

  void note_limiting(unsigned int batch, const Simd &untouched);

  /// Loads a batch of the prepared register into the limiter, and returns the means of its source.
  State<Simd> mean_source(unsigned int batch, Register from);

  /// The composition of the cells of a batch, for a gas that has one.
  Simd mean_composition(unsigned int batch, StateArray<Simd> values);

  /// Sets `flow_rates` from the primitives of a batch.
  void note_flow_rate(unsigned int batch);

  /// By direction: the fastest wave on the two faces across it.
  std::array<Simd, 3> wave_speeds(unsigned int batch) const;

  Simd stable_inverse_step(unsigned int batch, const std::array<Simd, 3> &speeds) const;

  /// The mu of doc/proof.md.
  Simd proved_rate_of_waves(unsigned int batch) const;

  /// Those of the first group, for all active cells, without the boundary fluxes.
  Rates step_rates();

  /// Calls `work` for the packed batch, with all cells in the order of their numbers.
  void pack_in_order(const std::function<void(unsigned int batch)> &work);

  /// Visits each lane's cell with `values`, which lie at the given reference coordinates.
  void visit_batch(unsigned int batch, StateArray<Simd> values,
                   const std::vector<double> &coordinates, const CellVisitor &visit) const;

  const Mesh &mesh;
  Physics physics;
  StepRule step_rule;
  bool use_limiter;
  Traces trace_kind;

  Element element;
  StepGroups groups;
  GroupMetrics metrics;
  CellShapes shapes;
  CellBatches batches;
  CellRegisters registers;
  std::unique_ptr<MatrixFreeIntegral> integral;
  PrefetchQueue prefetches;
  std::unique_ptr<CellKernels> kernels;
  FaceSystem faces;
  FluxRegister flux_register;
  CellGeometry geometry;
  FaceLinks links;
  CellLimiter limiter;
  PrimitiveTraces primitive_traces;
  AxisPenalty axis_penalty;
  Loans loans;
  ChargeAccounts charges;
  std::optional<CellScalars> scalars;
  std::optional<ShockControl> shock_control;
  std::optional<MeanFluxLimiter> flux_limiter;

  /// The register whose unlimited traces are on the faces.
  std::optional<Register> traced;

  /// Of that register: the root_of_recovery() by batch and node; by batch,
  /// the inverse of the step that resolves its shear, orbits and fall; and the extremes.
  LargeVector<Simd> roots;
  std::vector<Simd> flow_rates;
  LaneExtremes traced_extremes;

  /// By batch: the mask of the lanes whose traces need no limiting.
  std::vector<Simd> accepted_traces;

  /// By batch: whether a cell has a neighbour in a faster group.
  std::vector<bool> borders_faster;

  /// By cell: whether the limiter has acted on the values of the last stage.
  std::vector<std::uint8_t> limited;

  /// What revise_traces() has yet to store.
  std::vector<std::pair<CellBatch, std::vector<Simd>>> changed_nodes;

  std::vector<Primitive<Simd>> primitives;
  StateStorage<Simd> face_fluxes;
  std::vector<Simd> stage_rates;
};
} // namespace wform
