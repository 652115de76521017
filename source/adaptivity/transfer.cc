#include <wform/adaptivity/transfer.h>
#include <wform/physics/description.h>
#include <wform/physics/state_storage.h>

#include <numeric>

namespace wform
{
namespace
{
double volume_of(CellRecords &records)
{
  double volume = 0;
  for (std::size_t k = 0; k < records.size(); ++k)
    volume = std::accumulate(records[k].volumes(), records[k].volumes() + records.n_points, volume);
  return volume;
}

/// Exact for a constant, by a second pass over what the first has missed.
State<double> mean_of(CellRecords &records)
{
  const double volume = volume_of(records);
  State<double> mean = State<double>::zero();
  for (unsigned int pass = 0; pass < 2; ++pass) {
    State<double> rest = State<double>::zero();
    for (std::size_t k = 0; k < records.size(); ++k)
      for (std::size_t i = 0; i < records.n_points; ++i)
        rest = rest + records[k].volumes()[i] / volume * (records[k].values()[i] - mean);
    mean = mean + rest;
  }
  return mean;
}

/// A troubled parent's values are those of subcells, which a polynomial would overshoot.
void interpolate(const Element &element, const CellRecord &parent, CellRecords &children)
{
  const double blend = parent.shock_control();
  std::vector<double> averages(element.n_nodes);
  for (unsigned int child = 0; child < children.size(); ++child)
    for (unsigned int c = 0; c < children.width; ++c) {
      double *const values = children[child].values().component(c);
      std::copy_n(parent.values().component(c), element.n_nodes, values);
      std::copy_n(values, element.n_nodes, averages.begin());
      interpolate_along(element, element.dimension, for_child(element.to_half, child), values);
      interpolate_along(element, element.dimension, for_child(element.subcells_to_half, child),
                        averages.data());
      for (unsigned int i = 0; i < element.n_nodes; ++i)
        values[i] += blend * (averages[i] - values[i]);
    }
}

/// Projects the deviation from the mean, so that a constant stays one on a curved cell.
void project(const Element &element, CellRecords &children, const State<double> &mean,
             const CellRecord &parent)
{
  double blend = 0;
  for (std::size_t child = 0; child < children.size(); ++child)
    blend = std::max(blend, children[child].shock_control());

  std::vector<double> moments(element.n_nodes);
  for (unsigned int c = 0; c < children.width; ++c) {
    const double centre = c < n_components ? mean[c] : 0;
    double *const values = parent.values().component(c);
    std::fill_n(values, element.n_nodes, 0.);
    for (unsigned int child = 0; child < children.size(); ++child) {
      const CellRecord part = children[child];
      for (const auto &[halves, share] :
           {std::pair(&element.to_half, 1 - blend), std::pair(&element.subcells_to_half, blend)}) {
        for (unsigned int i = 0; i < element.n_nodes; ++i)
          moments[i] = share * part.volumes()[i] * (part.values().component(c)[i] - centre);
        collect_along(element, element.dimension, for_child(*halves, child), moments.data());
        for (unsigned int i = 0; i < element.n_nodes; ++i)
          values[i] += moments[i];
      }
    }
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      values[i] = centre + values[i] / parent.volumes()[i];
  }
}

WeightedStates states_of(CellRecords &records)
{
  const double volume = volume_of(records);
  WeightedStates states;
  states.reserve(records.size() * records.n_points);
  for (std::size_t k = 0; k < records.size(); ++k)
    for (std::size_t i = 0; i < records.n_points; ++i)
      states.emplace_back(records[k].volumes()[i] / volume, records[k].values()[i]);
  return states;
}

/// Spares a smooth, cold flow the limiter.
void share_heat_in_family(const State<double> &mean, CellRecords &from, CellRecords &to)
{
  for (std::size_t k = 0; k < from.size(); ++k)
    if (from[k].shock_control() == 1)
      return;
  WeightedStates states = states_of(to);
  if (!share_heat(states_of(from), mean, states))
    return;
  for (std::size_t j = 0; j < states.size(); ++j) {
    to[j / to.n_points].values().set(j % to.n_points, states[j].second);
    to[j / to.n_points].limited() = 1;
  }
}

void limit_family(const State<double> &mean, const bool flatten, CellRecords &records)
{
  const std::size_t n = records.n_points;
  for (const double caution : limiter_cautions) {
    ScalingLimiter<double> limiter(mean);
    bool accepted = !flatten;
    for (std::size_t k = 0; k < records.size(); ++k) {
      accepted = accepted && limiter.accepts(n, records[k].values()) > 0;
      limiter.fit(n, records[k].values());
    }
    if (accepted)
      return;
    for (std::size_t k = 0; k < records.size(); ++k) {
      limiter.apply(n, records[k].values(), 0, flatten ? 0 : caution);
      records[k].limited() = 1;
    }
  }
}

/// The limiter may leave a node at the very boundary of the admissible set, and so at any speed.
void limit_speeds(const State<double> &mean, CellRecords &from, CellRecords &to)
{
  SpeedBound<double> bound(mean);
  for (std::size_t k = 0; k < from.size(); ++k)
    for (std::size_t i = 0; i < from.n_points; ++i)
      bound.allow(from[k].values()[i]);
  for (std::size_t k = 0; k < to.size(); ++k)
    bound.fit(to.n_points, to[k].values());
  if (bound.is_kept() > 0)
    return;
  for (std::size_t k = 0; k < to.size(); ++k) {
    bound.apply(to.n_points, to[k].values(), mean);
    to[k].limited() = 1;
  }
  limit_family(mean, false, to);
}

/// Calls `visit(volume, D, scalar)` for each point of a family.
template <class Visitor>
void for_each_point(CellRecords &records, const unsigned int k, const Visitor &visit)
{
  for (std::size_t cell = 0; cell < records.size(); ++cell)
    for (std::size_t i = 0; i < records.n_points; ++i)
      visit(records[cell].volumes()[i], records[cell].values().data[i],
            records[cell].values().scalar(k)[i]);
}

/// Replaces a scalar X by D (X - R), and returns R, its mean over the mass.
double take_deviations(CellRecords &records, const unsigned int k)
{
  const double first = *records[0].values().scalar(k);
  double total = 0;
  double content = 0;
  for_each_point(records, k, [&](const double volume, const double mass, const double value) {
    total += volume * mass;
    content += volume * mass * (value - first);
  });
  const double mean = first + content / total;
  for_each_point(records, k,
                 [&](double, const double mass, double &value) { value = mass * (value - mean); });
  return mean;
}

/// The way back, within the bounds and with the same means.
void settle_family(CellRecords &records, const std::vector<double> &means, const Equation &equation)
{
  std::vector<double> volumes;
  std::vector<double> masses;
  for_each_point(records, 0, [&](const double volume, const double mass, double) {
    volumes.push_back(volume);
    masses.push_back(mass);
  });
  const double total = std::inner_product(volumes.begin(), volumes.end(), masses.begin(), 0.);

  std::vector<std::vector<double>> rows(means.size());
  for (unsigned int k = 0; k < rows.size(); ++k) {
    std::vector<double> &values = rows[k];
    for_each_point(records, k,
                   [&](double, double, const double value) { values.push_back(value); });
    const double shift =
        std::inner_product(volumes.begin(), volumes.end(), values.begin(), 0.) / total;
    for (std::size_t j = 0; j < values.size(); ++j)
      values[j] -= shift * masses[j];
    settle_scalar(equation.bounds[k], means[k], values.size(), volumes.data(), masses.data(),
                  values.data());
  }
  settle_fractions(equation.tracers().fractions(), equation.bounds, volumes.size(), volumes.data(),
                   masses.data(), [&](const unsigned int k) { return rows[k].data(); });
  for (unsigned int k = 0; k < rows.size(); ++k) {
    auto settled = rows[k].begin();
    for_each_point(records, k, [&](double, double, double &value) { value = *settled++; });
  }
}
} // namespace

bool transfer(const Element &element, const Equation &equation, CellRecords &from, CellRecords &to)
{
  WFORM_ASSERT(from.size() * to.size() == power(2, element.dimension),
               "a parent is exchanged for all of its children");
  const State<double> old_mean = mean_of(from);
  std::vector<double> scalar_means(equation.n_scalars());
  for (unsigned int k = 0; k < scalar_means.size(); ++k)
    scalar_means[k] = take_deviations(from, k);
  if (from.size() == 1)
    interpolate(element, from[0], to);
  else
    project(element, from, old_mean, to[0]);

  // The two quadratures of sqrt(gamma) differ. Where they do so by rounding alone, leaving that
  // out keeps a uniform flow uniform to the last bit.
  const double ratio = volume_of(from) / volume_of(to);
  State<double> mean = (std::abs(ratio - 1) < 4 * ulp ? 1 : ratio) * old_mean;
  const State<double> shift = mean - mean_of(to);
  for (std::size_t k = 0; k < to.size(); ++k)
    for (std::size_t i = 0; i < to.n_points; ++i)
      to[k].values().set(i, to[k].values()[i] + shift);

  const bool repaired = repair_rounding(mean);
  WFORM_ASSERT(is_admissible(mean), "the mean of admissible cells is admissible (Lemma 4)");
  share_heat_in_family(mean, from, to);
  limit_family(mean, repaired, to);
  limit_speeds(mean, from, to);
  if (!scalar_means.empty())
    settle_family(to, scalar_means, equation);
  return repaired;
}
} // namespace wform
