#pragma once

#include <wform/gravity/cell_quadrature.h>
#include <wform/gravity/laplace_multigrid.h>

namespace wform
{
/// Completes the condition on the far sides, for a scalar with -Lap u = s.
///
/// The Robin condition lets all of u fall as 1 / r, which is right for the monopole alone. A star
/// off the origin would be pulled away by its own dipole. So the higher multipoles of the source
/// are summed, and what the condition misses of their normal derivative is added to the load.
class Multipoles
{
public:
  Multipoles(const GravityDomain &domain, const CellQuadrature &rule,
             const std::vector<FarNode> &far_nodes);

  /// False in spherical symmetry.
  bool exist() const { return !modes.empty(); }

  /// `source` is s by batch and point of the rule. All ranks call it.
  void add_to_load(const std::vector<Simd> &source, const Communicator &communicator,
                   Nodal &load) const;

private:
  /// The real or the imaginary part of r^l P_l^m(cos theta) exp(i m phi).
  struct Mode
  {
    unsigned int l;
    unsigned int m;
    bool is_imaginary;
  };

  /// Calls `take(k, value)` for each mode.
  template <class Number, class Take>
  void evaluate(const Vector<Number> &x, const Take &take) const;

  /// Cartesian, in units of the domain's reach.
  Point place_of(const Point &x) const;

  const GravityDomain &domain;
  const CellQuadrature &rule;
  double unit;

  /// Those that the symmetries allow, by m and then by l.
  std::vector<Mode> modes;

  /// By batch and point.
  std::vector<Vector<Simd>> places;

  /// By far node: its number, and the load that a unit of each moment gives it.
  std::vector<std::pair<unsigned int, std::vector<double>>> responses;
};
} // namespace wform
