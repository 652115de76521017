#include <wform/physics/description.h>
#include <wform/schemes/zones/reconstruction.h>
#include <wform/schemes/zones/scalar_carrier.h>
#include <wform/schemes/zones/weno.h>

namespace wform
{
namespace
{
/// Reconstructs dimension by dimension. The first sweep for a face goes along its normal, in
/// characteristic variables, and gives the mean over the face. Sweeps along the face then turn that
/// into values at its Gauss points. These are the traces of Wu 2017, Sec. V A 1, Step 2.
class WenoReconstruction final : public Reconstruction
{
public:
  WenoReconstruction(const ZoneGeometry &geometry, const Equation &equation, const bool is_linear)
      : Reconstruction(geometry), equation(equation), is_linear(is_linear),
        carriers(equation.n_scalars() > 0 ? geometry.layout.n_scratch_values() * n_lanes : 0)
  {
    for (const double place : geometry.quadrature.line.points)
      rules.emplace_back(place, true);
    const std::size_t size = geometry.layout.n_scratch_values() * n_lanes;
    partial_means.assign(rules.size() * (geometry.layout.dimension - 1),
                         {StateStorage<double>(size), LargeVector<double>(size)});
    face_means.assign(geometry.layout.dimension > 1 ? 2 : 0,
                      {StateStorage<double>(size), LargeVector<double>(size)});
  }

  void evaluate(const BlockState &state) override
  {
    for (unsigned int k = 0; k < equation.n_scalars(); ++k)
      reconstruct_scalar(state, k);
    reconstruct(state, state.values);
  }

private:
  /// Leaves the fluid's components of the points in disorder.
  void reconstruct_scalar(const BlockState &state, const unsigned int k)
  {
    const ScalarCarrier carrier(equation.bounds[k]);
    for (Place place = 0; place < static_cast<Place>(state.block.length); place += n_lanes)
      store(carriers.view(), place,
            carrier.carried(load(state.values.data, place), load(state.values.scalar(k), place)));
    reconstruct(state, carriers.view());
    for (StateStorage<double> &point : points)
      state.block.for_each_batch(state.block.zones(1), [&](const Place place, std::size_t) {
        carrier
            .scalar(load(viewed_as<Carried>(point.view()), place), load(state.values.data, place),
                    load(state.values.scalar(k), place))
            .store(point.view().scalar(k) + place);
      });
  }

  /// `values` are those of the block. Whatever they are, the points and the means have room.
  template <template <class> class Tuple>
  void reconstruct(const BlockState &state, const TupleArray<Tuple, double> values)
  {
    const unsigned int dimension = state.block.dimension;
    const unsigned int n_face_points = n_traces / (2 * dimension);
    const unsigned int all_directions = (1U << dimension) - 1;
    for (unsigned int d = 0; d < dimension; ++d) {
      const unsigned int across = all_directions & ~(1U << d);
      const auto end = [&](const unsigned int side) {
        return across == 0 ? Target{points[side].view(), nullptr} : face_means[side].target();
      };
      sweep_to_faces(state, values, d, range_for(state.block, across), {end(0), end(1)});
      for (unsigned int side = 0; side < 2 && across != 0; ++side)
        spread(state.block, values, end(side).rows, end(side).volumes, across, 0,
               (2 * d + side) * n_face_points);
    }
    if (points.size() > n_traces)
      spread(state.block, values, values, state.volumes, all_directions, 0, n_traces);
  }

  /// Values at points need no volumes.
  struct Target
  {
    template <template <class> class Tuple>
    WFORM_INLINE void set(const Place place, const Weighted<Tuple, Simd> &value) const
    {
      store(viewed_as<Tuple>(rows), place, value.state);
      if (volumes != nullptr)
        value.volume.store(volumes + place);
    }

    Rows<double> rows;
    double *volumes;
  };

  struct Means
  {
    Target target() { return {states.view(), volumes.data()}; }

    StateStorage<double> states;
    LargeVector<double> volumes;
  };

  /// The zones that the sweeps along a set of directions, as bits, will read.
  static ZoneRange range_for(const Block &block, const unsigned int directions)
  {
    ZoneRange range = block.zones(1);
    for (unsigned int d = 0; d < block.dimension; ++d)
      if (((directions >> d) & 1U) != 0)
        range = range.grown(d, 2, 2);
    return range;
  }

  template <template <class> class Tuple>
  WFORM_INLINE static Stencil<Tuple, Simd> stencil_at(const TupleArray<Tuple, double> states,
                                                      const double *volumes, const Place place,
                                                      const Place step)
  {
    return Stencil<Tuple, Simd>([&](const int k) {
      return Weighted<Tuple, Simd>{load(states, place + k * step), load(volumes, place + k * step)};
    });
  }

