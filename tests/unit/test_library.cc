// The library on meshes and vectors of deal.II: against the program, exact flows and the proof.

#include <wform/embedding.h>

#include "library_run.h"
#include "support.h"

#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <gtest/gtest.h>
#include <unistd.h>

namespace wform::test
{
namespace
{
namespace Generator = dealii::GridGenerator;
using library::Boundary;
using library::make_model;
using library::Solution;
using Words = std::vector<std::string>;

template <int dim>
using Forest = dealii::parallel::distributed::Triangulation<dim>;

/// A solution on a mesh, with all that it needs.
template <int dim>
struct Host
{
  Host(const dealii::Triangulation<dim> &mesh, const dealii::FiniteElement<dim> &element,
       const dealii::Mapping<dim> &mapping, Spacetime &spacetime)
      : mapping(mapping.clone()), element(element.clone()), dofs(mesh), spacetime(spacetime)
  {
    set_up();
  }

  Host(const dealii::Triangulation<dim> &mesh, const unsigned int degree, Spacetime &spacetime,
       const unsigned int mapping_degree = 1)
      : Host(mesh, library::make_element<dim>(degree), dealii::MappingQ<dim>(mapping_degree),
             spacetime)
  {}

  void set_up()
  {
    dofs.distribute_dofs(*element);
    space.emplace(*mapping, dofs, spacetime);
    solution.reinit(dofs.locally_owned_dofs(), nodes().communicator.handle());
    derivative.reinit(solution);
  }

  const library::internal::Nodes &nodes() const { return space->nodes; }

  void interpolate(const Problem &problem)
  {
    dealii::VectorTools::interpolate(
        *mapping, dofs, library::StateFunction<dim>(problem, spacetime, *gas), solution);
    ASSERT_TRUE(library::limit(*space, solution).succeeded());
  }

  /// Nodes that have nothing to do with each other, over ten decades and up to Lorentz factor 100.
  void randomize()
  {
    std::mt19937 random(1 + nodes().communicator.rank());
    const auto uniform = [&] { return std::uniform_real_distribution<>(-1, 1)(random); };
    for (std::size_t node = 0; node < nodes().size(); ++node) {
      const Point u = scaled(std::pow(57., uniform()), Point{uniform(), uniform(), uniform()});
      const double inverse = 1 / (1 + dot(u, u));
      const double density = std::pow(1e5, uniform());
      const double theta = std::pow(1e3, uniform());
      const Primitive<double> fluid{density, scaled(std::sqrt(inverse), u), density * theta,
                                    inverse, 0};
      nodes().set(solution.begin(), node, conserved_state(fluid, 2.5 * theta));
    }
    ASSERT_TRUE(library::limit(*space, solution).succeeded());
  }

  /// One step of SSP-RK3. Returns the number of limited cells.
  template <class Operator>
  unsigned long step(Operator &terms, const double dt)
  {
    const double start = space->time();
    unsigned long n_limited = 0;
    Solution stage = solution;
    for (const auto &[weight, end] : {std::pair{1., 1.}, {1. / 4, 0.5}, {2. / 3, 1.}}) {
      terms.apply(derivative, stage);
      stage.add(dt, derivative);
      stage.sadd(weight, 1 - weight, solution);
      space->set_time(start + end * dt, {&solution, &stage});
      const library::Limiting limiting = library::limit(*space, stage);
      EXPECT_TRUE(limiting.succeeded());
      n_limited += limiting.limited_cells;
    }
    solution = stage;
    return n_limited;
  }

  /// Forward Euler steps of the proved length, within walls.
  template <class Operator>
  void expect_the_guarantee(Operator &terms)
  {
    for (unsigned int n = 0; n < 5; ++n) {
      const State<double> before = space->totals(solution);
      const library::Steps steps = terms.apply(derivative, solution);
      ASSERT_GT(steps.proved, 0);
      EXPECT_LE(steps.proved, steps.stable);
      solution.add(steps.proved, derivative);
      ASSERT_TRUE(library::limit(*space, solution).succeeded());
      const State<double> after = space->totals(solution);
      EXPECT_NEAR(after.mass() / before.mass(), 1, 1e-13);
      if (spacetime.is_trivial()) {
        EXPECT_NEAR(after.energy() / before.energy(), 1, 1e-13);
      }
    }
  }

