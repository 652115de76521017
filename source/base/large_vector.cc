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

void ask_for_huge_pages([[maybe_unused]] void *memory, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

void *allocate_large(const std::size_t bytes)
{
  constexpr std::size_t cache_line = 64;
  void *memory = nullptr;
  if (posix_memalign(&memory, bytes < huge_page ? cache_line : huge_page, bytes) != 0)
    throw std::bad_alloc();
  ask_for_huge_pages(memory, bytes);
  return memory;
}

void free_large(void *memory)
{
  std::free(memory);
}
} // namespace wform
