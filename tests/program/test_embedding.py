"""examples/friedmann: a host program that supplies the metric, built against an installation."""

import io
import os
import pathlib
import subprocess

import numpy as np
import pytest

from conftest import ROOT


def friedmann(folder, *assignments, ranks=1):
    launcher = [os.environ["WFORM_MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
    program = pathlib.Path(os.environ["WFORM_EXAMPLES"], "friedmann", "friedmann")
    return subprocess.run(launcher + [program, ROOT / "examples/friedmann/friedmann.prm",
                                      *assignments], cwd=folder, capture_output=True, text=True)


def exact_time(a, matter=0.1, radiation=0.15):
    """When a universe with E = matter / a^3 + radiation / a^4 has grown from 1 to a."""
    def age(scale):
        return 2 * (matter * scale - 2 * radiation) * np.sqrt(matter * scale + radiation)

    return (age(a) - age(1)) / (3 * matter ** 2 * np.sqrt(8 * np.pi / 3))


@pytest.mark.parametrize("method, ranks", [("dg", 1), ("dg", 3), ("finite volume", 1),
                                           ("finite difference", 1)])
def test_the_universe_expands_as_it_should(tmp_path, method, ranks):
    process = friedmann(tmp_path, f"Scheme/Method={method}", "Time/Step factor=0.1", ranks=ranks)
    assert process.returncode == 0, process.stderr
    rows = np.genfromtxt(io.StringIO(process.stdout), delimiter=",", names=True)
    a = rows["scale"]
    assert rows["time"][-1] == 1
    assert exact_time(a) == pytest.approx(rows["time"], abs=1e-6)
    assert rows["energy"] == pytest.approx(0.1 / a ** 3 + 0.15 / a ** 4, rel=1e-6)


def test_the_host_gets_errors_as_exceptions(tmp_path):
    process = friedmann(tmp_path, "Problem/expressions/Pressure=-1")
    assert process.returncode == 1 and "friedmann: " in process.stderr
    assert "Pressure" in process.stderr
