#include <wform/base/text.h>
#include <wform/problems/self_consistent_field.h>
#include <wform/problems/star_structure.h>

#include <cmath>

namespace wform
{
namespace
{
class RotatingStar : public StarStructure
{
public:
  RotatingStar(std::shared_ptr<const ColdCurve> curve, RotatingField field)
      : curve(std::move(curve)), field(std::move(field))
  {}

  Values at(const double r, const double cos_theta) const override
  {
    const double x = r / field.equatorial_radius;
    const RotatingField::Local metric = field.at(x, cos_theta);
    const double from_axis = x * std::sqrt(std::max(1 - cos_theta * cos_theta, 0.));
    const ColdCurve::Matter matter =
        curve->at_log_enthalpy(x < 1 ? field.log_enthalpy(metric, from_axis) : 0);
    return {matter.density, matter.pressure, 1 + metric.psi_excess, metric.log_lapse(),
            metric.drag / field.equatorial_radius};
  }

  double equatorial_radius() const override { return field.equatorial_radius; }
  double angular_velocity() const override
  {
    return field.angular_velocity / field.equatorial_radius;
  }
  double mass() const override { return 2 * field.psi_excess.charge() * field.equatorial_radius; }

private:
  std::shared_ptr<const ColdCurve> curve;
  RotatingField field;
};

/// Looks for the least ratio that has a star, by bisection among the hundredths.
std::string why_no_star(const ColdCurve &curve, const double central_density,
                        const double axis_ratio, NoStar cause)
{
  auto without = static_cast<int>(100 * axis_ratio);
  int with = 100;
  while (with - without > 1) {
    const int middle = (with + without) / 2;
    const auto result = self_consistent_field(curve, central_density, middle / 100.);
    if (const NoStar *const failure = std::get_if<NoStar>(&result)) {
      without = middle;
      cause = *failure;
    } else
      with = middle;
  }
  return (cause == NoStar::sheds_mass
              ? "a star of this gas and central density would shed mass at its equator"
              : "the search for the star does not converge, as it is too compact or too soft") +
         (with < 100 ? "; the least ratio that has a star is about " + to_text(with / 100.) : "");
}
} // namespace

std::unique_ptr<StarStructure> make_rotating_star(std::shared_ptr<const ColdCurve> curve,
                                                  const double central_density,
                                                  const double axis_ratio)
{
  auto result = self_consistent_field(*curve, central_density, axis_ratio);
  if (const NoStar *const cause = std::get_if<NoStar>(&result))
    throw InputError(why_no_star(*curve, central_density, axis_ratio, *cause));
  return std::make_unique<RotatingStar>(std::move(curve),
                                        std::get<RotatingField>(std::move(result)));
}
} // namespace wform
