#pragma once

#include <wform/gravity/domain.h>
#include <wform/gravity/nodal_space.h>

namespace wform
{
/// A node on a side that faces infinity, as one cell sees it.
struct FarNode
{
  unsigned int node;

  /// Its share of the integral of n.x / r^2 over the side. A function that falls as r^-k has the
  /// normal derivative -k n.x / r^2 times its value.
  double weight;

  /// The same, for the weak form of the component along phi.
  double rotation_weight;

  Point position;

  /// The coordinate that is constant on the side.
  unsigned int direction;
};

std::vector<FarNode> far_nodes_of(const NodalSpace &space, const GravityDomain &domain);

/// An approximate inverse of minus the Laplacian of a scalar, or of one component of a vector.
///
/// It is a V-cycle of Trilinos's algebraic multigrid, on the finite volumes around the nodes. Their
/// matrix is spectrally equivalent to that of the elements, and far sparser. It is
/// also an M-matrix, on which aggregation copes with the thin cells around r = 0.
class LaplaceMultigrid
{
public:
  /// All ranks make each call. `component` is empty for a scalar, and `fixed` marks the nodes where
  /// the function is zero.
  LaplaceMultigrid(const NodalSpace &space, const GravityDomain &domain,
                   const std::vector<FarNode> &far_nodes, std::optional<unsigned int> component,
                   const std::vector<bool> &fixed);
  ~LaplaceMultigrid();

  /// Reads and writes the owned nodes.
  void apply(const double *residual, double *correction) const;

private:
  struct Hierarchy;
  std::unique_ptr<Hierarchy> hierarchy;
};
} // namespace wform
