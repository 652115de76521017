#pragma once

#include <wform/physics/cold_curve.h>

namespace wform
{
/// The ranges of density over which a cold curve's pressure hardly rises. In a star, the density
/// all but jumps across each, while the pressure and the entropy stay smooth.
class PhaseTransitions
{
public:
  /// Takes the curve for a polytrope between each two of the rising `densities`.
  PhaseTransitions(const ColdCurve &curve, const std::vector<double> &densities);

  bool exist() const { return !ranges.empty(); }

  /// Whether one begins or ends between two densities, and makes up much of their ratio.
  bool lie_between(double a, double b) const;

  /// The density that a gas reaches along its isentrope as its pressure changes to `new_pressure`,
  /// but no further than `limit`. If that lies the other way, the density stays.
  double density_at(double new_pressure, double density, double pressure, double limit) const;

private:
  /// The logarithms at a point of the curve, and the index from there on.
  struct Node
  {
    double density;
    double pressure;
    double index;
  };
  std::vector<Node> nodes;

  /// The least and the largest density of each.
  std::vector<std::pair<double, double>> ranges;
};
} // namespace wform
