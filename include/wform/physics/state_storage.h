#pragma once

#include <wform/physics/state.h>

#include <vector>

namespace wform
{
/// Owns the memory behind a StateArray.
template <class Number>
class StateStorage
{
public:
  explicit StateStorage(const std::size_t size = 0) : values(n_components * size, Number(0.)) {}

  StateArray<Number> view() { return {values.data(), values.size() / n_components}; }

private:
  std::vector<Number> values;
};
} // namespace wform
