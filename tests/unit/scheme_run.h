#pragma once

// A scheme with its initial data, and nothing of a simulation around it.

#include <wform/schemes/make_scheme.h>
#include <wform/simulation/settings.h>

namespace wform::test
{
using Assignments = std::vector<std::string>;

struct SchemeRun
{
  using ProblemMaker = std::function<std::unique_ptr<Problem>(const Spacetime &)>;

  /// Without `make_problem`, the settings give the problem.
  SchemeRun(const std::vector<Assignments> &groups, const StepRule rule,
            const ProblemMaker &make_problem = {})
  {
    for (const Assignments &group : groups)
      for (const std::string &assignment : group)
        settings.parameters.set(assignment);
    spacetime = settings.spacetime.create({settings.dimension()});
    gas = settings.gas.create({});
    problem = make_problem ? make_problem(*spacetime)
                           : settings.problem.create({settings.dimension(), *spacetime, *gas});
    equation.emplace(settings.equation, settings.dimension(), *spacetime, *gas, *problem);
    solution.emplace(make_mesh_for(
                         settings.scheme, settings.mesh, settings.dimension(), *spacetime,
                         [](auto &) {}, Communicator()),
                     settings.scheme, settings.boundary, rule,
                     Physics{*spacetime, *gas, *problem, *equation});
    StepReport report;
    scheme().set_initial_data(report);
  }

  Scheme &scheme() const { return solution->scheme(); }

  Settings settings;
  std::unique_ptr<Spacetime> spacetime;
  std::unique_ptr<Gas> gas;
  std::unique_ptr<Problem> problem;
  std::optional<Equation> equation;
  std::optional<Discretization> solution;
};
} // namespace wform::test
