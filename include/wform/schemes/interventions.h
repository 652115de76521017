#pragma once

#include <array>
#include <utility>

namespace wform
{
/// How much a run has changed its states by other means than the equations. The table in
/// doc/conservation.md explains each of them.
struct Interventions
{
  void add(const Interventions &other);

  /// The numbers of states.
  double rounding_repairs = 0;
  double loans = 0;
  double loans_repaid_from_motion = 0;
  double cooling_stops = 0;
  double first_order_sources = 0;

  /// The number of cells that have set gas aside, summed over the steps.
  double reserved_cells = 0;

  /// The sums of the magnitudes of what cells have been given or have lost.
  double energy_correction = 0;
  double angular_momentum_correction = 0;
};

/// Their names in the summary and in checkpoints.
constexpr std::array<std::pair<const char *, double Interventions::*>, 8> named_interventions{
    {{"rounding_repairs", &Interventions::rounding_repairs},
     {"loans", &Interventions::loans},
     {"loans_repaid_from_motion", &Interventions::loans_repaid_from_motion},
     {"cooling_stops", &Interventions::cooling_stops},
     {"first_order_sources", &Interventions::first_order_sources},
     {"reserved_cells", &Interventions::reserved_cells},
     {"energy_correction", &Interventions::energy_correction},
     {"angular_momentum_correction", &Interventions::angular_momentum_correction}}};

inline void Interventions::add(const Interventions &other)
{
  for (const auto &[name, member] : named_interventions)
    this->*member += other.*member;
}
} // namespace wform
