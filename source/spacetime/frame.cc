#include <wform/base/text.h>
#include <wform/spacetime/frame_algebra.h>

#include <cmath>

namespace wform
{
namespace
{
bool is_positive_number(const double x)
{
  return std::isfinite(x) && x > 0;
}
} // namespace

Frame make_frame(const Metric<double> &metric, const Point &where, const double time)
{
  const Frame frame = frame_of(metric);
  const char *fault = nullptr;
  if (!is_positive_number(metric.lapse))
    fault = "the lapse is not positive";
  else if (!is_positive_number(frame.volume))
    fault = "the spatial metric is not positive definite";
  else if (!std::isfinite(dot(metric.shift, metric.shift)))
    fault = "the shift is not finite";
  if (fault != nullptr)
    throw InputError("Spacetime/Model", "the mesh reaches a singularity of the metric: at " +
                                            to_text(where) + " and t = " + to_text(time, 9) + " " +
                                            fault);

  return frame;
}

std::vector<Frame> make_frames(const Spacetime &spacetime, const double time,
                               const std::vector<Point> &points)
{
  const std::vector<Metric<double>> metrics = spacetime.values(time, points);
  std::vector<Frame> frames;
  frames.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    frames.push_back(make_frame(metrics[i], points[i], time));
  return frames;
}

Connection<double> make_connection(const MetricWithDerivatives &metric, const Frame &frame)
{
  Connection<double> result =
      commutators_of(frame, leg_change(frame, metric.derivatives[0].spatial), {true, true, true},
                     [&](const unsigned int k) { return metric.derivatives[1 + k]; });

  // The divergence of leg a is the trace of its commutators with the others.
  for (unsigned int a = 0; a < 3; ++a) {
    const unsigned int next = (a + 1) % 3;
    const unsigned int last = (a + 2) % 3;
    result.pressure_terms.normal[a] =
        result.gravity[a] + result.twist[next][last] - result.twist[last][next];
    result.pressure_terms.shift += result.strain[a][a];
  }
  return result;
}
} // namespace wform
