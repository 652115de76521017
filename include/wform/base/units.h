#pragma once

// A run has G = c = 1, and its unit of mass is that of Units/Mass.

#include <string>
#include <vector>

namespace wform
{
/// What a parameter measures, which decides the physical units that it takes.
enum class Measure {
  number,     ///< It takes no unit.
  mass,       ///< Such as Msun.
  length,     ///< Such as km.
  time,       ///< Such as ms.
  coordinate, ///< A length or an angle.
  speed,      ///< Such as km/s.
  velocity,   ///< A contravariant component: a speed, or an angle per time.
  density,    ///< Such as g/cm^3.
  pressure,   ///< Or an energy density.
  heating,    ///< An energy per volume and time.
  force,      ///< A contravariant component of a force per volume.
  field,      ///< A contravariant component of the magnetic field.
  potential,  ///< A covariant component of its vector potential.
  any,        ///< Its dimension depends on other parameters, and is not checked.
  label       ///< A part of a list that is a name, and stays as it is.
};

/// The powers of mass, length and time in a physical dimension.
struct Dimension
{
  double mass = 0;   ///< Its power.
  double length = 0; ///< Its power.
  double time = 0;   ///< Its power.

  /// That of a product.
  Dimension operator*(const Dimension &other) const
  {
    return {mass + other.mass, length + other.length, time + other.time};
  }

  /// That of a power.
  Dimension to_the(const double power) const
  {
    return {power * mass, power * length, power * time};
  }

  /// To rounding, as powers may be fractions.
  bool operator==(const Dimension &other) const;

  /// "a length", or "g cm^2".
  std::string text() const;
};

/// Those that the quantity may have. It is empty for `any`.
std::vector<Dimension> dimensions_of(Measure measure);

/// A physical unit.
struct NamedUnit
{
  std::string name;    ///< Letter case matters.
  double in_cgs;       ///< Its size.
  Dimension dimension; ///< What it measures.
};

/// Those that a parameter file may use.
const std::vector<NamedUnit> &named_units();

/// The one of that name, or null.
const NamedUnit *unit_named(const std::string &name);

/// The units of a run, in cgs units.
class Units
{
public:
  /// In cm^2/s^2, or erg/g.
  static constexpr double c_squared = 2.99792458e10 * 2.99792458e10;

  /// For a unit of mass of that many solar masses.
  explicit constexpr Units(const double solar_masses = 1) : solar_masses(solar_masses) {}

  /// In cm: G M / c^2.
  constexpr double length() const { return 1.476625e5 * solar_masses; }

  /// In g/cm^3: c^2 / (G L^2) for that length L, with G = 6.67430e-8.
  constexpr double density() const { return 6.175828e17 / (solar_masses * solar_masses); }

  /// One MeV/fm^3, in the units of the run.
  constexpr double mev_per_fm3() const { return 1.602176634e33 / c_squared / density(); }

  /// The unit of any dimension.
  double of(const Dimension &dimension) const;

private:
  double solar_masses;
};
} // namespace wform
