#pragma once

// What a host program includes. doc/embedding.md lists the names that it may rely on.

#include <wform/simulation/embedded_fluid.h>
#include <wform/spacetime/analytic_spacetime.h>
