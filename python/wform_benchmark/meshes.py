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
    def row(file: str) -> list[str]:
        """The runs take turns, and the pair with the median gain counts."""
        pairs = [(wform(file, {"Adaptivity/Levels": 4}),
                  wform(file, {"Adaptivity/Levels": 0, "Mesh/Global refinements": 4}))
                 for _ in range(wform.repeats)]
        pairs.sort(key=lambda pair: pair[1].seconds / pair[0].seconds)
        adaptive, uniform = pairs[len(pairs) // 2]
        return [f"`{file}`", f"{adaptive.summary['cells']:,}", f"{adaptive.seconds:.0f}",
                f"{adaptive.summary['adaptation_seconds'] / adaptive.seconds:.0%}",
                f"{uniform.point_stages / adaptive.point_stages:.1f}",
                f"{uniform.seconds / adaptive.seconds:.1f}"]

    print_table(("With 4 levels", "Cells at the end", "Seconds", "Of which adapting",
                 "Gain in point-stages", "Gain in time"),
                map(row, ("adaptive_ring.prm", "adaptive_blast.prm")))
