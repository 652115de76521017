#pragma once

#include <wform/physics/state.h>

namespace wform
{
/// The stress-energy tensor as the Eulerian observer splits it, in some basis of space.
struct StressEnergy
{
  /// In the observer's orthonormal frame.
  static StressEnergy of(const State<double> &w, const Primitive<double> &u)
  {
    StressEnergy result{w.energy(), w.momentum(), {}};
    for (unsigned int a = 0; a < 3; ++a) {
      result.stress[a] = scaled(u.velocity[a], result.momentum);
      result.stress[a][a] += u.pressure;
    }
    return result;
  }

  /// In the basis whose vectors have the rows of `basis` as their components.
  StressEnergy in_basis(const Matrix<double> &basis) const
  {
    StressEnergy result{energy, times(basis, momentum), {}};
    for (unsigned int i = 0; i < 3; ++i)
      result.stress[i] = times(basis, times(stress, basis[i]));
    return result;
  }

  /// E = T_ab n^a n^b, with the rest mass.
  double energy;

  /// S_i = -T_ia n^a
  Vector<double> momentum;

  /// S_ij = T_ij
  Matrix<double> stress;
};
} // namespace wform
