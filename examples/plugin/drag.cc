// A source: friction against the Eulerian observers, which heats the gas by the work that it does.

#include <wform/plugin.h>

#include <cmath>

namespace
{
using namespace wform;

class Drag : public Source
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> time =
        section.declare<double>("Stopping time", "1", "That of slow, cold gas.");
  };

  Drag(const Settings &settings, const Context &context) : rate(1 / settings.time.positive())
  {
    if (!context.spacetime.is_trivial())
      settings.time.reject("this example takes the speed as in 'minkowski'");
  }

  void evaluate(const std::vector<Sample> &samples, std::vector<Terms> &terms) const override
  {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const Fluid &fluid = samples[i].fluid;
      for (unsigned int d = 0; d < 3; ++d)
        terms[i].force[d] = -rate * fluid.density * fluid.velocity[d];
      // The observers see the Lorentz factor times the heating, so the energy stays as it is.
      terms[i].heating =
          -dot(terms[i].force, fluid.velocity) * std::sqrt(1 - dot(fluid.velocity, fluid.velocity));
    }
  }

  bool depends_on_time() const override { return false; }

private:
  double rate;
};

const Registration<Source, Drag> drag_plugin("drag", "Friction that conserves the energy.");
} // namespace
