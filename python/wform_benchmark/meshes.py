"""The cost of unstructured and of adaptive meshes."""

import pathlib
import subprocess
import tempfile

from .runs import BLAST, Program, print_table


def tetrahedra(wform: Program) -> None:
    def row(size: float) -> list[str]:
        with tempfile.TemporaryDirectory() as directory:
            script = pathlib.Path(directory, "cube.geo")
            script.write_text('SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\n'
                              f"Mesh.MeshSizeMax = {size};\n")
            subprocess.run(["gmsh", "-3", "-bin", script], check=True, capture_output=True)
            run = wform("smooth_wave.prm", BLAST, {
                "Mesh/Model": "file", "Mesh/file/Name": script.with_suffix(".msh"),
                "Scheme/Method": "lax friedrichs", "Boundary/Default": "reflecting",
                "End time": size, "Output/Fields": "true"})
        return [f"{run.summary['cells']:,}", f"{run.peak_bytes / 1e9:.2f} GB", f"{run.speed:.1f}",
                f"{run.other_seconds:.1f} s"]

    print_table(("Cells", "Peak memory", "Million cell-steps a second", "Set-up and output"),
                map(row, (0.035, 0.0163)))


def adaptivity(wform: Program) -> None:
    cases: dict[str, dict[str, int]] = {
        "As it is, with 3 levels": {}, "With 4 levels": {"Adaptivity/Levels": 4},
        "On the uniform mesh of that finest level": {"Adaptivity/Levels": 0, "Mesh/box/Cells": 256}}
    runs = ((name, wform("adaptive_blast.prm", settings)) for name, settings in cases.items())
    print_table(("`adaptive_blast.prm`", "Stepping seconds", "Of which adaptation"), (
        (name, f"{run.seconds:.0f}", f"{run.summary['adaptation_seconds'] / run.seconds:.0%}")
        for name, run in runs))
