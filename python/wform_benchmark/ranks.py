"""What a rank sends and stores as ranks are added, with the same cells on each."""

import dataclasses
import pathlib
import re
import tempfile

from .runs import BOX, Program, Run, Settings, mpirun, print_table

PIECES = {8: (2, 2, 2), 16: (4, 2, 2), 32: (4, 4, 2)}


def box_for(n_ranks: int, side: int) -> Settings:
    return {**BOX, "Mesh/box/Cells": ", ".join(str(side * n) for n in PIECES[n_ranks]),
            "Mesh/box/Upper corner": ", ".join(map(str, PIECES[n_ranks]))}


@dataclasses.dataclass
class Traffic:
    """Of the mean rank in one step."""
    messages: float
    size: float
    reductions: float


def monitored(wform: Program, n_ranks: int, file: str,
              *settings: Settings) -> tuple[Run, list[int]]:
    """The run, and for all ranks their messages, the bytes of those, and the collective calls."""
    with tempfile.TemporaryDirectory() as directory:
        launcher = mpirun(n_ranks, "--mca", "pml", "ob1,monitoring", "--mca",
                          "pml_monitoring_enable", "2", "--mca", "pml_monitoring_enable_output",
                          "3", "--mca", "pml_monitoring_filename", f"{directory}/rank")
        run = wform(file, *settings, {"Output/History interval": 1 << 20}, launcher=launcher)
        text = "".join(file.read_text() for file in pathlib.Path(directory).iterdir())

    sent = re.findall(r"^E\s.*?(\d+) bytes\s+(\d+) msgs", text, re.MULTILINE)
    collective = re.findall(r"^(?:A2A|O2A|A2O)\s.*?(\d+) msgs", text, re.MULTILINE)
    return run, [sum(int(n) for _, n in sent), sum(int(n) for n, _ in sent),
                 sum(map(int, collective))]


def traffic(wform: Program, n_ranks: int, file: str, settings: Settings,
            end_times: tuple[float, float]) -> tuple[Run, Traffic]:
    """The longer of two runs, and what it sends after the end of the shorter, and so of set-up."""
    (short, before), (long, after) = (
        monitored(wform, n_ranks, file, settings, {"End time": time}) for time in end_times)
    steps = long.summary["steps"] - short.summary["steps"]
    return long, Traffic(*((b - a) / steps / n_ranks for a, b in zip(before, after)))


def peak_megabytes(wform: Program, n_ranks: int, side: int) -> float:
    """Of the largest rank, at degree 1, where the mesh weighs most."""
    with tempfile.NamedTemporaryFile("r") as peaks:
        wform("smooth_wave.prm", box_for(n_ranks, side), {"Scheme/Degree": 1, "End time": 1e-3},
              launcher=mpirun(n_ranks, "time", "-a", "-o", peaks.name, "-f", "%M"))
        return 1024e-6 * max(map(int, peaks.read().split()))


def ranks(wform: Program) -> None:
    def row(n_ranks: int) -> list[str]:
        _, sent = traffic(wform, n_ranks, "smooth_wave.prm", box_for(n_ranks, 8), (0.01, 0.05))
        memory = peak_megabytes(wform, n_ranks, 16) - peak_megabytes(wform, n_ranks, 2)
        return [str(n_ranks), f"{sent.messages:.0f}", f"{sent.size / 1e6:.2f}",
                f"{sent.reductions:.1f}", f"{memory:.1f}"]

    print_table(("Ranks", "Messages", "MB sent", "Reductions", "MB for its cells"),
                map(row, PIECES))
