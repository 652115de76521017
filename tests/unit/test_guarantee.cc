// The limiter, the proved step and the transfer between meshes, on random admissible data.

#include <wform/physics/description.h>
#include <wform/time/time_stepper.h>

#include "scheme_run.h"
#include "support.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <numeric>
#include <sstream>

namespace wform::test
{
namespace
{
/// Unrelated states at all points: densities over twelve decades, Lorentz factors up to 100.
class Noise : public Problem
{
public:
  Noise(const Spacetime &spacetime, const unsigned int seed) : spacetime(spacetime), random(seed) {}

  Fluid fluid(const Point &x, const double time) const override
  {
    const Primitive<double> u = random.primitive(100, 1e6);
    return {u.density, make_frames(spacetime, time, {x})[0].from_frame(u.velocity), u.pressure};
  }

private:
  const Spacetime &spacetime;
  mutable Random random;
};

/// A box from 3 to 4, in three cells each way, whose vertices are all moved at random.
std::string write_distorted_box(const unsigned int dimension)
{
  std::string name = ::testing::TempDir() + "wform_distorted_" + std::to_string(dimension) + "d_" +
                     Communicator().first_text(std::to_string(getpid())) + ".ucd";
  std::ostringstream out;
  Random random(dimension);
  out << power(4, dimension) << ' ' << power(3, dimension) << " 0 0 0\n";
  for (unsigned int v = 0; v < power(4, dimension); ++v) {
    out << v + 1;
    for (unsigned int d = 0; d < 3; ++d)
      out << ' ' << (d < dimension ? 3 + (v / power(4, d) % 4 + random.uniform(-0.2, 0.2)) / 3 : 0);
    out << '\n';
  }
  for (unsigned int c = 0; c < power(3, dimension); ++c) {
    const unsigned int first = 1 + c % 3 + 4 * (c / 3 % 3) + 16 * (c / 9);
    out << c + 1 << (dimension == 2 ? " 0 quad" : " 0 hex");
    for (unsigned int layer = 0; layer + 1 < dimension; ++layer)
      for (const unsigned int corner : {0, 1, 5, 4})
        out << ' ' << first + corner + 16 * layer;
    out << '\n';
  }
  Communicator().on_root([&] { std::ofstream(name) << out.str(); });
  return name;
}

class NoisyRun : public SchemeRun
{
public:
  NoisyRun(const std::vector<Assignments> &groups, const unsigned int seed,
           const StepRule rule = StepRule::proved)
      : SchemeRun(groups, rule,
                  [seed](const Spacetime &metric) { return std::make_unique<Noise>(metric, seed); })
  {}

  /// One forward Euler step of `factor` times the proved one.
  StepReport step(const double factor)
  {
    StepReport report;
    scheme().set_register_count(2);
    const double dt =
        factor / Communicator().max(scheme().prepare(current, time, report).inverse_step);
    scheme().advance(Stage::euler_step(current, dt).into(1), report);
    scheme().swap_registers(current, 1);
    time += dt;
    solution->set_time(time, report);
    return report;
  }

  /// The integral of W over each cell. Expects all states to be admissible.
  std::vector<State<double>> integrals() const
  {
    std::vector<State<double>> result(solution->mesh().n_owned_cells(), State<double>::zero());
    scheme().visit_points([&](const unsigned int cell, const CellValues &values) {
      const std::vector<Frame> frames = make_frames(*spacetime, time, values.positions);
      for (std::size_t i = 0; i < frames.size(); ++i) {
        EXPECT_TRUE(is_admissible(values.states[i]));
        result[cell] = result[cell] + values.weights[i] * frames[i].volume * values.states[i];
      }
    });
    return result;
  }

  /// Over all ranks.
  State<double> total() const
  {
    const std::vector<State<double>> all = integrals();
    State<double> sum = std::accumulate(all.begin(), all.end(), State<double>::zero());
    for (unsigned int c = 0; c < n_components; ++c)
      sum[c] = Communicator().sum(sum[c]);
    return sum;
  }

