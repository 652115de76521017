#pragma once

#include <wform/simulation/console.h>
#include <wform/simulation/settings.h>
#include <wform/time/time_stepper.h>

namespace wform
{
/// Looks for the signs of a run that goes on but has gone wrong, and warns once of each.
class RunWatch
{
public:
  RunWatch(const Settings &settings, const Console &console) : settings(settings), console(console)
  {}

  /// After each step or cycle, once the solution is prepared.
  void check_step(const TimeStepper &stepper);

private:
  /// What the user can change to get the step of the waves back.
  std::string cure_for_short_steps() const;

  const Settings &settings;
  Console console;

  std::size_t short_steps = 0;
  bool has_warned_of_steps = false;
};
} // namespace wform
