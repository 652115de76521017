#include <wform/base/large_vector.h>

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace wform
{
namespace
{
constexpr std::size_t huge_page = std::size_t{2} << 20;
}

void *allocate_large(const std::size_t bytes)
{
  constexpr std::size_t cache_line = 64;
  void *memory = nullptr;
  if (posix_memalign(&memory, bytes < huge_page ? cache_line : huge_page, bytes) != 0)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (bytes >= huge_page)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_large(void *memory)
{
  std::free(memory);
}

void move_zeros_to_huge_pages([[maybe_unused]] void *memory, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes) == nullptr)
    return;

  // Pages that are given back come anew when they are next touched, and are then zero.
  madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  madvise(memory, bytes / huge_page * huge_page, MADV_DONTNEED);
#endif
}
} // namespace wform
