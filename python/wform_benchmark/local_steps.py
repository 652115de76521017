"""What local steps gain."""

from .runs import TORUS_3D, Program, Settings, print_table

WIDE_MICHEL: Settings = {
    "Spacetime/Model": "kerr schild spherical", "Mesh/box/Lower corner": "1.5, 0",
    "Mesh/box/Upper corner": "1.5e5, pi", "Mesh/box/Cells": "64, 16",
    "Mesh/box/Spacing": "logarithmic",
    "Boundary/Default": "outflow", "Boundary/By id": "1: prescribed, 2: axis, 3: axis",
    "End time": 500}


def local_steps(wform: Program) -> None:
    def row(name: str, file: str, settings: Settings) -> list[str]:
        plain, local = (wform.best(file, settings, {"Time/Local steps": on}) for on in ("false",
                                                                                        "true"))
        return [name, f"{plain.seconds:.1f}", f"{local.seconds:.1f}",
                f"{plain.seconds / local.seconds:.1f}",
                f"{plain.error:.2e}", f"{local.error:.2e}"]

    print_table(("Flow", "Global: seconds", "Local: seconds", "Gain", "Global: error",
                 "Local: error"), (
        row("Torus, one orbit", "torus.prm", {}),
        row("Torus in 3D, 24 × 16 × 16 cells, to t = 2", "torus.prm", TORUS_3D),
        row("Michel flow over five decades of r", "michel_wedge.prm", WIDE_MICHEL),
        row("A wave with one rate everywhere", "smooth_wave.prm", {"Mesh/box/Cells": 1024})))
