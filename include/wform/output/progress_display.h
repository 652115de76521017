#pragma once

#include <wform/output/status.h>

#include <chrono>
#include <iosfwd>

namespace wform
{
using Clock = std::chrono::steady_clock;

inline double seconds_since(const Clock::time_point start)
{
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Shows how far a run has come: in place on a terminal, and line by line in a log.
class ProgressDisplay
{
public:
  ProgressDisplay(std::ostream &out, bool in_place, double start_time, double end_time);

  /// Prints if it is time to. `status` may be a few steps older than `progress`.
  void update(const Progress &progress, const Status &status);

  /// Ends the line that is being updated in place.
  void finish();

private:
  std::ostream &out;
  bool in_place;
  double start_time;
  double end_time;
  bool line_is_open = false;
  Clock::time_point start = Clock::now();
  double next_seconds = 0;
};
} // namespace wform
