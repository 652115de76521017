#pragma once

namespace wform
{
/// While it lives, SIGTERM and SIGINT ask the run to stop at the end of its step. A
/// second SIGINT ends it at once.
class StopSignals
{
public:
  StopSignals();
  StopSignals(const StopSignals &) = delete;
  StopSignals &operator=(const StopSignals &) = delete;
  ~StopSignals();

  /// The signal that has come, or 0.
  static int received();
};
} // namespace wform