  const std::unique_ptr<Gas> gas = make_model<Gas>("ideal gas", {}, {});
  const std::unique_ptr<dealii::Mapping<dim>> mapping;
  const std::unique_ptr<dealii::FiniteElement<dim>> element;
  dealii::DoFHandler<dim> dofs;
  Spacetime &spacetime;
  std::optional<library::Space<dim>> space;
  Solution solution, derivative;
};

template <int dim>
void refine_below(dealii::Triangulation<dim> &mesh, const double x, const double y)
{
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center()[0] < x && cell->center()[1] < y)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
}

/// A shell whose faces hang, and in 3D do not all have the standard orientation.
template <int dim>
void make_shell(dealii::Triangulation<dim> &mesh, const unsigned int refinements)
{
  Generator::hyper_shell(mesh, {}, 3, 6, 6);
  mesh.refine_global(refinements);
  refine_below(mesh, -0.1, 0.1);
}

/// The program corrects the energy in a stationary metric, which the library does not. So this
/// hides that a metric is.
class SeemsToChange : public Spacetime
{
public:
  explicit SeemsToChange(const Spacetime &metric) : metric(metric) {}

  std::vector<MetricWithDerivatives> evaluate(const double time,
                                              const std::vector<Point> &points) const override
  {
    return metric.evaluate(time, points);
  }

