#pragma once

#include <wform/equation/equation.h>
#include <wform/mesh/mesh.h>
#include <wform/physics/constraint.h>
#include <wform/schemes/cell_record.h>
#include <wform/schemes/local_steps.h>

#include <functional>

namespace wform
{
/// The models of a run. They outlive the scheme.
struct Physics
{
  const Spacetime &spacetime; ///< The metric.
  const Gas &gas;             ///< The equation of state.
  const Problem &problem;     ///< The initial and boundary data.
  Equation &equation;         ///< The components, and their bounds.
};

/// What leaves through a boundary in unit time.
struct BoundaryFlux
{
  void add(const double factor, const BoundaryFlux &other)
  {
    for (double BoundaryFlux::*const member : members())
      this->*member += factor * other.*member;
  }

  /// The sum over all ranks.
  BoundaryFlux reduced(const Communicator &communicator) const
  {
    std::vector<double> sums;
    for (double BoundaryFlux::*const member : members())
      sums.push_back(this->*member);
    sums = communicator.sum(sums);
    BoundaryFlux all;
    for (std::size_t k = 0; k < sums.size(); ++k)
      all.*members()[k] = sums[k];
    return all;
  }

  /// Notes charges that a Constraint has added to the lanes that are `owned`.
  void add_by_constraint(const Simd &owned, const Charges<Simd> &charges)
  {
    divergence_energy -= sum_of_lanes(owned * charges.energy_at_infinity());
    divergence_angular_momentum -= sum_of_lanes(owned * charges.angular_momentum());
  }

  void add(const double other_mass, const Charges<double> &charges)
  {
    add(1, {other_mass, charges.energy_at_infinity(), charges.angular_momentum()});
  }

  double mass = 0;

  /// The energy at infinity, rest mass included.
  double energy = 0;

  double angular_momentum = 0;

  /// The integral of the magnitude of the normal field.
  double magnetic = 0;

  /// The charges that leave through the monopoles of the discrete field.
  double divergence_energy = 0;
  double divergence_angular_momentum = 0;

  static constexpr std::array<double BoundaryFlux::*, 6> members()
  {
    return {&BoundaryFlux::mass,
            &BoundaryFlux::energy,
            &BoundaryFlux::angular_momentum,
            &BoundaryFlux::magnetic,
            &BoundaryFlux::divergence_energy,
            &BoundaryFlux::divergence_angular_momentum};
  }
};

/// What a scheme knows, on this rank, once it has the fluxes of a state.
struct Rates
{
  /// The inverse of the step that the scheme allows with SSP-RK3.
  double inverse_step = 0;

  /// For each of the mesh's boundary ids, in order.
  std::vector<BoundaryFlux> boundary_fluxes;

  /// The inverse step without the bound that the source sets on it for the sake of the heat.
  double inverse_step_of_waves = 0;
};

/// Sums and extremes over this rank's cells.
struct Measurement
{
  /// Adds the integral of W over a cell.
  template <class Integral>
  void add(const Integral &integral)
  {
    for (unsigned int c = 0; c < n_components; ++c)
      total[c] += integral[c];
  }

  /// The same for the cells in the first `n` lanes.
  void add(const State<Simd> &integrals, const unsigned int n)
  {
    for (unsigned int lane = 0; lane < n; ++lane)
      add(get_lane(integrals, lane));
  }

  /// Takes in the field of a cell.
  void add_field(const FieldMeasures<double> &cell)
  {
    const double largest = std::max(field[field.magnetization], cell[field.magnetization]);
    field = field + cell;
    field[field.magnetization] = largest;
  }

  FieldMeasures<double> field = FieldMeasures<double>::zero();

  /// The integrals of the mass, momentum and energy, with digits to spare for a long sum.
  std::array<long double, n_components> total{};

  Extremes extremes;
  std::size_t limited_cells = 0;
  std::size_t troubled_cells = 0;
};

/// The solution at some points of a cell.
struct CellValues
{
  std::vector<Point> positions;      ///< In the coordinates of the run.
  std::vector<State<double>> states; ///< Those of the gas alone, one for each position.

  /// For the scheme's own points: the share of coordinate volume.
  std::vector<double> weights;

  /// Whether a positivity-preserving limiter has acted in the cell.
  bool limited = false;

  /// The share of the update that shock control supplies.
  double shock_control = 0;

  /// By position: the scalars of the Equation, which begin with the tracers. Empty if it has none.
  std::vector<std::vector<double>> scalars = {};

  /// By position: the magnetic field in the tetrad. Empty if the run has none.
  std::vector<Point> magnetic_fields = {};

