#pragma once

#include <wform/schemes/dg/cell_kernels.h>
#include <wform/schemes/dg/face_links.h>

namespace wform
{
/// The positivity-preserving Zhang-Shu limiter on one batch of cells at a time.
///
/// The guarantee needs admissible states at the nodes, at the points of faces and subfaces, and
/// for what remains of the mean once each face has taken its share. This class holds the last two
/// kinds, the traces, as conserved states.
///
/// Masks are SIMD values of 0 and 1.
class CellLimiter
{
public:
  CellLimiter(const Element &element, const CellKernels &kernels, const FaceLinks &links,
              double face_share);

  /// Turns to a batch, and takes the means of its nodal values.
  void load(unsigned int batch, const BatchGeometry &geometry, StateArray<Simd> nodes);

  /// Improves the means to the last bit for a constant, which limiting relies on.
  void refine_means();

  StateArray<Simd> nodal_values() const { return nodes; }
  State<Simd> &means() { return mean; }
  const State<Simd> &means() const { return mean; }

  /// The means of other values in the same cells.
  State<Simd> means_of(StateArray<Simd> values) const;

  /// Takes the traces from the polynomials.
  void evaluate_traces();

  /// Takes them from `n` sets of variables.
  void take_traces(const Gas &gas, unsigned int n, VariableArray<Simd> variables);

  /// Moves them the share `blend` of the way to others, which are stored alike.
  void blend_traces(const Simd &blend, StateArray<Simd> others);

  StateArray<Simd> traces() { return trace_storage.view(); }

  double share_of_a_face() const { return face_share; }
  unsigned int n_traces() const { return n_values; }

  /// `for_guarantee` asks for the limiter's thresholds and the remainder, beyond admissibility.
  Simd accepts_nodes(bool for_guarantee = true) const;
  Simd accepts_traces(bool for_guarantee = true);

  /// All that needs a check in a smooth cell, if its traces come from primitives.
  Simd accepts_remainder();

  /// Each of these limits the lanes that need it, except those in `keep`, and returns the mask of
  /// the lanes that it left alone. The means must be admissible.
  Simd limit_nodes(const Simd &keep);
  Simd limit_polynomials(const Simd &keep);
  Simd limit_traces(const Simd &keep);

  /// The equation's limit_acceleration(), for nodes that a stage has made from these values.
  Simd limit_acceleration(StateArray<Simd> source, StateArray<Simd> base);

  /// Applies repair_rounding() to each node of one lane.
  void repair_nodes(unsigned int lane);

private:
  struct Points
  {
    unsigned int size;
    StateArray<Simd> states;
  };

  /// Shrinks the first set of points until `accepts()` holds, by factors that suit all the sets.
  /// `refresh()` updates the others from the first.
  template <class Accepts, class Refresh>
  Simd limit(std::initializer_list<Points> checked, const Accepts &accepts, const Refresh &refresh);

  /// Keeps faces on an axis out of the checks, and appends the remainder of the mean.
  void close_traces();

  const Element &element;
  const CellKernels &kernels;
  const FaceLinks &links;
  double face_share;

  unsigned int batch = 0;
  StateArray<Simd> nodes{};

  /// The share of each node in the mean.
  std::vector<Simd> shares;
  State<Simd> mean;

  StateStorage<Simd> trace_storage;

  /// The number of values on faces and subfaces. The remainder comes after them.
  unsigned int n_values = 0;
};
} // namespace wform
