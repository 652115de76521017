#include <wform/problems/problem.h>

namespace wform
{
namespace
{
class Riemann : public Problem
{
public:
  struct Settings
  {
    Section section;
    Parameter<std::vector<double>> left = section.declare<std::vector<double>>(
        "Left state", "1, 0, 0, 0, 1", "rho, vx, vy, vz and p below the jump.");
    Parameter<std::vector<double>> right = section.declare<std::vector<double>>(
        "Right state", "0.125, 0, 0, 0, 0.1", "rho, vx, vy, vz and p above the jump.");
    Parameter<double> position =
        section.declare<double>("Position", "0.5", "The first coordinate of the jump.");
  };

  Riemann(const Settings &settings, const Context &)
      : settings(settings), left(read(settings.left)), right(read(settings.right)),
        position(settings.position())
  {}

  Fluid fluid(const Point &x, double) const override { return x[0] < position ? left : right; }

  std::string parameter_for(Quantity, const Point &x) const override
  {
    return (x[0] < position ? settings.left : settings.right).path();
  }

private:
  static Fluid read(const Parameter<std::vector<double>> &parameter)
  {
    const std::vector<double> values = parameter(n_components);
    return {values[0], {values[1], values[2], values[3]}, values[4]};
  }

  Settings settings;
  Fluid left;
  Fluid right;
  double position;
};

const Registration<Problem, Riemann> riemann_plugin("riemann", "Two uniform states with one jump.");
} // namespace
} // namespace wform
