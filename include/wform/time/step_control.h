#pragma once

#include <limits>

namespace wform
{
/// Remembers what steps the flow has lately refused, so that they are not tried again at once.
class StepControl
{
public:
  /// The step to try, if the scheme offers `offered`.
  double propose(double offered) const;

  void accept();

  /// `admissible_share` is about how much of the step would have done.
  void reject(double dt, double admissible_share);

  unsigned int rejections_in_a_row() const { return in_a_row; }

private:
  double ceiling = std::numeric_limits<double>::infinity();
  unsigned int in_a_row = 0;
};
} // namespace wform
