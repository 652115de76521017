#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace wform
{
/// Up to this many points, a scheme's arrays stay in a last-level cache of some tens of megabytes.
/// Asking ahead then costs about 5%, and beyond it gains about 10%.
constexpr std::size_t cached_points = 1 << 16;

/// Asks for a line of memory. It goes to the second-level cache, as the first is too small for a
/// batch.
[[gnu::always_inline]] inline void prefetch(const void *const memory)
{
  __builtin_prefetch(memory, 0, 2);
}

/// Memory that will soon be needed. A processor has room for only some dozens of requests, and
/// stalls beyond that. So the loops that compute in the meantime make a few at a time.
class PrefetchQueue
{
public:
  /// Unless it `defers`, all requests are made at once, which costs less if they are few.
  explicit PrefetchQueue(const bool defers) : defers(defers), lines(defers ? capacity + padding : 0)
  {}

  PrefetchQueue(const PrefetchQueue &) = delete;
  PrefetchQueue &operator=(const PrefetchQueue &) = delete;

  /// Forgets what is left.
  void clear() { next = end = lines.data(); }

  void add(const void *const memory, const std::size_t bytes)
  {
    add_lines(static_cast<const char *>(memory), line_size, lines_of(memory, bytes));
  }

  /// The same `bytes` in each of `n` rows.
  void add_rows(const void *const memory, const std::size_t bytes, const std::size_t n,
                const std::size_t row_bytes)
  {
    for (std::size_t k = 0; k < lines_of(memory, bytes); ++k)
      add_lines(static_cast<const char *>(memory) + k * line_size, row_bytes, n);
  }

  /// Asks the cache for the next `n` lines, unless none is left.
  template <std::size_t n>
  [[gnu::always_inline]] void fetch()
  {
    static_assert(n <= padding);
    if (next >= end)
      return;
#pragma GCC unroll 64
    for (std::size_t k = 0; k < n; ++k)
      prefetch(next[k]);
    next += n;
  }

private:
  static constexpr std::size_t line_size = 64;

  /// More lines than this would not stay in the second-level cache until they are needed.
  static constexpr std::size_t capacity = 1 << 13;

  /// fetch() may pass the end by this much.
  static constexpr std::size_t padding = 64;

  static std::size_t lines_of(const void *const memory, const std::size_t bytes)
  {
    return (reinterpret_cast<std::uintptr_t>(memory) % line_size + bytes + line_size - 1) /
           line_size;
  }

  [[gnu::always_inline]] void add_lines(const char *const first, const std::size_t step,
                                        const std::size_t n)
  {
    if (!defers) {
      for (std::size_t k = 0; k < n; ++k)
        prefetch(first + k * step);
      return;
    }
    const char **const added = end;
    if (added + n > lines.data() + capacity)
      return;
    for (std::size_t k = 0; k < n; ++k)
      added[k] = first + k * step;
    end += n;
  }

  bool defers;
  std::vector<const char *> lines;
  const char **next = lines.data();
  const char **end = next;
};
} // namespace wform
