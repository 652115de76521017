#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// The time up to which the boundaries leave the exact solution of a PlanarJump undisturbed. It is
/// infinite for any other problem. All ranks call it.
double exact_lifetime(const Discretization &discretization);
} // namespace wform
