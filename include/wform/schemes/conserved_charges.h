#pragma once

#include <wform/mesh/mesh.h>
#include <wform/physics/description.h>
#include <wform/spacetime/spacetime.h>

namespace wform
{
/// The charges that the symmetries of a spacetime conserve on a mesh, and that the W-form does not
/// conserve by itself, for a scheme that `lends` or not. All ranks call it.
Conserved conserved_charges(const Spacetime &spacetime, const Mesh &mesh, bool lends);
} // namespace wform
