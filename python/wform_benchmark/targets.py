"""Speed and memory against the project's targets."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from .runs import BLAST, BOX, DIFFERENCES, Program, Settings, mpirun, print_table

SHELL: Settings = {"Mesh/Global refinements": 3, "End time": 1.5}
WEDGE: Settings = {"Scheme/Degree": 4, "Mesh/box/Cells": "8, 2"}
Row = tuple[str, str, str]


def speeds(wform: Program, peer: float) -> Iterator[Row]:
    def against_peer(speed: float) -> str:
        return f"{speed:.1f} M/s, {speed / peer:.1f} × the peer"

    def share(speed: float, whole: float) -> str:
        return f"{speed:.1f} M/s, {speed / whole:.0%}"

    shell = wform.best("michel_shell.prm", SHELL).speed
    yield "Michel shell, 3 refinements", against_peer(shell), "2 ×; aim for 4 ×"
    spin = wform.best("michel_shell.prm", SHELL, {"Spacetime/kerr schild/Spin": 0.9375}).speed
    yield "The same with spin 0.9375", share(spin, shell), "90%"
    two = wform.best("michel_shell.prm", SHELL, launcher=mpirun(2)).speed
    yield "The same on two ranks", f"{two:.1f} M/s, {two / shell:.2f} ×", "1.8 ×"
    with ThreadPoolExecutor(2) as pool:
        apart = 2 * max(min(pool.map(lambda _: wform("michel_shell.prm", SHELL).speed, range(2)))
                        for _ in range(wform.repeats))
    yield "Two runs side by side, at the slower one's pace", f"{apart / shell:.2f} ×", ""

    box = wform.best("smooth_wave.prm", BOX)
    yield "Smooth flow in a flat box", against_peer(box.speed), "3 ×"
    gas = wform.best("smooth_wave.prm", BOX, {"Equation of state/Model": "taub mathews"}).speed
    yield "The same with Taub-Mathews", share(gas, box.speed), "70%"
    large = wform.best("smooth_wave.prm", BOX, {"Mesh/box/Cells": "40, 32, 32", "End time": 0.008})
    yield ("The same with ten times the points", f"{share(large.speed, box.speed)}; set-up "
           f"{large.other_seconds / box.other_seconds:.1f} ×", "83%; set-up 10 ×")

    yield "3D blast", against_peer(wform.best("smooth_wave.prm", BLAST).speed), "1 ×"
    zones = wform.best("smooth_wave.prm", BOX, DIFFERENCES, {"Mesh/box/Cells": 64,
                                                             "End time": 0.03})
    yield "Finite differences, 64³ zones in a flat box", f"{zones.speed:.1f} M/s", "2 M/s"


def costs(wform: Program, peer_seconds: float) -> Iterator[Row]:
    wedge = wform.best("michel_wedge.prm", WEDGE)
    yield (f"Michel wedge to an error of {wedge.error:.1e}",
           f"{1e3 * wedge.seconds:.1f} ms, 1/{peer_seconds / wedge.seconds:,.0f} of the peer",
           "1/1,000, for 1e-5")

    one_step: Settings = {"End time": 1e-3}
    box: Settings = {**BOX, "Mesh/box/Cells": 2}
    for name, file, settings, target in (("shell", "michel_shell.prm", SHELL, 600),
                                         ("flat box", "smooth_wave.prm", box, 200)):
        small, large = (wform(file, settings, one_step, {"Mesh/Global refinements": n})
                        for n in (3, 4))
        added = large.summary["points"] - small.summary["points"]
        yield (f"Peak memory for each added point, {name}",
               f"{(large.peak_bytes - small.peak_bytes) / added:.0f} bytes", f"{target} bytes")

    start = wform.best("michel_shell.prm", SHELL, one_step).wall_seconds
    yield "A run of one step on the shell", f"{start:.1f} s", "3 s"


def targets(wform: Program, peer_speed: float, peer_seconds: float) -> None:
    print_table(("Measure", "Result", "Target"),
                (row for rows in (speeds(wform, peer_speed), costs(wform, peer_seconds))
                 for row in rows))