  Chart chart() const override { return metric.chart(); }
  bool is_stationary() const override { return false; }

private:
  const Spacetime &metric;
};

const Words smooth_flow{"Density=1 + 0.3 * sin(3 * x + 2 * y + z - t)",
                        "Velocity=0.2 * cos(2 * y); 0.1 * x - 0.4; 0.2 * sin(x + z)",
                        "Pressure=0.5 + 0.2 * cos(x - 3 * y + 2 * z)"};

std::unique_ptr<Spacetime> changing_metric()
{
  return make_model<Spacetime>(
      "expressions",
      {"Lapse=1 + 0.1 * sin(x + y + t)", "Shift=0.1 * cos(y); 0.05 * x; 0.1 * sin(t + x)",
       "Spatial metric=1 + 0.1 * x * (1 + t); 0.1 * sin(y); 0.05; 1.2 + 0.1 * cos(x + t); "
       "0.02 * y; 1 + 0.05 * x * y"},
      {2});
}

/// Takes three steps on [2, 3]^dim, with one refined corner and all kinds of boundary, both in the
/// library and in the program. Degree 0 is the first-order scheme. Returns the limited cells.
template <int dim>
unsigned long expect_agreement(Spacetime &spacetime, const unsigned int degree, const Words &data,
                               const NumericalFlux::Kind flux, const double dt)
{
  Forest<dim> mesh(MPI_COMM_WORLD);
  Generator::subdivided_hyper_cube(mesh, 2, 2, 3, true);
  mesh.refine_global(3 - dim);
  refine_below(mesh, 2.5, 2.5);

  Host<dim> host(mesh, degree, spacetime);
  const auto problem = make_model<Problem>("expressions", data, {dim, spacetime, *host.gas});
  host.interpolate(*problem);
  library::Boundaries boundaries{{0, {Boundary::reflecting}},
                                 {1, {Boundary::prescribed, &*problem}}};
  for (unsigned int id = 2; id < 2 * dim; ++id)
    boundaries[id] = {Boundary::outflow};

  const std::string directory =
      ::testing::TempDir() + "wform_library_" +
      std::to_string(dealii::Utilities::MPI::max(getpid(), MPI_COMM_WORLD));
  Words settings{"Dimension=" + std::to_string(dim),
                 "Mesh/box/Lower corner=2",
                 "Mesh/box/Upper corner=3",
                 "Mesh/box/Cells=" + std::to_string(dim == 2 ? 4 : 2),
                 "Mesh/Static level=x < 2.49 && y < 2.49 ? 1 : 0",
                 "Boundary/Default=outflow",
                 "Boundary/By id=0: reflecting, 1: prescribed",
                 degree == 0 ? "Scheme/Method=lax friedrichs"
                             : "Scheme/Degree=" + std::to_string(degree),
                 "Scheme/Flux=" + Words{"lax friedrichs", "hll", "hllc"}[static_cast<int>(flux)],
                 "Scheme/Traces=conserved",
                 "Scheme/Shock control=false",
                 "Time/Integrator=ssp rk3",
                 "Time/Step rule=proved",
                 "Time/Local steps=false",
                 "Problem/Model=expressions",
                 "Output/Fields=false",
                 "Output/Directory=" + directory};
  for (const std::string &setting : data)
    settings.push_back("Problem/expressions/" + setting);

  std::optional<LibraryDg<dim>> dg;
  std::optional<library::FirstOrderOperator<dim>> first_order;
  if (degree > 0)
    dg.emplace(*host.space, *host.gas, boundaries, flux);
  else
    first_order.emplace(*host.space, *host.gas, boundaries);

  unsigned long n_limited = 0;
  std::vector<Matter> expected;
  {
    EmbeddedFluid program({{}, settings}, spacetime);
    for (unsigned int n = 1; n <= 3; ++n) {
      const library::Steps steps = dg ? dg->apply(host.derivative, host.solution)
                                      : first_order->apply(host.derivative, host.solution);

      // At first order, the program's bound counts a change of sqrt(gamma) with the cell's own
      // flux.
      if (dg || spacetime.evaluate(0, {{2, 2, 2}})[0].derivatives[0].spatial == Matrix<double>{}) {
        EXPECT_NEAR(steps.proved / program.next_step(), 1, 1e-11);
      }
      EXPECT_GT(program.next_step(), 2 * dt);
      program.advance_to(n * dt);
      n_limited += dg ? host.step(*dg, dt) : host.step(*first_order, dt);
    }
    expected = program.matter();
  }
  host.nodes().communicator.on_root([&] { std::filesystem::remove_all(directory); });

  // The two may share out the cells differently, so each rank gets all of the library's nodes.
  std::vector<double> own;
  for (std::size_t node = 0; node < host.nodes().size(); ++node) {
    const Point &x = host.nodes().positions[node];
    const State<double> w = host.nodes().get(host.solution.begin(), node);
    own.insert(own.end(), {x[0], x[1], x[2], recover(*host.gas, w).density, w.energy()});
  }
  double error = 0;
  std::size_t n_matches = 0;
  for (const std::vector<double> &rows : dealii::Utilities::MPI::all_gather(MPI_COMM_WORLD, own))
    for (const double *row = rows.data(); row != rows.data() + rows.size(); row += 5)
      for (const Matter &matter : expected)
        if (const Point gap = difference(matter.position, {row[0], row[1], row[2]});
            dot(gap, gap) < 1e-20) {
          ++n_matches;
          error = std::max({error, std::abs(row[3] / matter.density - 1),
                            std::abs(row[4] / matter.tensor.energy - 1)});
        }
  EXPECT_EQ(n_matches, expected.size());
  EXPECT_EQ(host.nodes().communicator.sum(1. * n_matches), host.dofs.n_dofs() / n_components);
  EXPECT_LT(error, 1e-11);
  return n_limited;
}

TEST(Library, AgreesWithTheProgramInAChangingMetric)
{
  expect_agreement<2>(*changing_metric(), 3, smooth_flow, NumericalFlux::Kind::hllc, 1e-3);
  expect_agreement<2>(*changing_metric(), 0, smooth_flow, NumericalFlux::Kind::lax_friedrichs,
                      1e-2);
}

TEST(Library, AgreesWithTheProgramBesideASpinningHole)
{
  const auto hole = make_model<Spacetime>("kerr schild", {"Spin=0.9"}, {3});
  SeemsToChange metric(*hole);
  expect_agreement<3>(metric, 2, smooth_flow, NumericalFlux::Kind::hll, 4e-3);
  expect_agreement<3>(metric, 0, smooth_flow, NumericalFlux::Kind::lax_friedrichs, 1e-2);
}

TEST(Library, LimitsAsTheProgramDoes)
{
  const Words blast{"Pressure=(x - 2.5)^2 + (y - 2.4)^2 < 0.05 ? 100 : 0.1"};
  EXPECT_GT(expect_agreement<2>(*make_model<Spacetime>("minkowski", {}, {2}), 2, blast,
                                NumericalFlux::Kind::lax_friedrichs, 1e-3),
            0U);
}

// The derivative of a steady flow is the truncation error, which has the order of the degree.
TEST(Library, MichelFlowIsSteadyOnACurvedMeshWithHangingFaces)
{
  const auto hole = make_model<Spacetime>("kerr schild", {}, {3});
  std::vector<double> errors;
  for (const unsigned int refinements : {1, 2}) {
    Forest<3> mesh(MPI_COMM_WORLD);
    make_shell(mesh, refinements);
    Host<3> host(mesh, 2, *hole, 2);
    const auto michel = make_model<Problem>("michel", {}, {3, *hole, *host.gas});
    host.interpolate(*michel);
    LibraryDg<3>(*host.space, *host.gas, {{0, {Boundary::prescribed, &*michel}}})
        .apply(host.derivative, host.solution);
    errors.push_back(host.derivative.l1_norm() / host.solution.l1_norm());
  }
  EXPECT_GT(std::log2(errors[0] / errors[1]), 1.5);
}

template <int dim>
void expect_the_guarantee_on_a_shell(Spacetime &spacetime, const unsigned int degree)
{
  Forest<dim> mesh(MPI_COMM_WORLD);
  make_shell(mesh, 3 - dim);
  Host<dim> host(mesh, degree, spacetime, 2);
  host.randomize();
  LibraryDg<dim> dg(*host.space, *host.gas, {{0, {Boundary::reflecting}}},
                    NumericalFlux::Kind::hllc);
  host.expect_the_guarantee(dg);
}

TEST(Library, TheProvedStepKeepsRandomStatesAdmissible)
{
  for (const unsigned int degree : {1, 4})
    expect_the_guarantee_on_a_shell<2>(*make_model<Spacetime>("minkowski", {}, {2}), degree);
  expect_the_guarantee_on_a_shell<3>(*make_model<Spacetime>("kerr schild", {"Spin=0.5"}, {3}), 2);
}

// The traces of such gas lie within the rounding error of the nodes from the boundary of the cone.
TEST(Library, GasAtTheLimitOfDoublesStaysAdmissible)
{
  const auto flat = make_model<Spacetime>("minkowski", {}, {2});
  Forest<2> mesh(MPI_COMM_WORLD);
  make_shell(mesh, 2);
  Host<2> host(mesh, 3, *flat, 2);
  const std::string density = "10^(3 * sin(50 * x * y))";
  host.interpolate(*make_model<Problem>(
      "expressions", {"Density=" + density, "Velocity=0.3; 0.4; 0", "Pressure=3e-15 * " + density},
      {2, *flat, *host.gas}));
  LibraryDg<2> dg(*host.space, *host.gas, {{0, {Boundary::reflecting}}});
  host.expect_the_guarantee(dg);
}

TEST(Library, GasAtRestStaysSoBesideAnAxis)
{
  const auto flat = make_model<Spacetime>("minkowski spherical", {}, {2});
  Forest<2> mesh(MPI_COMM_WORLD);
  Generator::subdivided_hyper_rectangle(mesh, {4, 2}, {0., 0.}, {1., pi}, true);
  refine_below(mesh, 0.5, 2);
  Host<2> host(mesh, 2, *flat);
  host.interpolate(*make_model<Problem>("expressions", {}, {2, *flat, *host.gas}));
  const Solution start = host.solution;

  // Rounding errors would grow if the step were not stable.
  LibraryDg<2> dg(*host.space, *host.gas, {{1, {Boundary::reflecting}}});
  const double dt = dg.apply(host.derivative, host.solution).stable;
  for (unsigned int n = 0; n < 100; ++n)
    host.step(dg, dt);
  host.solution -= start;
  EXPECT_LT(host.solution.linfty_norm(), 1e-12);
}

TEST(Library, TheWidthOfSimdChangesNothing)
{
  const auto metric = changing_metric();
  Forest<2> mesh(MPI_COMM_WORLD);
  Generator::hyper_shell(mesh, {}, 1, 2, 6);
  mesh.refine_global(1);
  refine_below(mesh, 0, 0);
  Host<2> host(mesh, 2, *metric, 2);
  host.interpolate(*make_model<Problem>("expressions", smooth_flow, {2, *metric, *host.gas}));

  const library::Boundaries open{{0, {Boundary::outflow}}};
  const library::Steps steps =
      LibraryDg<2>(*host.space, *host.gas, open).apply(host.derivative, host.solution);
  Solution wide = host.solution;
  const library::Steps wide_steps =
      apply_at_full_width(*host.space, *host.gas, open, wide, host.solution);
  wide -= host.derivative;
  EXPECT_LT(wide.linfty_norm(), 1e-11 * host.derivative.linfty_norm());
  EXPECT_NEAR(wide_steps.stable / steps.stable, 1, 1e-12);
  EXPECT_NEAR(wide_steps.proved / steps.proved, 1, 1e-12);
}

template <int dim>
void expect_the_guarantee_on_simplices(Spacetime &spacetime)
{
  dealii::Triangulation<dim> mesh;
  Generator::subdivided_hyper_cube_with_simplices(mesh, 3, 2, 3);
  Host<dim> host(mesh, dealii::FESystem<dim>(dealii::FE_SimplexDGP<dim>(0), n_components),
                 dealii::MappingFE<dim>(dealii::FE_SimplexP<dim>(1)), spacetime);
  library::FirstOrderOperator<dim> terms(*host.space, *host.gas, {{0, {Boundary::reflecting}}});
  if (spacetime.is_trivial()) {
    host.interpolate(*make_model<Problem>("expressions", {}, {dim, spacetime, *host.gas}));
    EXPECT_NEAR(host.space->totals(host.solution).mass(), 1, 1e-13);
    terms.apply(host.derivative, host.solution);
    EXPECT_LT(host.derivative.linfty_norm(), 1e-12);
  }
  host.randomize();
  host.expect_the_guarantee(terms);
}

TEST(Library, TheFirstOrderSchemeKeepsItsGuaranteeOnSimplices)
{
  expect_the_guarantee_on_simplices<2>(*make_model<Spacetime>("minkowski", {}, {2}));
  expect_the_guarantee_on_simplices<3>(*make_model<Spacetime>("minkowski", {}, {3}));
  expect_the_guarantee_on_simplices<3>(*make_model<Spacetime>("kerr schild", {}, {3}));
}

TEST(Library, HangingFacesOnAPeriodicBoundaryAreNotLost)
{
  const auto flat = make_model<Spacetime>("minkowski", {}, {2});
  const library::Boundaries walls{{2, {Boundary::reflecting}}, {3, {Boundary::reflecting}}};
  Forest<2> mesh(MPI_COMM_WORLD);
  Generator::subdivided_hyper_cube(mesh, 4, 0, 1, true);
  std::vector<dealii::GridTools::PeriodicFacePair<dealii::Triangulation<2>::cell_iterator>> pairs;
  dealii::GridTools::collect_periodic_faces(static_cast<dealii::Triangulation<2> &>(mesh), 0, 1, 0,
                                            pairs);
  mesh.add_periodicity(pairs);

  const auto dg_keeps_mass = [&] {
    Host<2> host(mesh, 1, *flat);
    host.randomize();
    LibraryDg<2> dg(*host.space, *host.gas, walls);
    host.expect_the_guarantee(dg);
  };
  dg_keeps_mass();

  // MatrixFree lists such a face only if it lies between two ranks. Then mass must be conserved.
  refine_below(mesh, 0.25, 0.5);
  const std::string refusal = input_error_of(dg_keeps_mass);
  EXPECT_TRUE(refusal == "no error" || refusal.find("periodic boundary") != std::string::npos);

  Host<2> host(mesh, 0, *flat);
  host.randomize();
  library::FirstOrderOperator<2> first_order(*host.space, *host.gas, walls);
  host.expect_the_guarantee(first_order);
}

/// Refines the cells on the right, and coarsens the finer ones on the left.
template <int dim>
void adapt(dealii::Triangulation<dim> &mesh, Host<dim> &host)
{
  const int finest = mesh.n_global_levels() - 1;
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned() && cell->level() == finest)
      cell->set_coarsen_flag();
    else if (cell->is_locally_owned() && cell->center()[0] > 1)
      cell->set_refine_flag();
  library::Transfer<dim> transfer(*host.space, host.solution);
  mesh.execute_coarsening_and_refinement();
  host.set_up();
  transfer.interpolate(*host.space, host.solution);
}

