#pragma once

#include <wform/gravity/domain.h>
#include <wform/gravity/metric_field.h>

namespace wform
{
/// The mass of the outermost coordinate sphere around the origin on which outgoing light rays stop
/// spreading, on average, or 0 if there is none. In spherical symmetry that is the apparent
/// horizon. All ranks call it.
double horizon_mass(const MetricField &field, const GravityDomain &domain, double time,
                    double adm_mass);
} // namespace wform
