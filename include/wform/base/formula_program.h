#pragma once

#include <wform/base/formula_graph.h>

namespace wform
{
/// Evaluates formulas and their exact derivatives for many points at a time. deal.II's parser takes
/// one point at a time, and cannot differentiate.
class FormulaProgram
{
public:
  /// The most SIMD values in a run. They stay in the first-level cache, and share the cost of
  /// decoding an operation.
  static constexpr std::size_t capacity = 16;

  /// The values of a node. With stride 0, one stands for all.
  struct Column
  {
    WFORM_INLINE const Simd &operator[](const std::size_t i) const { return data[i * stride]; }

    const Simd *data;
    std::size_t stride;
  };

  /// The results are the formulas, and then all their derivatives by each of `variables` in turn.
  /// Empty if it cannot read a formula, or does not get the parser's values at some trial points.
  static std::optional<FormulaProgram> compile(const std::vector<Expression> &formulas,
                                               const std::vector<unsigned int> &variables);

  FormulaProgram(const FormulaProgram &) = delete;
  FormulaProgram(FormulaProgram &&) = default;
  FormulaProgram &operator=(FormulaProgram &&) = default;

  /// For `n` values of the first three variables, and one of the fourth.
  void run(const std::size_t n, const std::array<const Simd *, 3> &x, const double t)
  {
    run(n, x.data(), t);
  }

  /// The same for more than four variables, whose values are at `x[k]`, but for the fourth.
  void run(std::size_t n, const Simd *const *x, double t);

  const std::vector<Column> &results() const { return result_columns; }

  /// 1 in the lanes where all results of the last run are finite, and 0 in the others.
  Simd finite_lanes(std::size_t n) const;

private:
  struct Step
  {
    FormulaGraph::Node node;
    std::array<Column, 3> operands;
    Simd *target;
    bool is_uniform;
  };

  FormulaProgram(const FormulaGraph &graph, const std::vector<unsigned int> &wanted);

  static void execute(const Step &step, std::size_t n);
  bool agrees_with(const std::vector<Expression> &formulas);

  std::vector<Simd> memory;
  std::vector<Step> steps;
  std::vector<Column> result_columns;

  /// Each once.
  std::vector<Column> distinct_results;
};
} // namespace wform
