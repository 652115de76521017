#pragma once

#include <wform/schemes/dg/dg_sampler.h>
#include <wform/schemes/dg/step_limits.h>
#include <wform/schemes/loans.h>

namespace wform::WFORM_EQUATION
{
/// Discontinuous Galerkin, whose guarantee is Theorem 2 of Wu 2017. This class calls its parts in
/// the order of a stage, which doc/architecture.md walks through.
class DgScheme final : public Scheme, private LocalSteps
{
public:
  explicit DgScheme(const SchemeSetup &setup);

  unsigned int degree() const override { return layout.element.n - 1; }
  std::size_t points_per_cell() const override { return layout.element.n_nodes; }
  void set_register_count(const unsigned int n) override { registers.extend_to(n); }
  void swap_registers(Register a, Register b) override;
  void set_initial_data(StepReport &report) override;
  void set_time(double time, StepReport &report) override;

  Rates prepare(Register source, double time, StepReport &report) override;
  BoundaryFlux advance(const Stage &stage, StepReport &report) override;
  void combine(Register target, Register base, const std::vector<Term> &shares,
               StepReport &report) override;

  void set_cell(unsigned int cell, const CellRecord &record, Register to = current) override;
  void visit_batches(Register which, const BatchVisitor &visit) override;
  Measurement measure() override;
  void visit_points(const CellVisitor &visit) override { sampler.visit_points(visit); }
  void visit_field(const CellVisitor &visit) override { sampler.visit_field(visit); }

  void get_cell(const unsigned int cell, const CellRecord &record,
                const Register from = current) override
  {
    sampler.get_cell(cell, record, from);
  }

  wform::State<double> state_at(const unsigned int cell, const Point &reference) override
  {
    return gas_in(layout.physics.gas, sampler.state_at(cell, reference),
                  layout.physics.equation.composition(registers.of_cell(current, cell),
                                                      layout.element.n_nodes / 2));
  }

  Point field_at(const unsigned int cell, const Point &reference) override
  {
    return field_in(sampler.state_at(cell, reference));
  }

  std::optional<std::vector<ByFace>> outward_speeds() override
  {
    return step_limits.outward_speeds();
  }

  LocalSteps *local_steps() override
  {
    return flux_limiter || step_rule == StepRule::proved ? nullptr : this;
  }

private:
  StepGroups &step_groups() override { return layout.groups; }
  std::vector<CellRate> cell_rates() override { return step_limits.cell_rates(fluxes.value()); }
  std::vector<double> exit_rates() override { return step_limits.exit_rates(fluxes.value()); }
  void regroup(CellGroups groups) override;
  double regrouping_cost() const override { return 7; }
  BoundaryFlux reflux(Register target, double dt, StepReport &report) override;

  TracePolicy::Parts parts();

  /// Publishes the active batches of a register that no stage has just made.
  void publish_all(Register source, StepReport &report);

  /// Recovers the final nodes of a batch, and hands them to the step limits and the traces.
  void publish(const CellNodes &nodes);

  /// Publishes them if the metric is stationary, and stores them.
  void finish_batch(const CellNodes &nodes, Register target);

  /// Queues what a stage needs of a batch, if that is active.
  void prefetch(unsigned int batch, const Stage &stage);

  /// All that a stage does to one batch, with the step of its group. Returns the rate at which a
  /// Constraint has added charges.
  Charges<Simd> advance_batch(const Stage &stage, const FaceFluxes &on_faces, unsigned int batch,
                              StepReport &report);

  /// Adds the StageSource to the result of a stage, and returns the rate at which it adds charges.
  Charges<Simd> add_stage_source(const Stage &stage, unsigned int batch, StateArray<Simd> result);

  /// Renews the loans of the result of a stage, and makes it admissible.
  CellNodes lend_and_limit(const Stage &stage, const Loans::Points &points, StepReport &report);

  /// Books the charges that have come in, and at the end of a step corrects the nodes to them.
  void book_charges(const Stage &stage, const Charges<Simd> &supplied, StateArray<Simd> base,
                    CellNodes &nodes, StepReport &report);

  StepRule step_rule;
  DgLayout layout;
  CellRegisters registers;
  RecoveredNodes recovered;
  CellLimiter limiter;
  Loans loans;
  ChargeAccounts charges;
  FluxRegister flux_register;

  /// Null in a run without them.
  std::unique_ptr<CellScalars> scalars;
  std::unique_ptr<ShockControl> shock_control;
  std::unique_ptr<CellConstraint> constraint;
  std::unique_ptr<MeanFluxLimiter> flux_limiter;

  std::unique_ptr<TracePolicy> traces;
  DgOperator terms;
  StepLimits step_limits;
  DgSampler sampler;

  /// What the slots of the faces hold, if anything: the unlimited traces of a register, or fluxes.
  std::optional<Register> published;
  std::optional<FaceFluxes> fluxes;
};
} // namespace wform::WFORM_EQUATION
