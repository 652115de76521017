"""Measures wform, and prints the tables of doc/performance.md. Run it on an idle machine."""

import argparse
import pathlib
from collections.abc import Callable

from .meshes import adaptivity, tetrahedra
from .methods import courant, schemes
from .ranks import ranks
from .runs import ROOT, Program
from .targets import targets

OTHER_PARTS: dict[str, Callable[[Program], None]] = {
    part.__name__: part for part in (schemes, courant, ranks, tetrahedra, adaptivity)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["targets", *OTHER_PARTS], default="targets")
    parser.add_argument("--program", type=pathlib.Path, default=ROOT / "build" / "wform")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest of so many runs counts")
    parser.add_argument("--peer-speed", type=float, default=4.3, metavar="M",
                        help="Athena++'s million point-stages a second (default: %(default)s)")
    parser.add_argument("--peer-seconds", type=float, default=62, metavar="S",
                        help="its time to 1e-5 on the Michel wedge (default: %(default)s)")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing; scripts/build makes it")

    wform = Program(arguments.program, max(arguments.repeats, 1))
    if arguments.part == "targets":
        targets(wform, arguments.peer_speed, arguments.peer_seconds)
    else:
        OTHER_PARTS[arguments.part](wform)
