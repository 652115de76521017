#pragma once

#include <string>

namespace wform
{
/// One line with the versions of wform and deal.II, and the SIMD width.
std::string version_text();
} // namespace wform
