#pragma once

#include <functional>
#include <optional>
#include <string>

namespace wform
{
struct ChildLimits
{
  /// Beyond what the process has already.
  std::size_t memory_bytes;

  std::size_t processor_seconds;
};

/// Does work that may crash in a copy of this process, which can print nothing and must not
/// communicate. Gives nothing if it crashes, throws or exceeds the limits. Where the system refuses
/// another process, the work is done in this one.
std::optional<std::string> run_in_child(const std::function<std::string()> &work,
                                        const ChildLimits &limits);
} // namespace wform
