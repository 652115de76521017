#pragma once

#include <wform/time/split_terms.h>

namespace wform
{
/// How far a run has come.
struct Progress
{
  /// The same for the whole run, on each rank. All ranks call it.
  Progress reduced(const Communicator &communicator) const;

  double time = 0;

  /// Whether the last cycle or global step has reached or passed a multiple of `interval` steps.
  bool has_passed(const std::size_t interval) const { return steps % interval < stride; }

  /// The last accepted step. With local steps, this and the counts are those of the shortest.
  double dt = 0;

  std::size_t steps = 0;
  std::size_t rejected_steps = 0;

  /// The steps in the last cycle, or 1.
  std::size_t stride = 1;
  std::size_t rejected_cycles = 0;

  /// The sum, over the accepted stages, of the points that took part.
  double point_stages = 0;

  /// The mean rank's work over the busiest rank's, when it was last measured, or else 0.
  double load_balance = 0;

  // The rest is this rank's own.

  /// In the time loop less output, and the part of that spent on adaptivity.
  double stepping_seconds = 0;
  double adaptation_seconds = 0;

  /// What has come in through the boundary since the start.
  BoundaryFlux inflow;

  SplitGains gains;
  Interventions interventions;
  Extremes extremes;

  /// At the present time.
  std::vector<BoundaryFlux> boundary_fluxes;
};
} // namespace wform
