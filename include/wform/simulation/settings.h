#pragma once

#include <wform/mesh/mesh_settings.h>
#include <wform/output/run_output.h>

namespace wform
{
/// Declares every parameter of a run.
struct Settings
{
  Parameters parameters;
  Section root = parameters.root();

  Parameter<unsigned int> dimension = root.declare<unsigned int>(
      "Dimension", "1", "1, 2 or 3. The flow does not depend on the later coordinates.");
  Parameter<double> end_time = root.declare<double>("End time", "1", "Runs start at time 0.");

  PluginChoice<Spacetime> spacetime{root.subsection("Spacetime"), "Model", "minkowski",
                                    "The metric."};
  PluginChoice<Gas> gas{root.subsection("Equation of state"), "Model", "ideal gas", "The gas."};
  PluginChoice<Problem> problem{root.subsection("Problem"), "Model", "riemann",
                                "The initial data."};

  MeshSettings mesh{root.subsection("Mesh")};
  BoundarySettings boundary{root.subsection("Boundary")};
  SchemeSettings scheme{root.subsection("Scheme")};
  TimeSettings time{root.subsection("Time")};
  OutputSettings output{root.subsection("Output")};
};
} // namespace wform