TEST(Library, ATransferKeepsTheTotalsAndIsAdmissible)
{
  const auto hole = make_model<Spacetime>("kerr schild", {"Spin=0.5"}, {3});
  for (const unsigned int degree : {0, 2}) {
    Forest<3> forest(MPI_COMM_WORLD);
    dealii::Triangulation<3> serial;
    for (dealii::Triangulation<3> *const mesh :
         {&serial, &static_cast<decltype(serial) &>(forest)}) {
      make_shell(*mesh, 0);
      Host<3> host(*mesh, degree, *hole, 2);
      host.randomize();
      const State<double> before = host.space->totals(host.solution);
      adapt(*mesh, host);
      const State<double> change = host.space->totals(host.solution) - before;
      for (unsigned int c = 0; c < n_components; ++c)
        EXPECT_LT(std::abs(change[c]), 1e-13 * typical_sizes(before)[c]);
      for (std::size_t node = 0; node < host.nodes().size(); ++node)
        ASSERT_TRUE(is_admissible(host.nodes().get(host.solution.begin(), node)));
    }
  }
}

TEST(Library, ATransferKeepsAPolynomial)
{
  const auto flat = make_model<Spacetime>("minkowski", {}, {2});
  Forest<2> mesh(MPI_COMM_WORLD);
  Generator::subdivided_hyper_cube(mesh, 4, 0, 2);
  refine_below(mesh, 1, 1);
  Host<2> host(mesh, 2, *flat);
  const auto problem =
      make_model<Problem>("expressions", {"Density=1 + x * x * y + y * y"}, {2, *flat, *host.gas});
  host.interpolate(*problem);
  adapt(mesh, host);
  EXPECT_EQ(mesh.n_global_active_cells(), 8U + 32U);
  Solution error = host.solution;
  host.interpolate(*problem);
  error -= host.solution;
  EXPECT_LT(error.linfty_norm(), 1e-11);
}

