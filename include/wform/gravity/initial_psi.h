#pragma once

// Initial data are primitives, but a solve takes psi^6 times the conserved state. So it needs a
// first psi. All ranks make each call, and all throw an InputError together.

#include <wform/base/expression.h>
#include <wform/gravity/metric_field.h>
#include <wform/problems/problem.h>

namespace wform
{
/// Sets psi from the user's formula, or else from the problem or its file. Returns false if neither
/// knows it.
bool take_initial_psi(const std::optional<Expression> &formula, const Problem &data,
                      MetricField &field);

/// Repeats `solve_anew`, which sets the initial data in the field's metric and solves for them,
/// until psi settles.
void iterate_initial_psi(const MetricField &field, double tolerance,
                         const std::function<void()> &solve_anew);
} // namespace wform
