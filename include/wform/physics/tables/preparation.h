#pragma once

// What is done to a table between reading and resampling it, in this order. Each function throws an
// InputError that names a faulty point.

#include <wform/physics/tables/gas_table.h>

namespace wform
{
/// The axes must rise, and the density be positive.
void check_axes(const GasTable &table);

/// Drops the densities above the given one, and a first temperature at which there is no pressure.
void trim(GasTable &table, double largest_density);

/// All values must be finite, and the pressure positive.
void check_values(const GasTable &table);

/// The admissible set needs e > 0, but nuclei are lighter than their nucleons. So the mass of a
/// baryon is lowered until e >= theta wherever it was below theta / 10. That scales rho, and leaves
/// the pressure and the energy density as they are. Returns the new mass over the old.
double lower_baryon_mass(GasTable &table);

/// p must rise with rho and T, and e with T, but for dips of up to 1%.
void check_monotonic(const GasTable &table);

/// dtheta/de between the two highest temperatures: the median over the table, but at most 1.
double hot_slope(const GasTable &table);
} // namespace wform
