#pragma once

#include <wform/schemes/zones/weno.h>

namespace wform
{
/// What finite differences add to the flux of a scalar's upwind value R: WENO on the mass flux
/// times X - R. Each argument holds the six zones around the face.
WFORM_INLINE Simd scalar_flux_correction(const Simd &face_flux, std::array<Simd, 6> masses,
                                         std::array<Simd, 6> mass_fluxes,
                                         std::array<Simd, 6> values, const bool is_linear)
{
  // From here on the gas moves up, and the zone at 2 is upwind.
  for (std::array<Simd, 6> *const row : {&masses, &mass_fluxes, &values})
    for (unsigned int j = 0; j < 3; ++j) {
      const Simd other = (*row)[5 - j];
      (*row)[5 - j] = if_positive(face_flux, other, (*row)[j]);
      (*row)[j] = if_positive(face_flux, (*row)[j], other);
    }

  Differences<Simd> carried;
  Differences<Simd> of_values;
  Differences<Simd> of_masses;
  Simd variation = std::numeric_limits<double>::min();
  for (unsigned int j = 0; j < 4; ++j) {
    carried[j] =
        mass_fluxes[j + 1] * (values[j + 1] - values[2]) - mass_fluxes[j] * (values[j] - values[2]);
    variation += std::abs(values[j + 1] - values[j]);
  }
  // A jump of the density must be avoided too, or the dense side's flux would swamp the thin one.
  Simd least = std::numeric_limits<double>::infinity();
  for (unsigned int j = 0; j < 4; ++j) {
    of_values[j] = (values[j + 1] - values[j]) / variation;
    of_masses[j] = (masses[j + 1] - masses[j]) / masses[2];
    least = std::min(least, of_values[j] * of_values[j]);
  }
  Vector<Simd> beta = smoothness_indicators(of_values);
  const Vector<Simd> beta_of_masses = smoothness_indicators(of_masses);
  for (unsigned int k = 0; k < 3; ++k)
    beta[k] += beta_of_masses[k];
  // The epsilon is that of background_of().
  const Vector<Simd> factors =
      is_linear ? unit_factors<Simd>() : weno_z_factors(beta, std::min(0.3 * least, Simd(1e-3)));
  return to_upper_face(carried, factors);
}
} // namespace wform
