#pragma once

#include <wform/problems/self_gravitating_problem.h>

namespace wform
{
class Discretization;

/// What a run must ask of a problem that comes from a file.
class ImportedProblem : public SelfGravitatingProblem
{
public:
  /// A line for the log.
  virtual std::string description() const = 0;

  /// Warnings of what may have been misread in the file.
  virtual std::vector<std::string> doubts() const = 0;

  /// Throws an InputError if the file has gas at no point of the initial solution. All ranks must
  /// call it.
  virtual void require_overlap(const Discretization &discretization) const = 0;

  /// Throws an InputError if the file is a result in `directory`, which a run that writes there
  /// would remove.
  virtual void protect_from(const std::filesystem::path &directory) const = 0;
};
} // namespace wform
