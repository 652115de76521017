#pragma once

namespace wform
{
/// One of the copies of the solution that a scheme keeps, by number.
using Register = unsigned int;

/// Holds the solution between steps.
constexpr Register current = 0;

/// A share of a register in a convex combination.
struct Term
{
  double weight;
  Register source;
};

/// target = base + weight (source + dt L(source) - base): a convex combination of a state and a
/// forward Euler step, as in the SSP methods of Shu and Osher 1988. The target may be either.
struct Stage
{
  /// A plain step, in place.
  static Stage euler_step(const Register source, const double dt)
  {
    return {source, source, source, 1, dt};
  }

  /// The step gets this weight, and the register `rest` what remains.
  Stage weighted(const double share, const Register rest) const
  {
    return {target, source, rest, share, dt, start, closes};
  }

  Stage into(const Register result) const
  {
    return {result, source, base, weight, dt, start, closes};
  }

  /// The same as the last stage of a step that began with the register `first`.
  Stage closing(const Register first = current) const
  {
    return {target, source, base, weight, dt, first, true};
  }

  Register target;
  Register source;
  Register base;
  double weight;
  double dt;

  /// The register that holds the state from which the step began.
  Register start = current;

  /// Whether the target is the result of the step, which must have repaid its Loans and must agree
  /// with its ChargeAccounts.
  bool closes = false;
};
} // namespace wform
