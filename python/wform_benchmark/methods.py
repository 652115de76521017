"""The schemes' error and cost, and their stable steps."""

from .runs import DIFFERENCES, Program, Run, Settings, print_table

VOLUMES: Settings = {"Scheme/Method": "finite volume"}


def schemes(wform: Program) -> None:
    """All have the same number of points."""
    def row(name: str, scheme: Settings, points_per_cell: int) -> list[str]:
        def cost(run: Run) -> list[str]:
            return [f"{run.error:.1e}", f"{run.seconds:.2f}"]

        smooth = {"Mesh/box/Cells": f"{96 // points_per_cell}, {48 // points_per_cell}"}
        shocked = {"Mesh/box/Cells": 1200 // points_per_cell}
        return [name, *cost(wform.best("michel_wedge.prm", scheme, smooth)),
                *cost(wform.best("tube_strong_blast.prm", scheme, shocked))]

    print_table(("Scheme", "Smooth: error", "Seconds", "Shocked: error", "Seconds"), (
        row("DG, degree 2", {"Scheme/Degree": 2}, 3), row("DG, degree 3", {"Scheme/Degree": 3}, 4),
        row("Finite differences", DIFFERENCES, 1), row("Finite volumes", VOLUMES, 1),
        row("Finite volumes, linear", {**VOLUMES, "Scheme/Reconstruction": "linear"}, 1),
        row("First order", {"Scheme/Method": "lax friedrichs"}, 1)))


def largest_courant_number(wform: Program, scheme: Settings) -> float:
    """Bisects for the longest step with which a small jump in a cold stream does not grow."""
    speed, cells, crossings = 0.5, 24, 2000
    stream: Settings = {
        "Mesh/box/Cells": cells, "Mesh/box/Upper corner": cells, "End time": crossings / speed,
        "Scheme/Shock control": "false", "Problem/expressions/Velocity": f"{speed}; 0; 0",
        "Problem/expressions/Density": "1 + if(x < 7.3, 1e-4, 0)",
        "Problem/expressions/Pressure": 1e-8}

    stable, unstable, found = 0.8, 2.4, 0.
    for _ in range(9):
        factor = (stable + unstable) / 2
        summary = wform("smooth_wave.prm", stream, scheme, {"Time/Step factor": factor}).summary
        if summary["min_density"] > 1 - 1e-3 and summary["rejected_steps"] == 0:
            stable, found = factor, crossings / summary["steps"]
        else:
            unstable = factor
    return found


def courant(wform: Program) -> None:
    integrators = ("ssp rk3", "ssp rk4", "ssp multistep")
    rows: dict[str, Settings] = {f"DG, degree {k}": {"Scheme/Degree": k} for k in (1, 2, 3, 4)}
    rows["WENO finite volumes"] = VOLUMES
    print_table(("", *(f"`{name}`" for name in integrators)), (
        [label, *(f"{largest_courant_number(wform, {**scheme, 'Time/Integrator': name}):.3g}"
                  for name in integrators)] for label, scheme in rows.items()))
