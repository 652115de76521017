#include <wform/physics/gas.h>

namespace wform
{
void Gas::from_variables(const std::size_t n, const VariableArray<Simd> variables,
                         const StateArray<Simd> states, Primitive<Simd> *primitives) const
{
  std::array<Primitive<Simd>, 16> unwanted;
  for (std::size_t first = 0; first < n; first += unwanted.size()) {
    const std::size_t size = std::min(unwanted.size(), n - first);
    Primitive<Simd> *const chunk = primitives != nullptr ? primitives + first : unwanted.data();
    for (std::size_t i = 0; i < size; ++i)
      chunk[i] = wform::from_variables(variables[first + i]);
    complete(size, chunk, states.from(first));
  }
}
} // namespace wform
