// An indicator: refines the sonic surface of a flow, as the Eulerian observer sees it.

#include <wform/plugin.h>

#include <cmath>

namespace
{
using namespace wform;

class Transonic : public Indicator
{
public:
  struct Settings
  {
    Section section;
    Parameter<unsigned int> level =
        section.declare<unsigned int>("Level", "2", "The level of the transonic cells.");
    Parameter<double> width = section.declare<double>(
        "Width", "0.05", "How far from 1 the Mach number of a transonic point may be.");
  };

  Transonic(const Settings &settings, const Context &)
      : level(static_cast<int>(settings.level())), width(settings.width.positive())
  {}

  std::vector<int> wanted_levels(const Discretization &discretization, double) const override
  {
    const Gas &gas = discretization.physics().gas;
    std::vector<int> levels(discretization.mesh().n_owned_cells());
    discretization.scheme().visit_points([&](const unsigned int cell, const CellValues &values) {
      for (const Primitive<double> &u : recover_cell(gas, values)) {
        const double sound_squared =
            sound_speed_squared(gas.enthalpy(u.density, u.pressure), u.pressure / u.density);
        if (std::abs(std::sqrt(dot(u.velocity, u.velocity) / sound_squared) - 1) < width)
          levels[cell] = level;
      }
    });
    return levels;
  }

private:
  int level;
  double width;
};

const Registration<Indicator, Transonic>
    transonic_plugin("transonic", "Refines where the gas moves at about the speed of sound.");
} // namespace
