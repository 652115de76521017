#include <wform/base/simd.h>
#include <wform/base/version.h>

bool WFORM_BUILD_TAG = true;

namespace wform
{
std::string version_text()
{
  return "wform " WFORM_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ", " +
         std::to_string(n_lanes) + (n_lanes == 1 ? " SIMD lane)" : " SIMD lanes)");
}
} // namespace wform
