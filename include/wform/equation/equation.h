#pragma once

#include <wform/equation/cold_entropy.h>
#include <wform/equation/gas_supply.h>
#include <wform/equation/magnetic_field.h>
#include <wform/equation/source_model.h>
#include <wform/equation/stage_source.h>
#include <wform/equation/tracers.h>
#include <wform/physics/scalars.h>
#include <wform/physics/system.h>

namespace wform
{
struct EquationSettings
{
  Section root;
  TracerSettings tracers{root.subsection("Tracers")};
  PluginChoice<Source> source{root.subsection("Source"), "Model", "none", "Heating and forces."};
  PluginChoice<MagneticField> field{root.subsection("Magnetic field"), "Model", "none",
                                    "The initial field."};
  SupplySettings supply{root.subsection("Gas supply")};
  EntropySettings entropy{root.subsection("Entropy")};
};

/// What a run solves for, and the set in which it must stay.
///
/// A point holds width() components: those of the System, and then the scalars of
/// physics/scalars.h. Those are the tracers, led by the composition of the gas, and then that of a
/// ColdEntropy. The schemes know only how many there are, and their bounds.
class Equation
{
public:
  /// The models must outlive it.
  Equation(const EquationSettings &settings, unsigned int dimension, const Spacetime &spacetime,
           const Gas &gas, const Problem &problem);

  const System &system() const { return *own_system; }

  unsigned int n_scalars() const { return bounds.size(); }
  unsigned int width() const { return system_size + n_scalars(); }

  /// How many of the components recovery reads.
  unsigned int width_for_gas() const { return system_size + (has_composition ? 1 : 0); }

  /// That of point `i`, for the calls of the gas that take one state.
  double composition(const Rows<double> points, const std::size_t i) const
  {
    return has_composition ? points.component(system_size)[i] : default_composition;
  }

  /// Whether a point holds more than the gas and the scalars.
  bool has_field() const { return system_size > n_components; }

  /// System::split_off_gas() for points that are no SIMD values.
  void split_off_gas(std::size_t n, Rows<double> points) const;

  const Tracers &tracers() const { return own_tracers; }

  /// Null unless the entropy is carried.
  const ColdEntropy *cold_entropy() const { return entropy ? &*entropy : nullptr; }
  ColdEntropy *cold_entropy() { return entropy ? &*entropy : nullptr; }

  /// The state that users see, from one that a scheme holds and its scalars.
  State<double> true_state(const State<double> &w, const std::vector<double> &scalars) const
  {
    return entropy ? entropy->true_state(w, scalars.back()) : w;
  }

  /// Null if there is neither heating nor a force.
  const Source *source() const { return own_source->vanishes() ? nullptr : own_source.get(); }

  /// Null unless the user has asked for one.
  const GasSupply *supply() const { return own_supply ? &*own_supply : nullptr; }

  /// Whether the boundary data are the same at all times.
  bool is_steady() const
  {
    return problem.is_steady() && own_tracers.are_steady() && own_field->is_steady();
  }

  /// Sets the first of `points` to the initial or boundary data. Throws an InputError if they are
  /// unphysical.
  void set_data(const Frame &frame, const Point &x, double time, Rows<double> points) const;

  const MagneticField &magnetic_field() const { return *own_field; }

  /// That of the initial or boundary data, in the tetrad. Throws an InputError unless it is finite.
  Point field_at(const Frame &frame, const Point &x, double time) const;

  /// For messages.
  std::string name_of_scalar(unsigned int k) const;

  /// By scalar: what the limiters enforce. They are the same on all ranks.
  std::vector<Bounds> bounds;

  /// The same with all that has since come in through this rank's boundaries. A mean outside of
  /// these fails its step.
  std::vector<Bounds> reach;

  StageSource stage_source;

  /// The factor on the MagneticField. If it has a plasma beta, that is 0 until the run has found
  /// it.
  double field_scale = 1;

  /// Whether the last attempt at a step has failed, so that the next must keep to the proof.
  bool has_failed = false;

private:
  const Gas &gas;
  const Problem &problem;
  bool has_composition;
  std::unique_ptr<MagneticField> own_field;
  const System *own_system;

  /// The kernels ask for it in their loops, where a virtual call would be slow.
  unsigned int system_size = own_system->size();

  Tracers own_tracers;
  std::optional<ColdEntropy> entropy;
  std::unique_ptr<Source> own_source;
  std::optional<GasSupply> own_supply;
};
} // namespace wform
