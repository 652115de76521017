#pragma once

#include <wform/equation/equation.h>

namespace wform
{
/// Solves dW/dt = alpha (0, Lambda u + f) point by point, for any stiffness.
///
/// The unknowns are m and the heat C = E^2 - D^2 - m^2, which is positive exactly in the admissible
/// set. A force hardly changes C, so cold gas can be pushed without cancellation. Only C is stiff.
/// The method is the exponential Runge-Kutta method of order three of Cox and Matthews 2002, with
/// dC'/dC as its linear part and substeps that follow an error estimate. A linear relaxation is
/// exact in one substep. Cooling ends where the heat is too small for doubles to hold.
class SourceSolver
{
public:
  /// A point, whose metric and scalars stay as they are.
  struct Site
  {
    Point position;
    const Frame *frame;
    const double *scalars;
    State<double> state;
  };

  /// Over all sites of a call.
  struct Outcome
  {
    /// The inverse of the shortest time in which the heat or the speed changes by its own size.
    double fastest_rate = 0;

    /// Whether the waves at some site may have become much faster.
    bool speeds_up = false;

    /// False if some site has run out of substeps. Its state is admissible all the same.
    bool has_arrived = true;

    /// The sites that needed repair_rounding(), and those whose cooling has run out of heat.
    std::size_t rounding_repairs = 0;
    std::size_t cooling_stops = 0;
  };

  SourceSolver(const Equation &equation, const Source &source, const Gas &gas);

  /// Throws an InputError if the source is not finite at a state of the solution.
  Outcome advance(std::vector<Site> &sites, double time, double duration);

  /// The source at a site, and the Outcome::fastest_rate of that site alone.
  struct Tendency
  {
    State<double> rate;
    double fastest_rate;
  };

  /// For a step of the given duration. Throws likewise.
  std::vector<Tendency> tendencies(std::vector<Site> &sites, double time, double duration);

private:
  /// A change of C and m, in units of the site's energy.
  struct Change
  {
    double heat = 0;
    Point momentum{};
  };

  /// dC/dt, and dm = force dt + drag dC.
  struct Slope
  {
    double heat;
    Point force;
    Point drag;
  };

  /// A site on its way.
  struct Track
  {
    Site *site;

    /// The first state over its energy, its C, and the least change of that.
    State<double> unit;
    double first_heat;
    double least_change;

    /// How far it has come, and the length of the next substep.
    Change done;
    double elapsed;
    double length;

    /// Gas that sits on a jump of the heating from one sign to the other would chatter for ever.
    unsigned int reversals;

    /// The trial state to evaluate, and its time from the start of the substep.
    Change trial;
    double delay;

    /// Of the present substep: dC'/dC, and the changes and slopes at its start, middle and end.
    double stiffness;
    std::array<Change, 3> stages;
    std::array<Slope, 3> slopes;

    double heat() const { return first_heat + done.heat; }
    double fastest_rate() const;
    bool is_stuck() const { return reversals >= 4; }

    /// Cuts off a further change of C where the heat runs out.
    double possible(const double change) const
    {
      return std::max(change, least_change - done.heat);
    }

    /// Rounding may have left it without its margin, after a large kick.
    State<double> state_after(const Change &further) const;
  };

  /// Evaluates the trial states, and hands each slope to `take(track, slope)`.
  template <class Take>
  void evaluate(const std::vector<Track *> &some, double time, const Take &take);

  /// Sets a track on its way for each site, with a first substep of that length.
  std::vector<Track *> start(std::vector<Site> &sites, double length);

  /// Sets the first slope and the stiffness of a substep.
  void begin_substep(const std::vector<Track *> &active, double time);

  void find_stiffness(const std::vector<Track *> &active, double time);
  void run_stages(const std::vector<Track *> &active, double time);

  /// Accepts or rejects a substep, and sets the length of the next.
  static void conclude(Track &track, double duration, double longest);

  [[noreturn]] void refuse(std::size_t sample) const;

  const Source &source;
  const Gas &gas;
  unsigned int width;
  std::vector<Track> tracks;
  std::vector<Simd> states;
  std::vector<Primitive<Simd>> primitives;
  std::vector<Source::Sample> samples;
  std::vector<Source::Terms> terms;
};
} // namespace wform
