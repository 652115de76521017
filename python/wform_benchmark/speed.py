"""Speed and memory, beside those of a peer."""

import functools
import itertools
import re
import statistics
import subprocess
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from .runs import (BLAST, BOX, DIFFERENCES, MAGNETIC_SHELL, SHELL, Program, Settings, mpirun,
                   print_table)

SMALL_BOX: Settings = {**BOX, "Dimension": 2, "Mesh/box/Cells": 32, "Scheme/Degree": 2,
                       "End time": 0.5}
Row = tuple[str, str]
Speed = Callable[[], float]


def peer_speed(command: str) -> float:
    """Athena++ prints its zone-cycles a second, and a cycle must have three stages."""
    log = subprocess.run(command, shell=True, check=True, capture_output=True, text=True).stdout
    rate = re.search(r"zone-cycles/cpu_second = (\S+)", log)
    if rate is None:
        raise SystemExit(f"'{command}' does not print zone-cycles/cpu_second")
    return 3e-6 * float(rate[1])


def twice_at_once(speed: Speed) -> Speed:
    """Two separate runs share the memory and the caches as two ranks do, but never wait."""
    def both() -> float:
        with ThreadPoolExecutor(2) as pool:
            return sum(run.result() for run in (pool.submit(speed), pool.submit(speed)))
    return both


def speeds(wform: Program, peer: Speed | None, magnetic_peer: Speed | None) -> Iterator[Row]:
    def speed_of(file: str, *settings: Settings, ranks: int = 1) -> Speed:
        return lambda: wform(file, *settings, launcher=mpirun(ranks) if ranks > 1 else ()).speed

    def beside(first: Speed, second: Speed | None, name: str) -> str:
        """The two take turns, as the speed of a virtual machine drifts."""
        if second is None:
            return f"{statistics.median(first() for _ in range(wform.repeats)):.1f} M/s"
        pairs = [(first(), second()) for _ in range(wform.repeats)]
        return (f"{statistics.median(a for a, _ in pairs):.1f} M/s, "
                f"{statistics.median(a / b for a, b in pairs):.2f} × {name}")

    shell = speed_of("michel_shell.prm", SHELL)
    torus = speed_of("torus.prm", {"End time": 40})
    box = speed_of("smooth_wave.prm", BOX)
    small_box = speed_of("smooth_wave.prm", SMALL_BOX)
    formula: Settings = {
        "Equation of state/Model": "expression",
        "Equation of state/expression/Enthalpy": "2.5 * theta + sqrt(1 + 2.25 * theta^2)"}

    yield "Michel shell, 3 refinements", beside(shell, peer, "the peer")
    yield "The same on two ranks", beside(speed_of("michel_shell.prm", SHELL, ranks=2),
                                          twice_at_once(shell), "two separate runs")
    yield "The same on one rank with a magnetic field", beside(
        speed_of("michel_shell.prm", MAGNETIC_SHELL), magnetic_peer, "the peer with a field")
    yield "Torus, to t = 40", beside(torus, shell, "the shell")
    yield "The same on two ranks", beside(speed_of("torus.prm", {"End time": 40}, ranks=2),
                                          twice_at_once(torus), "two separate runs")
    yield "`adaptive_ring`, to t = 0.45, with adapting", beside(
        speed_of("adaptive_ring.prm", {"End time": 0.45}), shell, "the shell")
    yield "Smooth flow in a flat 3D box", beside(box, peer, "the peer")
    yield "The same with a gas from a formula", beside(
        speed_of("smooth_wave.prm", BOX, formula), box, "the ideal gas")
    yield "The same with finite differences, on 64³ zones", beside(
        speed_of("smooth_wave.prm", BOX, DIFFERENCES, {"Mesh/box/Cells": 64, "End time": 0.05}),
        peer, "the peer")
    yield "3D blast", beside(speed_of("smooth_wave.prm", BLAST), peer, "the peer")
    for name, metric in (("a gauge wave", {"Spacetime/Model": "gauge wave"}),
                         ("an expanding universe", {
            "Spacetime/Model": "expressions",
            "Spacetime/expressions/Spatial metric": "(1 + t)^2; 0; 0; (1 + t)^2; 0; (1 + t)^2"})):
        yield f"A 2D box at degree 2 in {name}", beside(speed_of("smooth_wave.prm", SMALL_BOX,
                                                                 metric), small_box, "flat space")


def costs(wform: Program) -> Iterator[Row]:
    wedge = wform.best("michel_wedge.prm", {"Scheme/Degree": 4, "Mesh/box/Cells": "8, 2"})
    yield f"Michel wedge to an error of {wedge.error:.1e}", f"{1e3 * wedge.seconds:.1f} ms"

    box: Settings = {**BOX, "Mesh/box/Cells": 2}
    for name, file, settings in (("shell", "michel_shell.prm", SHELL),
                                 ("shell with a field", "michel_shell.prm", MAGNETIC_SHELL),
                                 ("flat box", "smooth_wave.prm", box)):
        small, large = (wform(file, settings,
                              {"End time": 1e-3, "Mesh/Global refinements": n}) for n in (3, 4))
        added = large.summary["points"] - small.summary["points"]
        yield (f"Peak memory for each added point, {name}",
               f"{(large.peak_bytes - small.peak_bytes) / added:.0f} bytes")


def speed(wform: Program, peer_command: str | None, magnetic_peer_command: str | None) -> None:
    peer, magnetic_peer = (functools.partial(peer_speed, command) if command else None
                           for command in (peer_command, magnetic_peer_command))
    print_table(("Measure", "Result"),
                itertools.chain(speeds(wform, peer, magnetic_peer), costs(wform)))
