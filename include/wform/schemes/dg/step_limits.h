#pragma once

#include <wform/schemes/dg/dg_operator.h>
#include <wform/schemes/dg/mean_flux_limiter.h>
#include <wform/schemes/local_steps.h>

namespace wform::WFORM_EQUATION
{
/// The longest steps of DG that are stable, and those that are proved to keep the means admissible.
class StepLimits
{
public:
  /// `face_share` is that of the TracePolicy.
  StepLimits(const TracePolicy::Parts &parts, DgOperator &terms, double face_share);

  /// Notes the step that resolves the shear, the orbits and the fall in a batch that is published.
  void note_flow(const CellNodes &nodes, const Primitive<Simd> *primitives);

  /// Those of the first group, for all active cells, without the boundary fluxes.
  Rates rates(const FaceFluxes &fluxes, StepRule rule);

  /// See LocalSteps.
  std::vector<CellRate> cell_rates(const FaceFluxes &fluxes) const;
  std::vector<double> exit_rates(const FaceFluxes &fluxes);

  /// See Scheme.
  std::vector<ByFace> outward_speeds();

  /// Tells a flux limiter the means and their sources, from which it finds its own step.
  void give_means(const FaceFluxes &fluxes, MeanFluxLimiter &flux_limiter);

private:
  /// The nodes of a batch, with refined means.
  CellNodes read(const FaceFluxes &fluxes, unsigned int batch);

  /// For a gas that has one.
  Simd mean_composition(const CellNodes &nodes);

  Simd stable_inverse_step(unsigned int batch, const std::array<Simd, 3> &speeds) const;

  /// The mu of doc/proof.md.
  Simd proved_rate_of_waves(unsigned int batch) const;

  const TracePolicy::Parts parts;
  const DgLayout &layout;
  const Element &element;
  DgOperator &terms;
  double face_share;

  /// By batch: the inverse of the step of note_flow().
  std::vector<Simd> flow_rates;
};
} // namespace wform::WFORM_EQUATION