  /// D at this rank's points.
  std::vector<double> masses() const
  {
    std::vector<double> all;
    scheme().visit_points([&](unsigned int, const CellValues &values) {
      for (const State<double> &w : values.states)
        all.push_back(w.mass());
    });
    return all;
  }

  double time = 0;
};

/// All have hanging faces.
std::vector<Assignments> noisy_domains()
{
  return {{"Dimension=1", "Spacetime/Model=kerr schild spherical", "Mesh/box/Lower corner=1",
           "Mesh/box/Upper corner=5", "Mesh/Static level=if(x < 2, 2, 0)"},
          {"Dimension=2", "Mesh/Model=file", "Mesh/file/Name=" + write_distorted_box(2),
           "Mesh/Static level=if(x + y < 6.8, 2, 0)", "Boundary/Default=reflecting",
           "Equation of state/ideal gas/Adiabatic index=2"},
          {"Dimension=2", "Spacetime/Model=minkowski spherical", "Mesh/box/Cells=4",
           "Mesh/box/Upper corner=1, pi", "Mesh/Static level=if(x < 0.5 && y < 1, 1, 0)",
           "Boundary/Default=axis", "Boundary/By id=1: prescribed",
           "Equation of state/Model=sokolov"},
          {"Dimension=3", "Spacetime/Model=kerr schild", "Spacetime/kerr schild/Spin=0.9",
           "Mesh/Model=file", "Mesh/file/Name=" + write_distorted_box(3),
           "Mesh/Static level=if(x + y + z < 10.2, 1, 0)", "Boundary/Default=reflecting"},
          {"Dimension=3", "Spacetime/Model=kerr schild", "Mesh/Model=shell",
           "Mesh/shell/Outer radius=3", "Mesh/Static level=if(x > 0.5, 1, 0)",
           "Equation of state/Model=taub mathews"}};
}

std::vector<Assignments> noisy_boxes()
{
  return {{"Dimension=1", "Spacetime/Model=kerr schild spherical", "Mesh/box/Lower corner=1",
           "Mesh/box/Upper corner=5", "Mesh/box/Cells=30", "Mesh/box/Spacing=logarithmic"},
          {"Dimension=2", "Mesh/box/Cells=9", "Mesh/box/Periodic=true, false",
           "Boundary/Default=reflecting", "Equation of state/ideal gas/Adiabatic index=2"},
          {"Dimension=2", "Spacetime/Model=minkowski spherical", "Mesh/box/Cells=7",
           "Mesh/box/Upper corner=1, pi", "Boundary/Default=axis", "Boundary/By id=1: prescribed",
           "Equation of state/Model=sokolov"},
          {"Dimension=3", "Spacetime/Model=kerr schild", "Spacetime/kerr schild/Spin=0.9",
           "Mesh/box/Cells=5", "Mesh/box/Lower corner=3", "Mesh/box/Upper corner=4",
           "Boundary/Default=reflecting", "Equation of state/Model=taub mathews"}};
}

std::vector<Assignments> zone_schemes()
{
  std::vector<Assignments> schemes;
  for (const std::string limiter : {"automatic", "parametrized", "cut-off"})
    for (const std::string choice :
         {"Method=finite difference", "Flux=hllc", "Flux=hll", "Reconstruction=linear"})
      schemes.push_back(
          {"Scheme/Method=finite volume", "Scheme/" + choice, "Scheme/Flux limiter=" + limiter});
  return schemes;
}

std::vector<Assignments> all_schemes()
{
  std::vector<Assignments> schemes{{"Scheme/Method=lax friedrichs"}};
  for (const std::string degree : {"1", "2", "3", "4"})
    for (const std::string flux : {"lax friedrichs", "hll", "hllc", "hybrid"})
      for (const std::string shock_control : {"false", "true"})
        schemes.push_back({"Scheme/Degree=" + degree, "Scheme/Flux=" + flux,
                           "Scheme/Shock control=" + shock_control});
  for (const std::string degree : {"1", "2", "3", "4"})
    for (const std::string shock_control : {"false", "true"})
      schemes.push_back({"Scheme/Degree=" + degree, "Scheme/Traces=conserved",
                         "Scheme/Flux=lax friedrichs", "Scheme/Shock control=" + shock_control});
  for (const std::string limiter : {"parametrized", "cut-off"})
    for (const std::string degree : {"1", "3"})
      schemes.push_back({"Scheme/Degree=" + degree, "Scheme/Flux limiter=" + limiter});
  return schemes;
}

void expect_admissible_steps(const std::vector<Assignments> &domains,
                             const std::vector<Assignments> &schemes)
{
  unsigned int seed = 0;
  for (const Assignments &domain : domains)
    for (const Assignments &scheme : schemes) {
      SCOPED_TRACE(join(domain, "; ") + "; " + join(scheme, "; "));
      NoisyRun run({domain, scheme}, ++seed);
      for (unsigned int step = 0; step < 4; ++step) {
        const StepReport report = run.step(0.999);
        EXPECT_FALSE(report.failure) << report.failure->message;
        EXPECT_GT(report.extremes.min_pressure, 0);
      }
      run.integrals();
    }
}

TEST(Guarantee, TheProvedStepKeepsTheMeansAdmissible)
{
  expect_admissible_steps(noisy_domains(), all_schemes());
}

TEST(Guarantee, TheProvedStepKeepsZonesAdmissible)
{
  expect_admissible_steps(noisy_boxes(), zone_schemes());
}

TEST(Guarantee, TheProvedStepKeepsTheMeansAdmissibleInAChangingMetric)
{
  const std::string spatial =
      "exp(20 * t * y); 0.3 * sin(30 * t); 0; 2 - cos(x + 40 * t); 0; exp(-30 * t)";
  const std::vector<Assignments> box{{"Dimension=2", "Mesh/box/Cells=7",
                                      "Boundary/Default=reflecting", "Spacetime/Model=expressions",
                                      "Spacetime/expressions/Lapse=1 + 0.5 * sin(x + 9 * t)",
                                      "Spacetime/expressions/Shift=x * (1 - x) * t; 0; 0",
                                      "Spacetime/expressions/Spatial metric=" + spatial}};
  expect_admissible_steps(box, zone_schemes());
  expect_admissible_steps(box, all_schemes());
}

TEST(Guarantee, LocalStepsConserveAndStayAdmissible)
{
  for (const std::string scheme :
       {"Method=lax friedrichs", "Degree=1", "Degree=2", "Traces=conserved"}) {
    SCOPED_TRACE(scheme);
    NoisyRun run({{"Dimension=2", "Mesh/box/Cells=24", "Mesh/box/Periodic=true", "Scheme/" + scheme,
                   "Mesh/Static level=if(x + y < 0.03, 4, if(x + y < 0.06, 1, 0))"}},
                 2, StepRule::stable);
    const State<double> before = run.total();
    TimeStepper stepper(*run.solution, make_ssp_rk3(), 1, true);
    std::size_t longest_cycle = 0;
    while (stepper.progress().steps < 400) {
      stepper.prepare();
      stepper.step(1, 64, [] { return std::vector<double>(); });
      longest_cycle = std::max(longest_cycle, stepper.progress().stride);
    }
    EXPECT_GE(longest_cycle, 8U);
    const State<double> after = run.total();
    for (unsigned int c = 0; c < n_components; ++c)
      EXPECT_NEAR(after[c], before[c], 1e-13 * before[c == 0 ? 0 : 4]);
  }
}

TEST(Guarantee, AFarLongerStepFailsAndLeavesAdmissibleData)
{
  for (const Assignments &domain : noisy_domains()) {
    NoisyRun run({domain}, 1);
    const StepReport report = run.step(1e3);
    const double share =
        -Communicator().max(report.failure ? -report.failure->admissible_share : -1);
    EXPECT_GT(share, 1e-3);
    EXPECT_LT(share, 1);
    run.integrals();
  }
}

// With traces of the state, prepare() shrinks the nodes. If the spacetime has symmetries, it then
// restores their charges, and keeps only the mass.
/// Those, and curved ones with no symmetry, where no charge takes the place of a component.
std::vector<Assignments> domains_for_conservation()
{
  std::vector<Assignments> domains = noisy_domains();
  domains.push_back({"Dimension=1", "Spacetime/Model=gauge wave", "Mesh/box/Cells=8",
                     "Mesh/Static level=if(x < 0.3, 2, 0)"});
  for (const unsigned int dimension : {2, 3})
    domains.push_back({"Dimension=" + std::to_string(dimension), "Spacetime/Model=gauge wave",
                       "Mesh/Model=file", "Mesh/file/Name=" + write_distorted_box(dimension),
                       "Mesh/Static level=if(x + y < 6.6, 1, 0)"});
  return domains;
}

TEST(Guarantee, TheLimiterKeepsTheMeans)
{
  for (const Assignments &domain : domains_for_conservation())
    for (const std::string degree : {"1", "2", "3", "4"}) {
      NoisyRun run(
          {domain,
           {"Scheme/Degree=" + degree, "Scheme/Shock control=false", "Scheme/Traces=conserved"}},
          7);
      const std::vector<State<double>> before = run.integrals();
      const std::vector<double> masses = run.masses();
      StepReport report;
      run.scheme().prepare(current, 0, report);
      const std::vector<State<double>> after = run.integrals();

      const double largest_growth = std::transform_reduce(
          masses.begin(), masses.end(), run.masses().begin(), 0.,
          [](const double a, const double b) { return std::max(a, b); },
          [](const double old, const double now) { return now / old; });
      EXPECT_GT(Communicator().max(largest_growth), 2) << "the limiter has not moved the nodes";
      const unsigned int n_kept = run.solution->conserved().any() ? 1 : n_components;
      for (std::size_t cell = 0; cell < before.size(); ++cell)
        for (unsigned int c = 0; c < n_kept; ++c)
          EXPECT_NEAR(after[cell][c], before[cell][c], 1e-14 * before[cell][c == 0 ? 0 : 4]);
    }
}

TEST(Guarantee, RefiningAndCoarseningConserveAndStayAdmissible)
{
  Random random(3);
  for (const Assignments &domain : domains_for_conservation())
    for (const std::string scheme : {"Method=lax friedrichs", "Degree=1", "Degree=2", "Degree=3"}) {
      SCOPED_TRACE(join(domain, "; ") + "; " + scheme);
      NoisyRun run({domain,
                    {"Scheme/" + scheme,
                     scheme == "Degree=2" ? "Scheme/Shock control=false" : "Scheme/Flux=hll"}},
                   5);
      const Mesh &mesh = run.solution->mesh();
      std::set<std::size_t> sizes;
      for (const double share_refined : {0.2, 0., 0.1, 0., 0.}) {
        run.step(0.5);
        std::vector<Mark> marks;
        for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
          marks.push_back(random.uniform(0, 1) < share_refined ? Mark::refine
                          : mesh.level(cell) > 0               ? Mark::coarsen
                                                               : Mark::keep);

        const State<double> before = run.total();
        adapt_solution(*run.solution, marks);
        const State<double> after = run.total();

        // With a symmetry, its charges take the place of the momentum and the energy. Noise is more
        // than the cells can correct, so test_conservation.py checks those.
        const Conserved conserved = run.solution->conserved();
        for (unsigned int c = 0; c < (conserved.any() ? 1 : n_components); ++c)
          EXPECT_NEAR(after[c], before[c], 1e-14 * before[c == 0 ? 0 : 4]);
        sizes.insert(mesh.n_global_cells());
      }
      EXPECT_GT(sizes.size(), 1U);
    }
}
} // namespace
} // namespace wform::test