TEST(Library, NamesWhatIsWrong)
{
  const auto expect_refusal = [](const std::string &cause, const std::function<void()> &action) {
    const std::string message = input_error_of(action);
    EXPECT_NE(message.find(cause), std::string::npos) << message;
  };
  const auto flat = make_model<Spacetime>("minkowski", {}, {2});
  Forest<2> mesh(MPI_COMM_WORLD);
  Generator::subdivided_hyper_cube(mesh, 3);
  Host<2> host(mesh, 1, *flat);
  const library::Space<2> &space = *host.space;

  expect_refusal("'ideal gas'", [] { make_model<Gas>("ideal", {"Adiabatic index=2"}, {}); });
  expect_refusal("make_element()", [&] {
    Host<2>(mesh, dealii::FESystem<2>(dealii::FE_DGQ<2>(2), n_components), *host.mapping, *flat);
  });
  expect_refusal("boundary 0 has no condition", [&] { LibraryDg<2>(space, *host.gas, {}); });
  expect_refusal("no data", [&] { LibraryDg<2>(space, *host.gas, {{0, {Boundary::prescribed}}}); });
  expect_refusal("degree 0", [&] { library::FirstOrderOperator<2>(space, *host.gas, {}); });
  expect_refusal("additional_data()", [&] {
    dealii::MatrixFree<2> bare;
    bare.reinit(*host.mapping, host.dofs, dealii::AffineConstraints<double>(), dealii::QGauss<1>(2),
                dealii::MatrixFree<2>::AdditionalData());
    library::Operator<2>(bare, space, *host.gas, {});
  });

  const auto sphere = make_model<Spacetime>("minkowski spherical", {}, {2});
  Forest<2> too_wide(MPI_COMM_WORLD);
  Generator::hyper_cube(too_wide, 1, 4);
  expect_refusal("theta outside", [&] { Host<2>(too_wide, 1, *sphere); });
  expect_refusal("the mapping of the Space", [&] {
    Forest<2> ring(MPI_COMM_WORLD);
    Generator::hyper_shell(ring, {}, 1, 2);
    const Host<2> curved(ring, 1, *flat, 2);
    dealii::MatrixFree<2> straight;
    straight.reinit(*host.mapping, curved.dofs, dealii::AffineConstraints<double>(),
                    dealii::QGauss<1>(2), library::Operator<2>::additional_data());
    library::Operator<2>(straight, *curved.space, *host.gas, {});
  });

  // A vacuum is not admissible.
  EXPECT_EQ(library::limit(space, host.solution).failed_cells, 9U);
  LibraryDg<2> dg(space, *host.gas, {{0, {Boundary::outflow}}});
  EXPECT_THROW(dg.apply(host.derivative, host.solution), RunError);

  const auto hole = make_model<Spacetime>("kerr schild", {}, {3});
  Forest<3> cube(MPI_COMM_WORLD);
  Generator::hyper_cube(cube, -1, 2);
  expect_refusal("reaches a singularity of the metric", [&] { Host<3>(cube, 1, *hole); });

  library::Transfer<2> transfer(space, host.solution);
  const library::Space<2> later(*host.mapping, host.dofs, *flat, 1);
  expect_refusal("the time of the old one", [&] { transfer.interpolate(later, host.solution); });
}
} // namespace
} // namespace wform::test
