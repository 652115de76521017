#pragma once

#include <wform/base/communicator.h>

namespace wform
{
/// The bytes that all ranks together may use: on each machine its memory and swap, or less if a
/// control group or a limit on the process says so. All ranks call it.
double usable_memory(const Communicator &communicator);

/// The most bytes that this process has held.
double peak_memory();

/// The message for an allocation that has failed.
constexpr const char *out_of_memory = "out of memory: use more machines, or lower Mesh/Global "
                                      "refinements, Adaptivity/Levels or Adaptivity/Maximum cells";

class Entry;

/// Rejects the parameter if `subject` needs more bytes than are usable.
void require_memory(const Entry &parameter, const std::string &subject, double needed,
                    double usable);

/// Such as "1.5 GB".
std::string memory_text(double bytes);
} // namespace wform