  /// For the calls of the gas that take one state.
  double composition(const std::size_t i) const
  {
    return scalars.empty() ? default_composition : scalars[i][0];
  }
};

/// Appends point `i` to the values, once System::split_off_gas() has been called for it.
void append_point(CellValues &values, const Equation &equation, Rows<double> points, std::size_t i);

/// The first of `points`, at all of the positions.
CellValues constant_values(std::vector<Point> positions, Rows<double> points,
                           const Equation &equation);

/// Gives the values their Equation::true_state().
inline const CellValues &make_true(CellValues &values, const Equation &equation)
{
  for (std::size_t i = 0; equation.cold_entropy() != nullptr && i < values.states.size(); ++i)
    values.states[i] = equation.true_state(values.states[i], values.scalars[i]);
  return values;
}

/// A SIMD value of cells, with what their charges need.
struct ChargedBatch
{
  ChargedPoints points; ///< Their rows are those of the Equation.

  /// By lane. A spare lane has `no_cell`, or repeats a cell and must then be treated as that is.
  std::array<unsigned int, n_lanes> cells;

  Simd owned; ///< 0 in the spare lanes, and 1 in the others.

  /// In a metric that changes: what has come in through the faces since the current register.
  Charges<Simd> inflow;
};

/// A spatial discretization, which keeps the solution in numbered registers.
///
/// A stage is a call of prepare() and then one of advance(), on all ranks. Neither throws, and both
/// leave admissible data behind even if they fail, so the ranks may compare notes after a step.
class Scheme
{
public:
  /// Is called for each owned cell.
  using CellVisitor = std::function<void(unsigned int cell, const CellValues &)>;

  /// The equation must outlive it.
  explicit Scheme(const Equation &equation) : solved(equation) {}
  virtual ~Scheme() = default;

  /// The polynomial degree in a cell; 0 for one state.
  virtual unsigned int degree() const = 0;
  virtual std::size_t points_per_cell() const = 0;

  /// Equation::width()
  unsigned int width() const { return solved.width(); }

  /// Room for what get_cell() gives.
  CellRecords make_records(const std::size_t n_cells = 1) const
  {
    return {n_cells, points_per_cell(), solved};
  }

  virtual void set_register_count(unsigned int n) = 0;
  virtual void swap_registers(Register a, Register b) = 0;

  /// Sets the current register from the problem, without communication. Throws an InputError for
  /// unphysical data.
  virtual void set_initial_data(StepReport &report) = 0;

  /// Evaluates a metric that is not stationary anew. All registers keep their W, so their values
  /// change with sqrt(gamma). If the metric is not valid, all ranks throw an InputError, and only
  /// another call can make the scheme usable again.
  virtual void set_time(double time, StepReport &report) = 0;

  /// Limits a register in place and computes its fluxes. Only a call for the current register
  /// gives the boundary fluxes and, outside a cycle of local steps, the inverse step.
  virtual Rates prepare(Register source, double time, StepReport &report) = 0;

  /// The stage's source must be the register that was just prepared. Returns what leaves through
  /// this rank's boundary faces in unit time, which a flux limiter settles only here.
  virtual BoundaryFlux advance(const Stage &stage, StepReport &report) = 0;

  /// target = base + the sum of weight (source - base), which must be a convex combination.
  virtual void combine(Register target, Register base, const std::vector<Term> &terms,
                       StepReport &report) = 0;

  /// The solution in one cell. Setting it takes the values and the limiter's flag.
  virtual void get_cell(unsigned int cell, const CellRecord &record, Register from = current) = 0;
  virtual void set_cell(unsigned int cell, const CellRecord &record, Register to = current) = 0;

  virtual Measurement measure() = 0;

  /// Returns whether it has changed the states, which must stay admissible.
  using BatchVisitor = std::function<bool(const ChargedBatch &)>;

  /// Visits all cells of a register, in a spacetime that is not trivial. The batches and their
  /// order stay the same until the groups of local steps change.
  virtual void visit_batches(Register which, const BatchVisitor &visit) = 0;

  /// By owned cell: the speed of the fastest wave of its mean state toward each face, or 0 if all
  /// run away from it. A scheme need not tell.
  virtual std::optional<std::vector<ByFace>> outward_speeds() { return {}; }

  /// Null if all cells must take the same step.
  virtual LocalSteps *local_steps() { return nullptr; }

  /// The gas of the current solution, made admissible, at the given reference coordinates of a
  /// cell.
  virtual State<double> state_at(unsigned int cell, const Point &reference) = 0;

  /// The same for the magnetic field, in the tetrad.
  virtual Point field_at(unsigned int /*cell*/, const Point & /*reference*/) { return {}; }

  /// Visits the current solution at the scheme's own points.
  virtual void visit_points(const CellVisitor &visit) = 0;

  /// Visits the current solution, made admissible, at degree + 1 evenly spaced points along each
  /// edge, with the first direction running fastest. At degree 0, it does so at Mesh::corners().
  virtual void visit_field(const CellVisitor &visit) = 0;

private:
  const Equation &solved;
};
} // namespace wform
