#pragma once

// How far the fields of a run are from the exact ones, or from those of another run.

#include <wform/output/flow_formulas.h>
#include <wform/schemes/discretization.h>

namespace wform
{
/// Of an error: the mean of its size over the coordinate volume, its root mean square, and its
/// maximum.
using ErrorNorms = std::array<double, 3>;

/// What a study keeps of one field of one run.
struct FieldRecord
{
  /// The norms of the error if it is known, and otherwise those of the difference from `other`.
  /// They are not numbers if the two have no place in common.
  ErrorNorms error(const FieldRecord &other) const;

  std::string name;
  std::optional<ErrorNorms> exact_error;

  /// Without that: the values at places that fill the mesh's box evenly. Those outside the mesh are
  /// not numbers.
  std::vector<double> samples;
};

/// What a study keeps of one run.
struct RunRecord
{
  /// The relative L1 difference, which is not a number if the two have no place in common.
  double density_difference(const RunRecord &finer) const;

  /// One for each of the formulas.
  std::vector<FieldRecord> fields;

  /// At the places of their samples. Empty if all errors are known.
  std::vector<double> densities;
};

/// With `is_exact`, the problem's exact solution still holds. All ranks call it, and get the same.
RunRecord record_run(const FlowFormulas &fields, const Discretization &discretization, double time,
                     bool is_exact, const std::vector<Point> &places);
} // namespace wform
