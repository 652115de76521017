#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace wform
{
/// Up to this many points, a scheme's arrays stay in a last-level cache of some tens of megabytes.
/// Asking ahead then costs about 5%, and beyond it gains about 10%.
constexpr std::size_t cached_points = 1 << 16;

/// Memory that will soon be needed. A processor has room for only some dozens of requests, and
/// stalls beyond that. So the loops that compute in the meantime make a few at a time.
class PrefetchQueue
{
public:
  /// Unless it `defers`, all requests are made at once, which costs less if they are few.
  explicit PrefetchQueue(const bool defers) : defers(defers) {}

  /// Forgets what is left.
  void clear()
  {
    runs.clear();
    next = 0;
    left = 0;
  }

  void add(const void *const memory, const std::size_t bytes)
  {
    add_run({static_cast<const char *>(memory), line_size, lines_of(memory, bytes)});
  }

  /// The same `bytes` in each of `n` rows.
  void add_rows(const void *const memory, const std::size_t bytes, const std::size_t n,
                const std::size_t row_bytes)
  {
    for (std::size_t k = 0; k < lines_of(memory, bytes); ++k)
      add_run({static_cast<const char *>(memory) + k * line_size, row_bytes, n});
  }

  /// Asks the cache for up to `most` lines.
  [[gnu::always_inline]] void fetch(const std::size_t most)
  {
    if (left == 0) {
      if (next == runs.size())
        return;
      place = runs[next].first;
      step = runs[next].step;
      left = runs[next++].n_lines;
    }
    const std::size_t n = left < most ? left : most;
    request(place, step, n);
    place += n * step;
    left -= n;
  }

  /// About as much as a processor can have under way, before work that does not see the queue.
  void fetch_burst()
  {
    for (unsigned int piece = 0; piece < 8; ++piece)
      fetch(8);
  }

private:
  static constexpr std::size_t line_size = 64;

  static std::size_t lines_of(const void *const memory, const std::size_t bytes)
  {
    return (reinterpret_cast<std::uintptr_t>(memory) % line_size + bytes + line_size - 1) /
           line_size;
  }

  struct Run
  {
    const char *first;
    std::size_t step;
    std::size_t n_lines;
  };

  [[gnu::always_inline]] void add_run(const Run &run)
  {
    if (defers)
      runs.push_back(run);
    else
      request(run.first, run.step, run.n_lines);
  }

  /// Into the second-level cache, as the first is too small for a batch.
  [[gnu::always_inline]] static void request(const char *const first, const std::size_t step,
                                             const std::size_t n_lines)
  {
    for (std::size_t k = 0; k < n_lines; ++k)
      __builtin_prefetch(first + k * step, 0, 2);
  }

  bool defers;
  std::vector<Run> runs;
  std::size_t next = 0;

  /// What is left of the present run.
  const char *place = nullptr;
  std::size_t step = 0;
  std::size_t left = 0;
};
} // namespace wform
