#pragma once

#include <wform/output/status.h>
#include <wform/output/step_table.h>

namespace wform
{
/// What turns the flux into a black hole into that through the whole sphere, if the mesh stands for
/// more than it holds: the angles that a run leaves out, a wedge in phi, and mirror images. All
/// ranks call it.
double whole_sphere_factor(const Discretization &discretization);

/// A row of history.csv. `of_gravity` are the columns of self-gravity. All ranks call it.
StepTable::Row history_row(const Discretization &discretization, const Status &status,
                           double sphere_factor, const StepTable::Row &of_gravity);
} // namespace wform
