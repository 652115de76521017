#pragma once

#include <cstddef>
#include <vector>

namespace wform
{
/// Memory aligned for any SIMD type. A large block gets huge pages where Linux offers them, which
/// spares a sweep over it most of its page-table walks. Throws std::bad_alloc.
void *allocate_large(std::size_t bytes);
void free_large(void *memory);

/// Gives huge pages to a block from another allocator, which must hold only zeros.
void move_zeros_to_huge_pages(void *memory, std::size_t bytes);

template <class T>
struct LargeAllocator
{
  using value_type = T;

  LargeAllocator() = default;

  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other> &)
  {}

  T *allocate(const std::size_t n) { return static_cast<T *>(allocate_large(n * sizeof(T))); }
  void deallocate(T *memory, std::size_t) { free_large(memory); }

  bool operator==(const LargeAllocator &) const { return true; }
  bool operator!=(const LargeAllocator &) const { return false; }
};

/// For the arrays that every stage streams through.
template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;
} // namespace wform
