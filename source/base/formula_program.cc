#include <wform/base/assertion.h>
#include <wform/base/formula_program.h>

#include <cmath>
#include <numeric>
#include <set>

namespace wform
{
std::optional<FormulaProgram> FormulaProgram::compile(const std::vector<Expression> &formulas,
                                                      const std::vector<unsigned int> &variables)
{
  FormulaGraph graph;
  std::vector<unsigned int> wanted;
  for (const Expression &formula : formulas) {
    const std::optional<unsigned int> node = graph.add(formula);
    if (!node)
      return {};
    wanted.push_back(*node);
  }
  for (const unsigned int variable : variables)
    for (std::size_t k = 0; k < formulas.size(); ++k)
      wanted.push_back(graph.derivative(wanted[k], variable));

  FormulaProgram program(graph, wanted);
  if (!program.agrees_with(formulas))
    return {};
  return program;
}

FormulaProgram::FormulaProgram(const FormulaGraph &graph, const std::vector<unsigned int> &wanted)
{
  using Operation = FormulaGraph::Operation;
  const std::vector<FormulaGraph::Node> &nodes = graph.nodes();
  std::set<unsigned int> needed(wanted.begin(), wanted.end());
  for (unsigned int number = nodes.size(); number-- > 0;)
    if (needed.count(number) != 0)
      needed.insert(nodes[number].operands.begin(),
                    nodes[number].operands.begin() +
                        FormulaGraph::n_operands(nodes[number].operation));

  memory.resize(needed.size() * capacity, Simd(0.));
  Simd *target = memory.data();
  std::vector<Column> columns(nodes.size());
  std::vector<bool> is_constant(nodes.size());
  for (const unsigned int number : needed) {
    const FormulaGraph::Node &node = nodes[number];
    const bool is_variable = node.operation == Operation::variable;
    Step step{node, {}, target, !is_variable || node.operands[0] == 3};
    is_constant[number] = !is_variable;
    for (unsigned int k = 0; k < FormulaGraph::n_operands(node.operation); ++k) {
      step.operands[k] = columns[node.operands[k]];
      step.is_uniform = step.is_uniform && step.operands[k].stride == 0;
      is_constant[number] = is_constant[number] && is_constant[node.operands[k]];
    }
    columns[number] = {target, step.is_uniform ? 0U : 1U};
    target += step.is_uniform ? 1 : capacity;
    if (is_constant[number])
      execute(step, 1);
    else
      steps.push_back(step);
  }

  for (const unsigned int number : wanted)
    result_columns.push_back(columns[number]);
  for (const unsigned int number : std::set<unsigned int>(wanted.begin(), wanted.end()))
    distinct_results.push_back(columns[number]);
}

void FormulaProgram::execute(const Step &step, const std::size_t n)
{
  using Operation = FormulaGraph::Operation;
  const Column a = step.operands[0];
  const Column b = step.operands[1];
  const Column c = step.operands[2];
  Simd *const target = step.target;
  const auto each = [&](const auto &value) {
    for (std::size_t i = 0; i < n; ++i)
      target[i] = value(i);
  };

  switch (step.node.operation) {
  case Operation::add:
    return each([&](std::size_t i) { return a[i] + b[i]; });
  case Operation::subtract:
    return each([&](std::size_t i) { return a[i] - b[i]; });
  case Operation::multiply:
    return each([&](std::size_t i) { return a[i] * b[i]; });
  case Operation::divide:
    return each([&](std::size_t i) { return a[i] / b[i]; });
  case Operation::root:
    return each([&](std::size_t i) { return std::sqrt(a[i]); });
  case Operation::less:
    return each([&](std::size_t i) { return if_less(a[i], b[i], Simd(1.), Simd(0.)); });
  case Operation::equal:
    return each([&](std::size_t i) {
      return dealii::compare_and_apply_mask<dealii::SIMDComparison::equal>(a[i], b[i], Simd(1.),
                                                                           Simd(0.));
    });
  case Operation::choose:
    return each([&](std::size_t i) { return if_positive(std::abs(a[i]), b[i], c[i]); });
  case Operation::power:
    for (std::size_t i = 0; i < n; ++i)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        target[i][lane] =
            step.is_uniform && lane > 0 ? target[i][0] : std::pow(a[i][lane], b[i][lane]);
    return;
  case Operation::call:
    return each([&, function = FormulaGraph::function_of(step.node)](std::size_t i) {
      return function(a[i]);
    });
  default:
    *target = step.node.value;
  }
}

void FormulaProgram::run(const std::size_t n, const Simd *const *const x, const double t)
{
  WFORM_ASSERT(n <= capacity, "the values have room");
  for (const Step &step : steps)
    if (step.node.operation != FormulaGraph::Operation::variable)
      execute(step, step.is_uniform ? 1 : n);
    else if (step.is_uniform)
      *step.target = t;
    else
      std::copy_n(x[step.node.operands[0]], n, step.target);
}

Simd FormulaProgram::finite_lanes(const std::size_t n) const
{
  Simd sum = 0.;
  for (const Column &column : distinct_results)
    for (std::size_t i = 0; i < (column.stride == 0 ? 1 : n); ++i)
      sum += 0. * column[i];
  return if_less(sum, Simd(1.), Simd(1.), Simd(0.));
}

bool FormulaProgram::agrees_with(const std::vector<Expression> &formulas)
{
  // Irregular points of both signs and many sizes. A wrong precedence would show at any of them.
  for (int trial = 0; trial < 32; ++trial) {
    std::array<double, 4> place{};
    for (int k = 0; k < 4; ++k)
      place[k] = std::exp(3 * std::sin(1.7 * trial + 2.9 * k * trial + k)) *
                 (trial > 24 && (trial + k) % 2 == 0 ? -1 : 1);
    std::vector<Simd> values(place.begin(), place.end());
    while (!formulas.empty() && values.size() < formulas[0].variables().size())
      values.emplace_back(Expression::stand_in(values.size()));
    std::vector<const Simd *> x(values.size());
    std::iota(x.begin(), x.end(), values.data());
    run(1, x.data(), place[3]);
    for (std::size_t k = 0; k < formulas.size(); ++k) {
      const double theirs = formulas[k]({place[0], place[1], place[2]}, place[3]);
      if (std::isfinite(theirs) &&
          !(std::abs(result_columns[k][0][0] - theirs) <= 1e-9 * std::abs(theirs)))
        return false;
    }
  }
  return true;
}
} // namespace wform
