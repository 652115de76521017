#pragma once

#include <wform/gravity/nodal_space.h>

namespace wform
{
/// The unknowns of the extended conformally flat equations. The scalars are kept less their value
/// at infinity, so that a weak field keeps its digits.
struct Potentials
{
  Nodal psi_excess;

  /// lapse psi - 1
  Nodal lapse_excess;

  Nodal shift;

  /// The X whose traceless derivative is A^ij = psi^10 K^ij.
  Nodal curvature_potential;
};
} // namespace wform
