#pragma once

#include <wform/gravity/cell_quadrature.h>
#include <wform/schemes/discretization.h>

namespace wform
{
/// The fluid at one of the scheme's points, times psi^6. The first two do not change with psi.
struct MatterSource
{
  Simd energy;

  /// In the tetrad, so that the covariant momentum in the flat frame is psi^2 times this.
  Vector<Simd> momentum;

  /// The trace of the stress.
  Simd stress;
};

/// The current solution, by batch and point of a rule that has the scheme's own points.
std::vector<MatterSource> matter_sources(const Discretization &discretization,
                                         const CellQuadrature &rule);
} // namespace wform
