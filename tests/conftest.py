"""Runs the program as a user does, and reads what it writes."""

import json
import os
import pathlib
import socket
import subprocess
import sys
import tempfile

import numpy as np
import pytest

ROOT = pathlib.Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "python"))


def checkpoints_in(directory):
    """The folders of a run's checkpoints, oldest first."""
    return sorted((directory / "checkpoints").glob("step-*"))


class Result:
    def __init__(self, process, directory):
        self.status = process.returncode
        self.stdout = process.stdout
        self.stderr = process.stderr
        self.directory = directory

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    @property
    def error(self):
        return self.summary["density_l1_error"]

    @property
    def work(self):
        """In point-stages."""
        return self.summary["point_stages_per_second"] * self.summary["stepping_seconds"]

    def table(self, name):
        return np.atleast_1d(np.genfromtxt(self.directory / name, delimiter=",", names=True))

    @property
    def history(self):
        return self.table("history.csv")

    @property
    def points(self):
        """solution.csv, in an order that does not depend on the ranks."""
        rows = self.table("solution.csv")
        size = max(np.abs(rows[c]).max() for c in "xyz")
        return rows[np.lexsort([np.round(rows[c] / size, 9) for c in "xyz"])]

    @property
    def checkpoints(self):
        return checkpoints_in(self.directory)

    @property
    def messages(self):
        """The program's own errors; mpirun adds other lines to standard error."""
        return [line for line in self.stderr.splitlines()
                if line.startswith("wform: ") and line not in self.warnings]

    @property
    def warnings(self):
        return [line for line in self.stderr.splitlines() if line.startswith("wform: warning: ")]

    def mass_defect(self):
        s = self.summary
        return abs(s["mass_final"] - s["mass_initial"] - s["mass_inflow"]) / s["mass_initial"]

    def assert_admissible(self):
        s = self.summary
        assert s["status"] == "finished"
        assert s["min_density"] > 0 and s["min_pressure"] > 0
        assert np.isfinite(s["max_lorentz_factor"])


class Program:
    def __init__(self, folder, commands):
        self.folder = folder
        self.commands = commands
        self.count = 0

    def call(self, arguments, ranks=1):
        launcher = [os.environ["WFORM_MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        program = os.environ["WFORM"]
        return subprocess.run(
            launcher + self.commands.get(program, [program]) + [str(a) for a in arguments],
            cwd=self.folder, capture_output=True, text=True, errors="replace",
            stdin=subprocess.DEVNULL)

    @staticmethod
    def arguments(file, directory, settings):
        merged = {"Output/Directory": directory, "Output/Point table": "true",
                  "Output/Fields": "false"}
        for group in settings:
            merged.update(group)
        arguments = [str(ROOT / "parameter_files" / file)]
        for name, value in merged.items():
            arguments += ["--set", f"{name}={value}"]
        return arguments

    def __call__(self, file, *settings, ranks=1, status=0, directory=None, flags=()):
        """Runs a file of parameter_files/, or any path, with dictionaries of overrides."""
        self.count += 1
        directory = directory or self.folder / f"run{self.count}"
        arguments = self.arguments(file, directory, settings) + list(flags)
        result = Result(self.call(arguments, ranks), directory)
        assert result.status == status, result.stdout + result.stderr
        return result

    def defaults(self, *settings, **options):
        """Runs an empty parameter file."""
        file = self.folder / "empty.prm"
        file.touch()
        return self(file, *settings, **options)


@pytest.fixture(scope="session")
def quick_commands():
    """By the path of a program: a command that does the same, but starts sooner. The program of
    the build has one, if WFORM_SERVER names the executable of launcher/server.cc."""
    if "WFORM_SERVER" not in os.environ:
        yield {}
        return
    with tempfile.TemporaryDirectory() as folder:
        address = os.path.join(folder, "socket")
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
            listener.bind(address)
            listener.listen()
            server = subprocess.Popen([os.environ["WFORM_SERVER"]], stdin=listener)
        program = os.environ["WFORM"]
        client = ROOT / "tests" / "launcher" / "client.py"
        yield {program: [sys.executable, "-I", "-S", str(client), address, program]}
        server.kill()
        server.wait()


@pytest.fixture
def wform(tmp_path, quick_commands):
    return Program(tmp_path, quick_commands)