  void sweep_to_faces(const BlockState &state, const StateArray<double> values,
                      const unsigned int d, const ZoneRange &range,
                      const std::array<Target, 2> &ends) const
  {
    // The characteristics are taken along a leg of the tetrad, which need not be the normal. Any
    // basis keeps the order; a skew one may leave more ripple at a shock.
    Matrix<Simd> axes{};
    for (unsigned int a = 0; a < 3; ++a)
      for (unsigned int b = 0; b < 3; ++b)
        axes[a][b] = b == (d + a) % 3 ? 1 : 0;

    state.block.for_each_batch(range, [&](const Place place, std::size_t) {
      const auto stencil = stencil_at(values, state.volumes, place, state.block.strides[d]);
      const Characteristics<Simd> waves =
          waves_at(stencil.middle.state, state.primitives[place], axes);

      std::array<Waves<Simd>, 4> amplitudes;
      for (unsigned int k = 0; k < 4; ++k)
        amplitudes[k] = waves.decompose(stencil.deviations[k]);
      const Differences<Waves<Simd>> changes = differences_of(amplitudes);
      const Simd background = background_of(changes) * axis_allowance(stencil.growth());
      for (unsigned int k = 0; k < 4; ++k)
        amplitudes[k] = (1. + stencil.excess[k]) * amplitudes[k];

      Waves<Simd> lower;
      Waves<Simd> upper;
      const Vector<Simd> linear = unit_factors<Simd>();
      for (unsigned int c = 0; c < n_components; ++c) {
        const Differences<Simd> differences = differences_of(component_of(amplitudes, c));
        const Vector<Simd> factors =
            is_linear ? linear
                      : weno_z_factors(smoothness_indicators(component_of(changes, c)), background);
        lower[c] = to_lower_face(differences, factors);
        upper[c] = to_upper_face(differences, factors);
      }

      const Differences<Simd> growth = differences_of(stencil.excess);
      ends[0].set(place, unweighted(stencil.middle, waves.recompose(lower),
                                    1. + to_lower_face(growth, linear)));
      ends[1].set(place, unweighted(stencil.middle, waves.recompose(upper),
                                    1. + to_upper_face(growth, linear)));
    });
  }

  /// The same without characteristics.
  void sweep_to_faces(const BlockState &state, const TupleArray<Carried, double> values,
                      const unsigned int d, const ZoneRange &range,
                      const std::array<Target, 2> &ends) const
  {
    state.block.for_each_batch(range, [&](const Place place, std::size_t) {
      const auto stencil = stencil_at(values, state.volumes, place, state.block.strides[d]);
      const WenoPolynomial<Carried, Simd> polynomial(stencil, stencil.middle.state, is_linear);
      for (const unsigned int side : {0, 1})
        ends[side].set(place, polynomial.at(end_rules[side]));
    });
  }

  /// Sweeps along the last of a set of directions, and then along the others. `depth` counts the
  /// sweeps so far, and `first` is the first of the points that they lead to.
  template <template <class> class Tuple>
  void spread(const Block &block, const TupleArray<Tuple, double> values, const Rows<double> means,
              const double *volumes, const unsigned int directions, const std::size_t depth,
              const std::size_t first)
  {
    const unsigned int d = directions >= 4 ? 2 : directions / 2;
    const unsigned int rest = directions & ~(1U << d);
    std::vector<Target> targets;
    for (std::size_t q = 0; q < rules.size(); ++q)
      targets.push_back(rest == 0 ? Target{points[first + q].view(), nullptr}
                                  : partial_means[depth * rules.size() + q].target());

    block.for_each_batch(range_for(block, rest), [&](const Place place, std::size_t) {
      const auto stencil = stencil_at(viewed_as<Tuple>(means), volumes, place, block.strides[d]);
      const WenoPolynomial<Tuple, Simd> polynomial(stencil, load(values, place), is_linear);
      for (std::size_t q = 0; q < rules.size(); ++q)
        targets[q].set(place, polynomial.at(rules[q]));
    });

    const std::size_t n_each = power(rules.size(), rest == 3 ? 2 : 1);
    for (std::size_t q = 0; q < rules.size() && rest != 0; ++q)
      spread(block, values, targets[q].rows, targets[q].volumes, rest, depth + 1,
             first + q * n_each);
  }

  const Equation &equation;
  bool is_linear;
  TupleStorage<Carried, double> carriers;
  std::array<PointRule, 2> end_rules{PointRule(0, true), PointRule(1, true)};
  std::vector<PointRule> rules;
  std::vector<Means> face_means;
  std::vector<Means> partial_means;
};
} // namespace

std::unique_ptr<Reconstruction> make_weno_reconstruction(const ZoneGeometry &geometry,
                                                         const Equation &equation,
                                                         const bool is_linear)
{
  return std::make_unique<WenoReconstruction>(geometry, equation, is_linear);
}
} // namespace wform
