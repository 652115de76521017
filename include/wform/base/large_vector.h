#pragma once

#include <cstddef>
#include <vector>

namespace wform
{
/// Where Linux offers huge pages, they spare a sweep over a large block most of its page-table
/// walks. This holds for the memory that has not been written yet.
void ask_for_huge_pages(void *memory, std::size_t bytes);

/// Memory aligned for any SIMD type, in huge pages if it is large. Throws std::bad_alloc.
void *allocate_large(std::size_t bytes);
void free_large(void *memory);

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
