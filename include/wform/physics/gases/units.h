#pragma once

// Nuclear matter comes in physical units. A run with it has G = c = 1 and the solar mass as its
// unit of mass, so its units of length and time are 1.476625 km and 4.925491 microseconds.

namespace wform::units
{
/// In cm.
constexpr double length = 1.476625e5;

/// In g/cm^3: c^2 / (G L^2) for that length L, with G = 6.67430e-8.
constexpr double density = 6.175828e17;

/// In cm^2/s^2, or erg/g.
constexpr double c_squared = 2.99792458e10 * 2.99792458e10;

/// One MeV/fm^3, in the units of a run.
constexpr double mev_per_fm3 = 1.602176634e33 / c_squared / density;
} // namespace wform::units
