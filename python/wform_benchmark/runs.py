"""Runs the program, and the set-ups that several measurements share."""

import dataclasses
import json
import os
import pathlib
import subprocess
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence

ROOT = pathlib.Path(__file__).resolve().parents[2]
Settings = Mapping[str, object]

SHELL: Settings = {"Mesh/Global refinements": 3, "End time": 1.5}

# A radial field exerts no force on Michel's flow.
MAGNETIC_SHELL: Settings = {
    **SHELL, "End time": 0.75, "Magnetic field/Model": "expressions",
    "Magnetic field/expressions/Field": "; ".join(
        f"0.25 * {x} / sqrt((x^2 + y^2 + z^2)^3 + 2 * (x^2 + y^2 + z^2)^2.5)" for x in "xyz")}

# This goes with torus.prm.
TORUS_3D: Settings = {
    "Dimension": 3, "Mesh/box/Lower corner": "1.25, 0, 0",
    "Mesh/box/Upper corner": "50, pi, 2 * pi",
    "Mesh/box/Cells": "24, 16, 16", "Mesh/box/Periodic": "false, false, true", "End time": 2}

# These go with smooth_wave.prm.
BOX: Settings = {
    "Dimension": 3, "Mesh/box/Cells": 16, "Mesh/box/Upper corner": 1, "Scheme/Degree": 3,
    "Problem/expressions/Velocity": "0.3; 0.2; 0.1", "Problem/expressions/Pressure": 1,
    "Problem/expressions/Density": "2 + sin(2 * pi * (x + y + z))",
    "Problem/expressions/Exact": "false", "End time": 0.1}
BLAST: Settings = {
    **BOX, "Problem/expressions/Density": 1, "Problem/expressions/Velocity": "0; 0; 0",
    "Problem/expressions/Pressure": "if((x-.5)^2 + (y-.5)^2 + (z-.5)^2 < .04, 10, 0.01)"}
DIFFERENCES: Settings = {"Scheme/Method": "finite difference"}


@dataclasses.dataclass
class Run:
    summary: dict[str, float]
    log: str
    peak_bytes: float
    wall_seconds: float

    @property
    def speed(self) -> float:
        """In millions of point-stages a second."""
        return self.summary["point_stages_per_second"] / 1e6

    @property
    def seconds(self) -> float:
        return self.summary["stepping_seconds"]

    @property
    def point_stages(self) -> float:
        return self.summary["point_stages_per_second"] * self.seconds

    @property
    def other_seconds(self) -> float:
        return self.wall_seconds - self.seconds

    @property
    def error(self) -> float:
        return self.summary["density_l1_error"]


@dataclasses.dataclass
class Program:
    path: pathlib.Path
    repeats: int

    def __call__(self, file: str, *settings: Settings, launcher: Sequence[str] = (),
                 flags: Sequence[str] = ()) -> Run:
        with tempfile.TemporaryDirectory() as directory, tempfile.TemporaryFile("w+") as log:
            command = [*launcher, str(self.path), str(ROOT / "parameter_files" / file), *flags]
            for group in ({"Output/Directory": directory, "Output/Fields": "false"}, *settings):
                for name, value in group.items():
                    command += ["--set", f"{name}={value}"]
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=log, stderr=log, stdin=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            log.seek(0)
            if status != 0:
                raise SystemExit(f"This failed: {command}\n{log.read()}")
            summary = pathlib.Path(directory, "summary.json")
            return Run(json.loads(summary.read_text()) if summary.exists() else {}, log.read(),
                       1024 * usage.ru_maxrss, seconds)

    def best(self, file: str, *settings: Settings, launcher: Sequence[str] = ()) -> Run:
        return min((self(file, *settings, launcher=launcher) for _ in range(self.repeats)),
                   key=lambda run: run.seconds)


def mpirun(ranks: int, *options: str) -> list[str]:
    """For Open MPI."""
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks), *options]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
