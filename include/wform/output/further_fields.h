#pragma once

#include <wform/schemes/scheme.h>

namespace wform
{
/// The fields that snapshots and the point table hold besides the fluid: the tracers, and with
/// self-gravity the conformal factor, which a later run needs to start from them.
std::vector<std::string> further_fields(const Physics &physics);

/// Their values, by point.
std::vector<std::vector<double>> further_values(const Physics &physics, double time,
                                                const CellValues &cell);
} // namespace wform
