#pragma once

#include <wform/physics/gas.h>

namespace wform
{
struct EntropySettings
{
  Section section;
  Parameter<bool> carry = section.declare<bool>(
      "Carry", "false",
      "Takes the pressure of cold, fast gas from an entropy that rides with it. Energy is then not "
      "conserved exactly, and the history says by how much.");
  Parameter<double> threshold =
      section.declare<double>("Threshold", "1e-3",
                              "Gas counts as cold while its heat is below this share of its "
                              "kinetic energy, plus the work of "
                              "gravity across its cell. At most 0.1.");
};

/// The dual-energy method (Ryu and others 1993; Bryan and others 1995). The entropy rides with the
/// gas as the scalar K = p^(1 / Gamma) / rho, which mixes without a change of the pressure. Where
/// the heat is a tiny part of the kinetic energy or of the work of gravity (Springel 2010), K gives
/// the true state. Elsewhere the energy does, and K is set from it after each step.
///
/// The schemes keep an energy that is only drawn toward the true one. Their truncation error needs
/// that room: held at the true heat, cold gas is limited in each stage, and loses its accuracy.
class ColdEntropy
{
public:
  ColdEntropy(const EntropySettings &settings, const Gas &gas);

  /// The parameter `Threshold`.
  double share_of_heat() const { return threshold; }

  double entropy(const double density, const double pressure) const
  {
    return std::pow(pressure, 1 / index) / density;
  }

  /// The admissible state with the D and m of `w` and this entropy. Nothing unless both are cold.
  /// `fall` adds to the kinetic energy, as the work of gravity across the cell does.
  std::optional<State<double>> cold_state(const State<double> &w, double entropy,
                                          double fall) const;

  /// Between steps K and the energy agree but in cold gas, so this needs no more than an upper
  /// bound of the fall.
  State<double> true_state(const State<double> &w, const double entropy) const
  {
    return cold_state(w, entropy, 1).value_or(w);
  }

private:
  const Gas &gas;
  double threshold;

  /// Gamma of the cold gas.
  double index;
};
} // namespace wform
