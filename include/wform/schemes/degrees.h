#pragma once

#include <type_traits>

namespace wform
{
constexpr unsigned int highest_degree = 4;

/// Calls `function` with the degree as a std::integral_constant.
template <int candidate = 1, class Function>
auto with_degree(const unsigned int degree, const Function &function)
{
  if constexpr (candidate < static_cast<int>(highest_degree))
    if (degree > candidate)
      return with_degree<candidate + 1>(degree, function);
  return function(std::integral_constant<int, candidate>());
}
} // namespace wform
