#pragma once

// What problems ask of their context. Each function throws an InputError that names the problem
// if the context lacks it.

#include <wform/problems/problem.h>
#include <wform/spacetime/tov_star.h>

namespace wform
{
[[noreturn]] inline void reject_context(const std::string &problem, const std::string &need)
{
  throw InputError("Problem/Model", "'" + problem + "' needs " + need);
}

inline BlackHole required_black_hole(const Problem::Context &context, const std::string &problem)
{
  if (const std::optional<BlackHole> hole = context.spacetime.black_hole())
    return *hole;
  reject_context(problem, "a black hole as Spacetime/Model");
}

inline double required_adiabatic_index(const Problem::Context &context, const std::string &problem)
{
  if (const std::optional<double> gamma = context.gas.adiabatic_index())
    return *gamma;
  reject_context(problem, "'ideal gas' as Equation of state/Model");
}

/// Refuses the spacetimes that hold a body of their own, in other coordinates.
inline void require_isotropic_coordinates(const Problem::Context &context,
                                          const std::string &problem)
{
  if (context.spacetime.black_hole() ||
      dynamic_cast<const StarSpacetime *>(&context.spacetime) != nullptr)
    reject_context(problem, "isotropic coordinates, such as those of 'self gravity' as "
                            "Spacetime/Model");
}

inline void require_two_dimensions(const Problem::Context &context, const std::string &problem)
{
  if (context.dimension < 2)
    reject_context(problem, "Dimension = 2 or 3, as it depends on two coordinates");
}
} // namespace wform
