#include <wform/spacetime/derivative.h>
#include <wform/spacetime/spacetime.h>

namespace wform
{
namespace
{
class ExpressionSpacetime : public Spacetime
{
public:
  struct Settings
  {
    Section section;
    Parameter<Expression> lapse =
        section.declare<Expression>("Lapse", "1", "The lapse, in x, y, z and t.");
    Parameter<std::vector<Expression>> shift = section.declare<std::vector<Expression>>(
        "Shift", "0; 0; 0", "The three contravariant components of the shift.");
    Parameter<std::vector<Expression>> spatial = section.declare<std::vector<Expression>>(
        "Spatial metric", "1; 0; 0; 1; 0; 1", "The components xx; xy; xz; yy; yz; zz.");
    Choice<Chart> chart = section.declare_choice<Chart>(
        "Coordinates", "cartesian", {"cartesian", "cylindrical", "spherical"},
        "Whether x, y and z stand for themselves, for (r, z, phi) or for (r, theta, phi).");
  };

  ExpressionSpacetime(const Settings &settings, const Context &context)
      : coordinates(settings.chart())
  {
    add(settings.lapse, {settings.lapse()}, context.dimension);
    add(settings.shift, settings.shift(3), context.dimension);
    add(settings.spatial, settings.spatial(6), context.dimension);
  }

  Chart chart() const override { return coordinates; }

  bool is_stationary() const override
  {
    return std::none_of(formulas.begin(), formulas.end(),
                        [](const Formula &formula) { return formula.depends_on[0]; });
  }

  void set_extent(const Box &box) override
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (box.upper[d] > box.lower[d])
        lengths[1 + d] = box.upper[d] - box.lower[d];
    lengths[0] = lengths[1];
  }

  std::vector<Metric<double>> values(const double time,
                                     const std::vector<Point> &points) const override
  {
    std::vector<Metric<double>> result(points.size());
    fill(
        points, [&](const std::size_t i) -> Metric<double> & { return result[i]; },
        [&](const Formula &formula, const Point &x) { return formula.expression(x, time); });
    return result;
  }

  std::vector<MetricWithDerivatives> evaluate(const double time,
                                              const std::vector<Point> &points) const override
  {
    std::vector<MetricWithDerivatives> result(points.size());
    fill(
        points, [&](const std::size_t i) -> Metric<double> & { return result[i].value; },
        [&](const Formula &formula, const Point &x) { return formula.expression(x, time); });
    for (unsigned int k = 0; k < 4; ++k)
      fill(
          points, [&](const std::size_t i) -> Metric<double> & { return result[i].derivatives[k]; },
          [&](const Formula &formula, const Point &x) { return slope(formula, k, x, time); });
    return result;
  }

private:
  struct Formula
  {
    Expression expression;

    /// On t, x, y and z.
    std::array<bool, 4> depends_on;
  };

  void add(const Entry &source, const std::vector<Expression> &expressions,
           const unsigned int dimension)
  {
    const std::array<std::string, 4> names{"t", "x", "y", "z"};
    for (const Expression &expression : expressions) {
      Formula formula{expression, {}};
      for (unsigned int k = 0; k < 4; ++k) {
        formula.depends_on[k] = mentions(expression.text(), names[k]);
        const bool is_theta = coordinates == Chart::spherical && k == 2;
        if (formula.depends_on[k] && k > dimension && !is_theta)
          source.reject("depends on " + names[k] + ", which a run with Dimension = " +
                        std::to_string(dimension) + " leaves out");
      }
      formulas.push_back(formula);
    }
  }

  double slope(const Formula &formula, const unsigned int k, const Point &x,
               const double time) const
  {
    if (!formula.depends_on[k])
      return 0;
    const auto along = [&](const double coordinate) {
      Point moved = x;
      if (k > 0)
        moved[k - 1] = coordinate;
      return formula.expression(moved, k == 0 ? coordinate : time);
    };
    return derivative_of(along, k == 0 ? time : x[k - 1], lengths[k]);
  }

  /// Sets each component of `metric(i)` to `value(formula, points[i])`.
  template <class Target, class Value>
  void fill(const std::vector<Point> &points, const Target &metric, const Value &value) const
  {
    std::array<double, 10> g{};
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (unsigned int c = 0; c < g.size(); ++c) {
        const std::array<bool, 4> &depends_on = formulas[c].depends_on;
        if (i == 0 || depends_on[1] || depends_on[2] || depends_on[3])
          g[c] = value(formulas[c], points[i]);
      }
      metric(i) = {
          g[0], {g[1], g[2], g[3]}, {{{g[4], g[5], g[6]}, {g[5], g[7], g[8]}, {g[6], g[8], g[9]}}}};
    }
  }

  Chart coordinates;

  /// The lapse, the shift and the spatial metric.
  std::vector<Formula> formulas;

  /// The sizes of the domain in t, x, y and z, which scale the differences.
  std::array<double, 4> lengths{1, 1, 1, 1};
};

const Registration<Spacetime, ExpressionSpacetime>
    expression_spacetime_plugin("expressions",
                                "Formulas in x, y, z and t, which are differentiated numerically.");
} // namespace
} // namespace wform
