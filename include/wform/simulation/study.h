#pragma once

#include <wform/simulation/simulation.h>

namespace wform
{
/// Repeats a run for each value of the study's sweep, and prints and saves a table of the errors.
/// All ranks call it. Throws a RunError if one of the runs fails.
void run_study(Settings &settings, const Communicator &communicator, const Console &console,
               Start start, bool validate_only);
} // namespace wform
