#include <wform/schemes/scheme_settings.h>

namespace wform
{
bool SchemeSettings::uses_zones() const
{
  return method() == Method::finite_volume || method() == Method::finite_difference;
}

FluxLimiting SchemeSettings::flux_limiting() const
{
  const FluxLimiterChoice choice = flux_limiter();
  if (!limiter())
    return FluxLimiting::none;
  if (choice == FluxLimiterChoice::cut_off)
    return FluxLimiting::cut_off;

  const bool is_needed = method() == Method::finite_difference;
  if (choice == FluxLimiterChoice::none && is_needed)
    flux_limiter.reject("finite differences have no other limiter; to study them without it, set " +
                        limiter.path() + " = false");
  return choice == FluxLimiterChoice::parametrized || is_needed ? FluxLimiting::parametrized
                                                                : FluxLimiting::none;
}

std::string SchemeSettings::description() const
{
  if (method() == Method::dg)
    return "DG of degree " + std::to_string(degree());
  if (method() == Method::lax_friedrichs)
    return "First-order Lax-Friedrichs";
  if (method() == Method::finite_difference)
    return "WENO finite differences";
  return reconstruction() == Reconstruction::weno5 ? "WENO finite volumes"
                                                   : "Second-order finite volumes";
}
} // namespace wform
