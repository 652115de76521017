// A spacetime: uniform gravity, which is flat space as accelerated observers see it.

#include <wform/plugin.h>

namespace
{
using namespace wform;

/// ds^2 = -(1 + g x)^2 dt^2 + dx^2 + dy^2 + dz^2
class Rindler : public AnalyticSpacetime
{
public:
  struct Settings
  {
    Section section;
    Parameter<double> gravity =
        section.declare<double>("Gravity", "1", "The acceleration of free fall at x = 0.");
  };

  Rindler(const Settings &settings, const Context &) : gravity(settings.gravity.positive()) {}

  Chart chart() const override { return Chart::cartesian; }

  std::optional<std::string> singularity_in(const Box &box) const override
  {
    if (1 + gravity * box.lower[0] > 0)
      return {};
    return "the horizon at x = -1 / Gravity";
  }

private:
  Metric<Dual> metric(const Dual &, const Vector<Dual> &x) const override
  {
    const Dual one = 1.;
    return diagonal_metric(1. + gravity * x[0], {one, one, one});
  }

  double gravity;
};

const Registration<Spacetime, Rindler>
    rindler_plugin("rindler", "Uniform gravity towards -x, with the lapse 1 + g x.");
} // namespace
