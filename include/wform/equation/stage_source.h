#pragma once

#include <wform/physics/state.h>

#include <vector>

namespace wform
{
/// A rate of change of the states, fixed for one step, that each stage adds; see SplitTerms.
struct StageSource
{
  bool exists() const { return !rates.empty(); }

  /// At one point of a SIMD value of cells. Lanes whose cell is beyond the last get zero.
  State<Simd> at(const std::array<unsigned int, n_lanes> &cells, const unsigned int point) const
  {
    State<Simd> result = State<Simd>::zero();
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      if (const std::size_t i = cells[lane] * n_points + point; i < rates.size())
        set_lane(result, lane, rates[i]);
    return result;
  }

  /// By owned cell, each with `n_points`. Empty between steps.
  std::vector<State<double>> rates;
  std::size_t n_points = 1;
};
} // namespace wform
