#include <wform/output/point_sampler.h>
#include <wform/simulation/field_errors.h>

namespace wform
{
namespace
{
struct ErrorSums
{
  void add(const double weight, const double error)
  {
    sums[0] += weight;
    sums[1] += weight * std::abs(error);
    sums[2] += weight * error * error;
    largest = std::max(largest, std::abs(error));
  }

  ErrorNorms norms() const
  {
    if (sums[0] == 0)
      return {std::nan(""), std::nan(""), std::nan("")};
    return {sums[1] / sums[0], std::sqrt(sums[2] / sums[0]), largest};
  }

  std::vector<double> sums = {0, 0, 0};
  double largest = 0;
};

/// At the scheme's own points. Empty if the problem lacks an exact fluid somewhere.
std::vector<ErrorNorms> exact_errors(const FlowFormulas &fields,
                                     const Discretization &discretization, const double time)
{
  const Physics &physics = discretization.physics();
  const Communicator &communicator = discretization.communicator();
  std::vector<ErrorSums> errors(fields.names().size());
  double lacking = 0;
  communicator.together([&] {
    discretization.scheme().visit_points([&](unsigned int, const CellValues &values) {
      std::vector<FlowPoint> points = flow_points(physics, time, values);
      const std::vector<std::vector<double>> computed = fields.at(points, time);
      for (FlowPoint &point : points)
        if (const std::optional<Fluid> exact = physics.problem.exact_fluid(point.position, time)) {
          const Point v = point.frame.to_frame(exact->velocity);
          point.gas = {exact->density, v, exact->pressure, 1 - dot(v, v), 0};
        } else
          lacking = 1;
      const std::vector<std::vector<double>> exact = fields.at(points, time);
      for (std::size_t k = 0; k < errors.size(); ++k)
        for (std::size_t i = 0; i < points.size(); ++i)
          errors[k].add(values.weights[i], computed[k][i] - exact[k][i]);
    });
  });
  if (communicator.max(lacking) > 0)
    return {};

  std::vector<ErrorNorms> norms;
  norms.reserve(errors.size());
  for (const ErrorSums &own : errors)
    norms.push_back(ErrorSums{communicator.sum(own.sums), communicator.max(own.largest)}.norms());
  return norms;
}

/// By field, and then by place. The density comes last.
std::vector<std::vector<double>> samples_of(const FlowFormulas &fields,
                                            const Discretization &discretization, const double time,
                                            const std::vector<Point> &places)
{
  PointSampler sampler(discretization, places);
  const std::vector<bool> inside = sampler.in_mesh();
  const std::pair<std::vector<std::size_t>, CellValues> own = sampler.own_values();
  std::vector<std::vector<double>> values;
  discretization.communicator().together([&] {
    const std::vector<FlowPoint> points = flow_points(discretization.physics(), time, own.second);
    values = fields.at(points, time);
    values.emplace_back();
    for (const FlowPoint &point : points)
      values.back().push_back(point.gas.density);
  });

  for (std::vector<double> &of_field : values) {
    std::vector<double> all(places.size());
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = inside[i] ? 0 : std::nan("");
    for (std::size_t i = 0; i < of_field.size(); ++i)
      all[own.first[i]] = of_field[i];
    of_field = discretization.communicator().sum(all);
  }
  return values;
}
} // namespace

ErrorNorms FieldRecord::error(const FieldRecord &other) const
{
  if (exact_error)
    return *exact_error;
  ErrorSums differences;
  for (std::size_t i = 0; i < std::min(samples.size(), other.samples.size()); ++i)
    if (const double gap = samples[i] - other.samples[i]; !std::isnan(gap))
      differences.add(1, gap);
  return differences.norms();
}

double RunRecord::density_difference(const RunRecord &finer) const
{
  double change = 0;
  double norm = 0;
  for (std::size_t i = 0; i < std::min(densities.size(), finer.densities.size()); ++i)
    if (const double gap = finer.densities[i] - densities[i]; !std::isnan(gap)) {
      change += std::abs(gap);
      norm += finer.densities[i];
    }
  return norm > 0 ? change / norm : std::nan("");
}

RunRecord record_run(const FlowFormulas &fields, const Discretization &discretization,
                     const double time, const bool is_exact, const std::vector<Point> &places)
{
  const std::vector<ErrorNorms> errors =
      is_exact ? exact_errors(fields, discretization, time) : std::vector<ErrorNorms>();
  RunRecord record;
  bool needs_samples = !is_exact;
  for (std::size_t k = 0; k < fields.names().size(); ++k) {
    const bool is_known = !errors.empty() && fields.needs_only_fluid(k);
    record.fields.push_back(
        {fields.names()[k], is_known ? std::optional(errors[k]) : std::nullopt, {}});
    needs_samples = needs_samples || !is_known;
  }
  if (!needs_samples)
    return record;

  std::vector<std::vector<double>> samples = samples_of(fields, discretization, time, places);
  record.densities = std::move(samples.back());
  for (std::size_t k = 0; k < record.fields.size(); ++k)
    record.fields[k].samples = std::move(samples[k]);
  return record;
}
} // namespace wform
