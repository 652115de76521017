#pragma once

#include <wform/adaptivity/indicator.h>
#include <wform/adaptivity/marking.h>
#include <wform/time/progress.h>

namespace wform
{
struct AdaptivitySettings
{
  Section section;
  Parameter<unsigned int> levels = section.declare<unsigned int>(
      "Levels", "0",
      "How often a cell of the initial mesh may be refined. With 0 the mesh is fixed.");
  Parameter<unsigned int> step_interval = section.declare<unsigned int>(
      "Step interval", "8", "The steps from one evaluation of the indicator to the next.", {1});
  Parameter<unsigned int> maximum_cells =
      section.declare<unsigned int>("Maximum cells", "0", "Refinement stops here. 0 for no limit.");
  Parameter<std::string> level_cap =
      section.measuring(Measure::number)
          .declare_list("Level cap", "", "",
                        "A formula in x, y, z and t for the highest level that any indicator may "
                        "ask for. It counts the static levels, and a cell gets the highest value "
                        "at its corners and its centre.");
  PluginChoice<Indicator> indicator{section, "Indicator", "smoothness",
                                    "What decides on the levels."};
};

/// Changes the mesh by the marks, and moves the solution to it. All ranks call it. `weights` are
/// for Mesh::adapt().
Interventions adapt_solution(Discretization &discretization, const std::vector<Mark> &marks,
                             const std::vector<unsigned int> &weights = {});

/// Keeps a mesh adapted to the solution. All ranks make each call.
class Adapter
{
public:
  /// `step_ratio` is TimeStepper's.
  Adapter(const AdaptivitySettings &settings, Discretization &discretization, double step_ratio);

  /// Refines until the mesh suits the initial data, which `initialize` sets on each new mesh.
  void adapt_to_initial_data(const std::function<void()> &initialize);

  /// Adapts if that is due after the given step, which has ended a cycle of `stride` steps.
  Interventions after_step(std::size_t step, std::size_t stride, double time);

  /// Likewise notes the balance of the ranks, and what their waiting has cost.
  void measure_balance(Progress &progress);

  /// Shares out the cells anew, once uneven work has cost as much as that does.
  void balance(std::size_t stride);

  /// Gives each rank one stretch of p4est's curve again, if balance() has shared out the groups. It
  /// then returns the rank that each owned cell has had, and otherwise nothing.
  std::vector<unsigned int> put_in_order();

  /// What uneven work has cost since the last partition, in global steps.
  double lost_steps = 0;

  /// The most steps that may follow before the next after_step().
  std::size_t steps_until_due(const std::size_t step) const
  {
    return rules.levels > 0 ? step_interval - step % step_interval
                            : std::numeric_limits<std::size_t>::max();
  }

  /// Whether `Maximum cells` has held back a refinement.
  bool has_been_capped() const { return capped; }

  /// Whether a formula has asked, in the initial data, for a level that a cell's static one covers.
  bool has_found_levels_below_static() const { return is_below_static; }

private:
  /// Throws an InputError if the new mesh would not fit into the memory. With `follows_waves`, the
  /// features move with the flow, and need a buffer only where its waves go.
  Marking mark(const std::vector<int> &wanted, double time, bool follows_waves);

  /// By owned cell, or empty without a Level cap.
  std::vector<int> level_caps(double time) const;

  Interventions apply(const std::vector<Mark> &marks, std::size_t stride);
  void compare_with_static_levels(const std::vector<int> &wanted);

  Discretization &discretization;
  std::unique_ptr<Indicator> indicator;
  unsigned int step_interval;
  MarkingRules rules;
  bool capped = false;
  bool has_formula;
  bool is_below_static = false;

  Entry levels;
  Entry level_cap;
  std::optional<Expression> cap_formula;

  /// Of all ranks: what they may use, and what they held before the mesh was adapted.
  double usable_bytes;
  double first_bytes;
  double first_cells;
  double most_cells = 0;
};
} // namespace wform
