#include <wform/base/text.h>
#include <wform/spacetime/frame_algebra.h>
#include <wform/spacetime/metric_slice.h>

namespace wform
{
Connection<double> LocalMetric::connection_without_divergence() const
{
  Connection<double> result = connection;
  result.pressure_terms = {{0, 0, 0}, -expansion};
  return result;
}

std::vector<LocalMetric> MetricSlice::local_metrics(const std::vector<Point> &points)
{
  const std::vector<MetricWithDerivatives> metrics = model->evaluate(now, points);
  const bool stationary = model->is_stationary();
  std::vector<LocalMetric> result;
  result.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Frame frame = make_frame(metrics[i].value, points[i], now);
    const Metric<double> &rate = metrics[i].derivatives[0];
    const MetricRates<double> rates(frame, rate, leg_change(frame, rate.spatial));
    const Connection<double> connection = make_connection(metrics[i], frame);
    const Direction<double> &terms = connection.pressure_terms;
    if (!std::isfinite(terms.shift + dot(terms.normal, Point{1, 1, 1})))
      throw InputError("Spacetime/Model", "at " + to_text(points[i]) +
                                              " and t = " + to_text(now, 9) +
                                              " the derivatives of the metric are not finite");
    if (!stationary && !note_change(rates.fastest))
      throw InputError("Spacetime/Model",
                       "the mesh reaches a singularity of the metric: at " + to_text(points[i]) +
                           " and t = " + to_text(now, 9) +
                           (rates.fastest == rates.strain
                                ? " the spatial metric ceases to be finite and positive definite"
                                : " the lapse ceases to be positive and finite"));
    result.push_back({frame, connection, rates.expansion});
  }
  return result;
}

bool MetricSlice::note_change(const double rate)
{
  // Toward a singularity in time, the step shrinks with the time that is left, so the run would
  // never reach it. It stops when the metric changes within 1e-10 of the time that has passed.
  fastest_change = std::max(fastest_change, rate);
  return !(rate * now > 1e10);
}

double MetricSlice::inverse_step() const
{
  // The metric changes by a tenth at most in a step. This is for accuracy, where the CFL condition
  // would allow more: with SSP-RK3, a step's relative error is then about 0.1^4 / 24.
  return 10 * fastest_change;
}
} // namespace wform
