#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// For Mesh::adapt(), to even out the total work. Empty if the mesh takes none. Here and below,
/// `depth` is that of the last cycle of local steps, or 0. No result depends on the partition, so
/// all this changes only the speed.
std::vector<unsigned int> partition_weights(const Discretization &discretization,
                                            unsigned int depth, const std::vector<Mark> &marks);

/// The weights with which the ranks get the given numbers of cells. All ranks call it.
std::vector<unsigned int> weights_for_counts(const Mesh &mesh, const std::vector<double> &counts);

/// The number of cells of each rank. All ranks call it.
std::vector<double> cells_by_rank(const Mesh &mesh);

/// By owned cell: the rank that had it when this rank had the given Mesh::places_on_curve(). Each
/// rank must now have one stretch of the curve. All ranks call it.
std::vector<unsigned int> former_ranks(const Mesh &mesh, const std::vector<double> &places);

struct Imbalance
{
  /// The mean rank's work over the busiest rank's, in each of the shortest steps, over a cycle.
  double efficiency;

  /// What a new partition would save in each of those steps, in global steps.
  double avoidable;
};

/// All ranks call it.
Imbalance imbalance(const Discretization &discretization, unsigned int depth);

/// Whether the groups have steps of their own, and their cells can go to any rank.
bool can_share_out_groups(const Discretization &discretization, unsigned int depth);

/// Gives each rank an equal stretch of each group along p4est's curve, so that all are equally busy
/// in each step of a cycle. The solution moves along. All ranks call it.
void share_out_groups(Discretization &discretization, unsigned int depth);
} // namespace wform
