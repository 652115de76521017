#include <wform/spacetime/analytic_spacetime.h>

namespace wform
{
namespace
{
/// The metric whose components are `part` of those of `g`.
template <class Part>
Metric<double> take(const Metric<Dual> &g, const Part &part)
{
  Metric<double> result{part(g.lapse), {}, {}};
  for (unsigned int i = 0; i < 3; ++i) {
    result.shift[i] = part(g.shift[i]);
    for (unsigned int j = 0; j < 3; ++j)
      result.spatial[i][j] = part(g.spatial[i][j]);
  }
  return result;
}
} // namespace

std::vector<MetricWithDerivatives>
AnalyticSpacetime::evaluate(const double time, const std::vector<Point> &points) const
{
  std::vector<MetricWithDerivatives> result(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point &x = points[i];
    const Metric<Dual> g =
        metric(Dual(4, 0, time), {Dual(4, 1, x[0]), Dual(4, 2, x[1]), Dual(4, 3, x[2])});

    result[i].value = take(g, [](const Dual &number) { return number.val(); });
    for (int k = 0; k < 4; ++k)
      result[i].derivatives[k] = take(g, [k](const Dual &number) { return number.dx(k); });
  }
  return result;
}

Metric<Dual> AnalyticSpacetime::diagonal_metric(const Dual &lapse, const Vector<Dual> &diagonal)
{
  const Dual zero = 0.;
  return {lapse,
          {zero, zero, zero},
          {{{diagonal[0], zero, zero}, {zero, diagonal[1], zero}, {zero, zero, diagonal[2]}}}};
}
} // namespace wform
