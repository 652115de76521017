#include <wform/problems/star_structure.h>

#include <boost/math/interpolators/cubic_hermite.hpp>
#include <boost/math/quadrature/gauss.hpp>

#include <cmath>

namespace wform
{
namespace
{
/// A TovStar, with its areal radius R = psi^2 r.
class StaticStar : public StarStructure
{
public:
  explicit StaticStar(TovStar tov)
      : star(std::move(tov)),
        radius((star.radius() - star.mass() +
                std::sqrt(star.radius() * (star.radius() - 2 * star.mass()))) /
               2)
  {
    // From dr / r = dR / (R s), with s^2 = 1 - 2 m / R: the slope of log psi by R^2.
    const auto slope = [&](const double areal) {
      const double compactness = star.at(areal).compactness;
      const double s = std::sqrt(1 - 2 * compactness);
      return -compactness / (2 * areal * areal * s * (1 + s));
    };

    // The spline's error falls with the fourth power of this. The nodes crowd at the center, where
    // a soft star has most of its mass.
    constexpr unsigned int n_intervals = 2000;
    const auto node = [&](const double i) { return star.radius() * std::pow(i / n_intervals, 2); };

    std::vector<double> squares(n_intervals + 1);
    std::vector<double> values(n_intervals + 1);
    std::vector<double> slopes(n_intervals + 1);
    values.back() = std::log1p(star.mass() / (2 * radius));
    for (unsigned int i = n_intervals; i > 0; --i) {
      const double areal = node(i);
      const double psi4 = std::exp(4 * values[i]);
      squares[i] = areal * areal / psi4;
      slopes[i] = slope(areal) * psi4 * std::sqrt(1 - 2 * star.at(areal).compactness);
      values[i - 1] =
          values[i] - boost::math::quadrature::gauss<double, 7>::integrate(
                          [&](const double x) { return 2 * x * slope(x); }, node(i - 1), areal);
    }
    squares.back() = radius * radius;
    slopes[0] = slopes[1];
    log_psi_at = boost::math::interpolators::cubic_hermite<std::vector<double>>(
        std::move(squares), std::move(values), std::move(slopes));
  }

  Values at(const double r, double) const override
  {
    const double psi = r < radius ? std::exp(log_psi_at(r * r)) : 1 + star.mass() / (2 * r);
    const TovStar::Values values = star.at(psi * psi * r);
    return {values.density, values.pressure, psi, values.log_lapse, 0};
  }

  double equatorial_radius() const override { return radius; }
  double angular_velocity() const override { return 0; }
  double mass() const override { return star.mass(); }

private:
  TovStar star;
  double radius;

  /// As a function of r^2.
  std::function<double(double)> log_psi_at;
};
} // namespace

std::unique_ptr<StarStructure> make_static_star(TovStar star)
{
  return std::make_unique<StaticStar>(std::move(star));
}
} // namespace wform
