#include <wform/schemes/dg/dg_scheme.h>
#include <wform/schemes/lax_friedrichs/lax_friedrichs_scheme.h>

namespace wform
{
std::unique_ptr<Scheme> make_scheme(const SchemeSetup &setup)
{
  if (setup.settings.method() == Method::lax_friedrichs)
    return std::make_unique<LaxFriedrichsScheme>(setup);
  return std::make_unique<DgScheme>(setup);
}
} // namespace wform
