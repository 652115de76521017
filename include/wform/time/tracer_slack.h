#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// Keeps the order of a tracer whose smooth extremum touches its bound.
///
/// An Euler step overshoots that extremum by the square of its length, and the later stages cancel
/// this. To limit each stage would leave less than third order. So a step is first tried with wider
/// bounds. If a mean ends outside the true ones, as at any jump, the step is redone with those, and
/// the next try waits ever longer. All ranks make each call.
class TracerSlack
{
public:
  /// By tracer: the steps or cycles until its next try, and the length of the next such pause.
  struct Memory
  {
    double pause = 0;
    double next_pause = 1;
  };

  explicit TracerSlack(const Discretization &discretization);

  /// Before a step or a cycle.
  void widen();

  /// After it. Takes in what has come through the boundaries too.
  void narrow();

  /// Then, with the result as the current register: puts its values within the bounds. False if
  /// that cannot be done within each cell, and the step must be redone.
  bool confine();

  /// Once a step is accepted.
  void accept();

  std::vector<Memory> memory;

private:
  const Discretization &discretization;
  Equation &equation;

  /// The tracers whose bounds have been widened, with their true ones.
  std::vector<std::pair<unsigned int, Bounds>> widened;
};
} // namespace wform
