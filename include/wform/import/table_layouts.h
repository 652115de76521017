#pragma once

// How the rows of a table lie in space. Each function gives the data their interpolant.

#include <wform/import/imported_data.h>

namespace wform
{
/// A profile along one coordinate, in ascending or descending order.
void lay_out_profile(ImportedData &data, unsigned int axis);

/// The points of a scheme, or a grid. `weights` are their coordinate volumes, or empty.
void lay_out_points(ImportedData &data, const std::vector<double> &weights);
} // namespace wform
