#pragma once

// The description of the equation: all that the schemes know of the physics. It is the folder that
// this header and state.h name. Another equation is another folder that defines the same names.
//
// Of a state the schemes know its number of components, and that the first is the mass, on which
// scalars ride. They name no other component or primitive: tests/program/test_layers.py checks it.

#include <wform/physics/hydro/description.h>

namespace wform
{
static_assert(Variables<double>::size == n_components && Direction<double>::size <= n_components,
              "states, variables and directions take turns in the memory of the faces");
} // namespace wform
