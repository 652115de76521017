#pragma once

namespace wform
{
/// The program `wform`. Returns its exit status: 0 done, 1 the run failed, 2 bad input.
int run_program(int argc, char **argv);
} // namespace wform
