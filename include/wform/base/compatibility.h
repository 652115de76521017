#pragma once

// All that differs between the versions of deal.II from 9.4 to 9.7.

#include <deal.II/base/config.h>

namespace wform
{
/// The orientation of a PeriodicFacePair whose faces are translates of each other.
#if DEAL_II_VERSION_GTE(9, 7, 0)
constexpr unsigned char aligned_faces = 0;
#else
constexpr unsigned char aligned_faces = 1;
#endif

/// Whether FEEvaluation stores gradients with the direction running fastest, rather than the point.
constexpr bool gradients_are_interleaved = DEAL_II_VERSION_GTE(9, 6, 0);

/// Whether the generator cylinder_shell has a last argument, which wform does not offer.
constexpr bool cylinder_shell_has_colorize = DEAL_II_VERSION_GTE(9, 6, 0);
} // namespace wform
