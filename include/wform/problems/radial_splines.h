#pragma once

#include <array>
#include <vector>

namespace wform
{
/// Cubic B-splines on 0 <= r <= outer_radius() that are even in r, for a body of radius 1. The
/// knots are spaced evenly at its center, and in proportion to r further out.
class RadialSplines
{
public:
  /// The four splines from `first` on, which are all that do not vanish at a radius.
  struct Stencil
  {
    unsigned int first;
    std::array<double, 4> values;
    std::array<double, 4> slopes;
  };

  /// Of a quadrature rule in r.
  struct Node
  {
    double r;
    double weight;
    Stencil stencil;
  };

  /// The Galerkin matrix of -Laplacian for one multipole, in Cholesky's factors.
  class Operator
  {
  public:
    /// For multipole `l` in a space of `dimension`, with no source beyond the outer radius.
    Operator(const RadialSplines &splines, unsigned int dimension, unsigned int l);

    /// Turns the integrals of the source times each spline into the solution's coefficients.
    void solve(std::vector<double> &load) const;

  private:
    /// Element k of row i is the lower factor's entry (i, i - k).
    std::vector<std::array<double, 4>> band;
  };

  RadialSplines();

  static unsigned int size();
  static double outer_radius();
  static Stencil at(double r);

  const std::vector<Node> &nodes() const { return rule; }

private:
  std::vector<Node> rule;
};
} // namespace wform
