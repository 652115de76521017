#pragma once

// What a plugin from outside the tree includes. doc/plugins.md lists the names that it may rely on.

#include <wform/adaptivity/indicator.h>
#include <wform/equation/source_model.h>
#include <wform/physics/gas_law.h>
#include <wform/problems/problem.h>
#include <wform/schemes/boundary_condition.h>
#include <wform/schemes/recovered_cells.h>
#include <wform/spacetime/analytic_spacetime.h>
