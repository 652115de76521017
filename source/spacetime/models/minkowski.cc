#include <wform/spacetime/analytic_spacetime.h>

namespace wform
{
namespace
{
template <Chart coordinates>
class Minkowski : public AnalyticSpacetime
{
public:
  using Settings = NoSettings;

  Minkowski(const Settings &, const Context &) {}

  Chart chart() const override { return coordinates; }
  Symmetries symmetries() const override { return {{}, true}; }
  bool is_trivial() const override { return coordinates == Chart::cartesian; }

private:
  Metric<Dual> metric(const Dual &, const Vector<Dual> &x) const override
  {
    const Dual one = 1.;
    const Dual r_squared = x[0] * x[0];
    if constexpr (coordinates == Chart::cylindrical)
      return diagonal_metric(one, {one, one, r_squared});
    if constexpr (coordinates == Chart::spherical)
      return diagonal_metric(one, {one, r_squared, r_squared * sin(x[1]) * sin(x[1])});
    return diagonal_metric(one, {one, one, one});
  }
};

const Registration<Spacetime, Minkowski<Chart::cartesian>>
    minkowski_plugin("minkowski", "Flat space in (x, y, z).");
const Registration<Spacetime, Minkowski<Chart::cylindrical>>
    minkowski_cylindrical_plugin("minkowski cylindrical", "Flat space in (r, z, phi).");
const Registration<Spacetime, Minkowski<Chart::spherical>>
    minkowski_spherical_plugin("minkowski spherical", "Flat space in (r, theta, phi).");
} // namespace
} // namespace wform
