"""What a rank sends and stores as ranks are added, with the same cells on each."""

import pathlib
import re
import tempfile

from .runs import BOX, Program, Settings, mpirun, print_table

PIECES = {8: (2, 2, 2), 16: (4, 2, 2), 32: (4, 4, 2)}


def box_for(n_ranks: int, side: int) -> Settings:
    return {**BOX, "Mesh/box/Cells": ", ".join(str(side * n) for n in PIECES[n_ranks]),
            "Mesh/box/Upper corner": ", ".join(map(str, PIECES[n_ranks])),
            "Output/History interval": 1000}


def traffic(wform: Program, n_ranks: int, end_time: float) -> tuple[float, ...]:
    """The steps, and for the mean rank its messages, their bytes, and its collective calls."""
    with tempfile.TemporaryDirectory() as directory:
        launcher = mpirun(n_ranks, "--mca", "pml", "ob1,monitoring", "--mca",
                          "pml_monitoring_enable", "2", "--mca", "pml_monitoring_enable_output",
                          "3", "--mca", "pml_monitoring_filename", f"{directory}/rank")
        run = wform("smooth_wave.prm", box_for(n_ranks, 8), {"End time": end_time},
                    launcher=launcher)
        text = "".join(file.read_text() for file in pathlib.Path(directory).iterdir())

    sent = re.findall(r"^E\s.*?(\d+) bytes\s+(\d+) msgs", text, re.MULTILINE)
    collective = re.findall(r"^(?:A2A|O2A|A2O)\s.*?(\d+) msgs", text, re.MULTILINE)
    totals = (sum(int(n) for _, n in sent), sum(int(n) for n, _ in sent), sum(map(int, collective)))
    return (run.summary["steps"], *(total / n_ranks for total in totals))


def peak_megabytes(wform: Program, n_ranks: int, side: int) -> float:
    """Of the largest rank, at degree 1, where the mesh weighs most."""
    with tempfile.NamedTemporaryFile("r") as peaks:
        wform("smooth_wave.prm", box_for(n_ranks, side), {"Scheme/Degree": 1, "End time": 1e-3},
              launcher=mpirun(n_ranks, "time", "-a", "-o", peaks.name, "-f", "%M"))
        return 1024e-6 * max(map(int, peaks.read().split()))


def ranks(wform: Program) -> None:
    def row(n_ranks: int) -> list[str]:
        short, long = (traffic(wform, n_ranks, end_time) for end_time in (0.01, 0.05))
        steps, messages, size, reductions = (b - a for a, b in zip(short, long))
        memory = peak_megabytes(wform, n_ranks, 16) - peak_megabytes(wform, n_ranks, 2)
        return [str(n_ranks), f"{messages / steps:.0f}", f"{size / steps / 1e6:.2f}",
                f"{reductions / steps:.1f}", f"{memory:.1f}"]

    print_table(("Ranks", "Messages", "MB sent", "Reductions", "MB for its cells"),
                map(row, PIECES))
