#include <wform/base/names.h>
#include <wform/gravity/self_gravity.h>

namespace wform
{
namespace
{
const Registration<Spacetime, SelfGravity>
    self_gravity_plugin("self gravity",
                        "The gas's own gravity, from the extended conformally flat equations.");
} // namespace

SelfGravity::SelfGravity(const Settings &settings, const Context &context)
    : coordinates(settings.coordinates()), dimension(context.dimension), frozen(settings.frozen())
{
  const bool fits = coordinates == Chart::cartesian     ? dimension == 3
                    : coordinates == Chart::cylindrical ? dimension == 2
                                                        : dimension <= 2;
  if (!fits)
    settings.coordinates.reject("is '" + settings.coordinates.text() +
                                "', but Dimension = " + std::to_string(dimension) + " needs " +
                                (dimension == 1   ? "'spherical'"
                                 : dimension == 2 ? "'cylindrical' or 'spherical'"
                                                  : "'cartesian'"));
  if (folded(settings.conformal_factor()) != "automatic")
    initial_psi = Parameter<Expression>(settings.conformal_factor)();
  for (auto &part : storage)
    for (auto &column : part)
      column.fill(0.);
}

void SelfGravity::show(const MetricField *const new_field)
{
  if (new_field == nullptr)
    cache.reset();
  else if (std::exchange(field, new_field) == new_field)
    cache->expire();
  else
    cache.emplace(*field, coordinates == Chart::spherical && dimension == 2);
  field = new_field;
}

template <Chart kind, bool with_derivatives>
void SelfGravity::fill_columns(const double delay, const std::size_t n, const Coordinates &x,
                               const PointCache::View &view) const
{
  using Place = PotentialValues::Place;
  constexpr bool is_spherical = kind == Chart::spherical;
  const unsigned int n_slopes = kind == Chart::cartesian ? 3 : dimension;
  const bool has_angle = is_spherical && dimension == 2;

  for (std::size_t i = 0; i < n; ++i) {
    const Simd *data = view.data + i * view.stride;
    const Simd sine = has_angle ? data[0] : Simd(1.);
    const Simd cosine = has_angle ? data[1] : Simd(0.);
    data += has_angle ? 2 : 0;
    const auto now = [&](const unsigned int part, const unsigned int place) {
      const Simd *const pair = data + 2 * (part * PointCache::n_potentials + place);
      return pair[0] + delay * pair[1];
    };
    const auto put = [&](const unsigned int part, const Simd &lapse, const Vector<Simd> &shift,
                         const Vector<Simd> &diagonal) __attribute__((always_inline))
    {
      storage[part][0][i] = copy_of(lapse);
      for (unsigned int a = 0; a < 3; ++a) {
        storage[part][1 + a][i] = copy_of(shift[a]);
        storage[part][4 + a][i] = copy_of(diagonal[a]);
      }
    };

    const Simd &r = x[0][i];
    const Simd one = 1.;
    const Simd inverse_r = kind == Chart::cartesian ? zero : if_positive(r, 1. / r, zero);
    const Simd to_angle = is_spherical ? inverse_r : one;
    const Vector<Simd> flat{one, is_spherical ? r * r : one,
                            kind == Chart::cartesian ? one : r * r * sine * sine};
    const Simd psi = 1. + now(0, Place::psi);
    const Simd inverse_psi = 1. / psi;
    const Simd psi_3 = psi * psi * psi;
    const Simd lapse = (1. + now(0, Place::lapse)) * inverse_psi;
    const Vector<Simd> shift{now(0, Place::shift), to_angle * now(0, Place::shift + 1),
                             now(0, Place::shift + 2)};
    const Vector<Simd> diagonal = scaled(psi_3 * psi, flat);
    put(0, lapse, shift, diagonal);
    if constexpr (!with_derivatives)
      continue;

    // K = 0 makes the rate of ln sqrt(gamma) the covariant divergence of the shift.
    Simd expansion = 0.;
    for (unsigned int d = 0; d < n_slopes; ++d) {
      const Simd psi_slope = now(1 + d, Place::psi);
      Vector<Simd> shift_slope{now(1 + d, Place::shift), to_angle * now(1 + d, Place::shift + 1),
                               now(1 + d, Place::shift + 2)};
      Vector<Simd> diagonal_slope = scaled(4. * psi_3 * psi_slope, flat);
      if (kind != Chart::cartesian && d == 0) {
        diagonal_slope[2] += 2. * inverse_r * diagonal[2];
        expansion += (is_spherical ? 2. : 1.) * inverse_r * shift[0];
      }
      if (is_spherical && d == 0) {
        diagonal_slope[1] += 2. * inverse_r * diagonal[1];
        shift_slope[1] -= inverse_r * shift[1];
      }
      if (is_spherical && d == 1) {
        diagonal_slope[2] += 2. * sine * cosine * diagonal[1];

        // On a pole this is the quotient of two vanishing numbers, and has that limit.
        expansion += if_less(Simd(axis_tolerance), sine, cosine / sine * shift[1], shift_slope[1]);
      }
      expansion += shift_slope[d] + 6. * shift[d] * psi_slope * inverse_psi;
      put(2 + d, (now(1 + d, Place::lapse) - lapse * psi_slope) * inverse_psi, shift_slope,
          diagonal_slope);
    }

    // The source takes this rate of psi, and not that of the extrapolation: the work of the
    // pressure would feed the latter back into the next solve, which is unstable in a compact star.
    const auto rate = [&](const unsigned int place) { return data[2 * place + 1]; };
    if (!frozen)
      put(1, (rate(Place::lapse) - lapse * rate(Place::psi)) * inverse_psi,
          {rate(Place::shift), to_angle * rate(Place::shift + 1), rate(Place::shift + 2)},
          scaled(2. / 3 * expansion, diagonal));
  }
}

bool SelfGravity::evaluate_columns(const double time, const std::size_t n, const Coordinates &x,
                                   const bool with_derivatives, MetricColumns &columns) const
{
  constexpr std::size_t most_numbers = 2 + 8 * PointCache::n_potentials;
  std::vector<Simd> flat_space;
  PointCache::View view{};
  if (field != nullptr && field->space.n_cells() > 0)
    view = cache->look_up(n, x, with_derivatives, !frozen);
  else {
    flat_space.resize(n * most_numbers, zero);
    for (std::size_t i = 0; i < n && coordinates == Chart::spherical && dimension == 2; ++i) {
      flat_space[i * most_numbers] = std::sin(x[1][i]);
      flat_space[i * most_numbers + 1] = std::cos(x[1][i]);
    }
    view = {flat_space.data(), most_numbers};
  }

  using Filler = decltype(&SelfGravity::fill_columns<Chart::cartesian, false>);
  constexpr std::array<std::array<Filler, 2>, 3> fillers{
      {{&SelfGravity::fill_columns<Chart::cartesian, false>,
        &SelfGravity::fill_columns<Chart::cartesian, true>},
       {&SelfGravity::fill_columns<Chart::cylindrical, false>,
        &SelfGravity::fill_columns<Chart::cylindrical, true>},
       {&SelfGravity::fill_columns<Chart::spherical, false>,
        &SelfGravity::fill_columns<Chart::spherical, true>}}};
  (this->*fillers[static_cast<std::size_t>(coordinates)][with_derivatives ? 1 : 0])(
      field != nullptr ? time - field->time : 0, n, x, view);

  constexpr std::array<unsigned int, 7> places{0, 1, 2, 3, 4, 7, 9};
  columns.all.fill({&zero, 0});
  for (std::size_t part = 0; part < storage.size(); ++part)
    for (std::size_t c = 0; c < places.size(); ++c)
      columns.all[part * MetricColumns::per_metric + places[c]] = {storage[part][c].data(), 1};
  columns.varies = {true, dimension > 1, dimension > 2};
  return true;
}
} // namespace wform
