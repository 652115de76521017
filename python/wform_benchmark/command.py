"""Measures wform, and prints the tables of doc/performance.md. Run it on an idle machine."""

import argparse
import pathlib
from collections.abc import Callable

from .local_steps import local_steps
from .meshes import adaptivity, tetrahedra
from .methods import courant, schemes
from .ranks import ranks
from .runs import ROOT, Program
from .scaling import scaling
from .speed import speed

OTHER_PARTS: dict[str, Callable[[Program], None]] = {
    part.__name__: part
    for part in (local_steps, schemes, courant, ranks, scaling, tetrahedra, adaptivity)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["speed", *OTHER_PARTS], default="speed")
    parser.add_argument("--program", type=pathlib.Path, default=ROOT / "build" / "wform")
    parser.add_argument("--repeats", type=int, default=3, help="of each timed run")
    parser.add_argument("--peer", metavar="COMMAND", help="runs Athena++ with three stages a step")
    parser.add_argument("--magnetic-peer", metavar="COMMAND", help="does so with a magnetic field")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing; scripts/build makes it")

    wform = Program(arguments.program, max(arguments.repeats, 1))
    if arguments.part == "speed":
        speed(wform, arguments.peer, arguments.magnetic_peer)
    else:
        OTHER_PARTS[arguments.part](wform)
