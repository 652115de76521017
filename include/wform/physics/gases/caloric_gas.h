#pragma once

#include <wform/physics/bounded_variables.h>
#include <wform/physics/gases/caloric_recovery.h>
#include <wform/physics/gases/nuclear_gas.h>

namespace wform
{
/// Makes a Gas of theta(rho, e) and its inverse. `Law` derives from this class, and defines
///
///     CaloricState at_energy(const Simd &density, const Simd &energy, const Simd &fraction) const;
///     CaloricState at_theta(const Simd &density, const Simd &theta, const Simd &fraction) const;
///     bool has_composition() const;
///
/// The fraction is the composition, and means nothing unless the gas has one.
template <class Law>
class CaloricGas : public NuclearGas
{
public:
  Enthalpy<double> enthalpy(const double density, const double pressure) const override
  {
    return enthalpy_of_mixture(density, pressure, default_composition);
  }

  void recover(const std::size_t n, const StateArray<Simd> states,
               Primitive<Simd> *primitives) const override
  {
    // The states of a group hide each other's latency, and fit the first-level cache.
    constexpr std::size_t group_size = 8;
    std::array<CaloricRecovery, group_size> group;
    std::array<CaloricState, group_size> trials;
    for (std::size_t first = 0; first < n; first += group_size) {
      const std::size_t size = std::min(group_size, n - first);
      for (std::size_t i = 0; i < size; ++i)
        group[i].start(states[first + i]);

      bool finished = false;
      for (unsigned int iteration = 0; iteration < most_iterations && !finished; ++iteration) {
        for (std::size_t i = 0; i < size; ++i)
          if (!group[i].is_finished())
            trials[i] =
                law().at_energy(group[i].density, group[i].energy, fraction(states, first + i));
        finished = true;
        for (std::size_t i = 0; i < size; ++i)
          if (!group[i].is_finished()) {
            group[i].iterate(trials[i]);
            finished = finished && group[i].is_finished();
          }
      }

      for (std::size_t i = 0; i < size; ++i)
        primitives[first + i] = group[i].finish(states[first + i]);
    }
  }

  void complete(const std::size_t n, Primitive<Simd> *primitives,
                const StateArray<Simd> states) const override
  {
    for (std::size_t i = 0; i < n; ++i)
      states.set(i, completed(primitives[i], fraction(states, i)));
  }

  void from_variables(const std::size_t n, const StateArray<Simd> variables,
                      const StateArray<Simd> states, Primitive<Simd> *primitives) const override
  {
    for (std::size_t i = 0; i < n; ++i) {
      Primitive<Simd> u = wform::from_variables(variables[i]);
      states.set(i, completed(u, fraction(variables, i)));
      if (primitives != nullptr)
        primitives[i] = u;
    }
  }

protected:
  Enthalpy<double> enthalpy_of_mixture(const double density, const double pressure,
                                       const double composition) const override
  {
    const double theta = pressure / density;
    const CaloricState state = law().at_theta(density, theta, composition);
    const double by_pressure = theta * (1 + 1 / state.by_energy[0]);
    return {state.energy[0] + theta, by_pressure,
            -by_pressure - state.by_density[0] / state.by_energy[0]};
  }

private:
  const Law &law() const { return static_cast<const Law &>(*this); }

  WFORM_INLINE Simd fraction(const StateArray<Simd> &states, const std::size_t i) const
  {
    return law().has_composition() ? states.data[n_components * states.stride + i] : Simd(0.);
  }

  WFORM_INLINE State<Simd> completed(Primitive<Simd> &u, const Simd &fraction) const
  {
    const Simd theta = u.pressure / u.density;
    const CaloricState state = law().at_theta(u.density, theta, fraction);
    u.signal_speed_squared = state.signal_speed_squared();
    return conserved_state(u, state.energy + theta);
  }
};
} // namespace wform
