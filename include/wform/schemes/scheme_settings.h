#pragma once

#include <wform/physics/numerical_flux.h>
#include <wform/schemes/boundary_condition.h>

namespace wform
{
enum class Method { dg, lax_friedrichs };

/// How long a step a scheme offers.
enum class StepRule { stable, proved };

struct SchemeSettings
{
  Section section;
  Choice<Method> method = section.declare_choice<Method>(
      "Method", "dg", {"dg", "lax friedrichs"},
      "Discontinuous Galerkin, or the first-order scheme, which ignores the rest of this section.");
  Parameter<unsigned int> degree =
      section.declare<unsigned int>("Degree", "2", "The degree of the polynomials, from 1 to 4.");
  Choice<NumericalFlux::Kind> flux = section.declare_choice<NumericalFlux::Kind>(
      "Flux", "hybrid", {"lax friedrichs", "hll", "hllc", "hybrid"},
      "The numerical flux. 'hybrid' is HLLC at contacts and shear layers, and HLL elsewhere.");
  Parameter<bool> limiter = section.declare<bool>(
      "PCP limiter", "true", "Keeps every state admissible. Turn it off only to study it.");
  Parameter<bool> shock_control =
      section.declare<bool>("Shock control", "true",
                            "Damps oscillations in troubled cells. Turn it off only to study it.");
  Parameter<bool> all_troubled = section.declare<bool>(
      "All cells troubled", "false", "Applies shock control everywhere, to study it.");
};

/// Everything that a scheme is built from.
struct SchemeSetup
{
  const SchemeSettings &settings;
  const BoundarySettings &boundary;
  StepRule step_rule;
  const Mesh &mesh;
  Physics physics;
};

/// All ranks call it, and all throw if one does.
std::unique_ptr<Scheme> make_scheme(const SchemeSetup &setup);
} // namespace wform
