#pragma once

#include <wform/equation/source_solver.h>
#include <wform/schemes/discretization.h>

namespace wform
{
/// What the split terms have added to the integral of the energy, on this rank.
struct EnergyGains
{
  void add(const EnergyGains &other)
  {
    source += other.source;
    source_at_infinity += other.source_at_infinity;
    entropy += other.entropy;
  }

  double source = 0;
  double source_at_infinity = 0;
  double entropy = 0;
};

/// The parts of the equation that act point by point, between the steps of any scheme: half of the
/// source before a step and half after it (Strang 1968), and the carried entropy. All ranks make
/// each call. They work on the current register, which must then be prepared again.
class SplitTerms
{
public:
  explicit SplitTerms(Discretization &discretization);

  bool exist() const { return has_source() || equation.cold_entropy() != nullptr; }
  bool has_source() const { return solver.has_value(); }

  /// Throws an InputError if the source is not finite in the initial data.
  void check_source();

  /// Before a step from `start` to `end`. The metric must be that at the start.
  void begin(double start, double end, StepReport &report);

  /// After it, with its result and the metric at the end.
  void finish(double start, double end, double n_steps, StepReport &report);

  /// Brings back the solution from before begin(), once the metric is that at the start again.
  void undo();

  /// Of the step so far.
  const EnergyGains &gains() const { return gained; }

  /// After finish(), over all ranks and both halves. `speeds_up` is for the second half alone.
  const SourceSolver::Outcome &outcome() const { return seen; }

private:
  /// Calls `work(records, first point)` for runs of cells, and stores what it leaves there.
  template <class Work>
  void change_cells(const Work &work);

  /// Keeps the positions, and the frames unless the metric changes.
  void locate_points();

  /// Throws an InputError.
  void apply_source(double time, double duration, double metric_time);
  void try_source(double time, double duration, double metric_time, StepReport &report);

  void apply_entropy(double time, double n_steps);

  Discretization &discretization;
  const Equation &equation;
  std::optional<SourceSolver> solver;

  /// By point, for the mesh of one generation. In a trivial spacetime one frame stands for all.
  std::optional<unsigned int> generation;
  std::vector<Point> positions;
  std::vector<Frame> frames;

  /// By cell, for ColdEntropy::relax().
  std::optional<unsigned int> generation_of_falls;
  std::vector<double> falls;

  CellRecords saved{0, 1, n_components};
  EnergyGains gained;
  SourceSolver::Outcome seen;
};
} // namespace wform
