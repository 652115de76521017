"""What --validate reports, and meshes that cannot fit."""

import os
import re
import resource
import subprocess

import pytest

from setups import DIFFERENCES, FIRST_ORDER, VOLUMES, box, refined, shell

GIGABYTE = 10 ** 9


def validate(wform, *settings, limit=4 * GIGABYTE):
    arguments = wform.arguments("tube_mild_blast.prm", wform.folder / "out", settings)
    return subprocess.run(
        [os.environ["WFORM"], "--validate", *arguments], capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (limit, limit)))


@pytest.mark.parametrize("settings, parameter", [
    (box(3, 400), "Mesh/box/Cells"), ({**box(3, 400), **DIFFERENCES}, "Mesh/box/Cells"),
    ({**box(2, 4), **refined(12), **VOLUMES}, "Mesh/Global refinements"),
    ({**box(3, "1000000, 1, 1"), **DIFFERENCES}, "Mesh/Model"),
    ({**shell(3, 8), **FIRST_ORDER}, "Mesh/Global refinements"),
    ({"Dimension": 3, "Mesh/Model": "generator", "Mesh/generator/Name": "subdivided_hyper_cube",
      "Mesh/generator/Arguments": "500 : 0 : 1 : false"}, "Mesh/generator/Arguments")], ids=str)
def test_a_mesh_beyond_the_memory_is_refused(wform, settings, parameter):
    process = validate(wform, settings)
    assert process.returncode == 2
    assert parameter in process.stderr and "may use 4 GB" in process.stderr


@pytest.mark.parametrize("scheme", [{}, FIRST_ORDER, DIFFERENCES, VOLUMES], ids=str)
@pytest.mark.parametrize("spacetime", ["minkowski", "minkowski cylindrical"])
def test_the_refusal_never_overstates_what_a_cell_takes(wform, scheme, spacetime):
    def setup(cells):
        return {**scheme, **box(2, cells, 1, 2), "Spacetime/Model": spacetime}

    small, large = (float(re.search(r"takes (\S+) MB", validate(wform, setup(n)).stdout)[1])
                    for n in (8, 256))
    claimed = re.search(r"at least (\S+) GB", validate(wform, setup(8192)).stderr)[1]
    assert 0.2 < 1e3 * float(claimed) / 32 ** 2 / (large - small) < 1


def test_validate_reports_the_cells_and_the_first_step(wform):
    log = validate(wform).stdout
    assert "400 cells, 1200 points" in log and not (wform.folder / "out").exists()
    first = wform("tube_mild_blast.prm", {"End time": 0.01, "Output/History interval": 1})
    step = float(re.search(r"first time step is (\S+)\.", log)[1])
    assert step == pytest.approx(first.history["dt"][1], rel=1e-5)


@pytest.mark.parametrize("settings, parameter", [
    ({**box(2, 256), "Tracers/Names": ",".join(f"a{k}" for k in range(1000)),
      "Tracers/Initial values": ";".join(["x"] * 1000)}, "Tracers/Names"),
    ({**box(3, 24), **FIRST_ORDER, "Spacetime/Model": "self gravity", "Gravity/Degree": 6,
      "Spacetime/self gravity/Coordinates": "cartesian", "Boundary/Default": "reflecting"},
     "Gravity/Degree"),
    ({**box(3, 4), "Adaptivity/Levels": 9, "Adaptivity/Indicator": "expression",
      "Adaptivity/expression/Level": 9}, "Adaptivity/Levels")],
    ids=["tracers", "gravity", "levels"])
def test_what_else_fills_the_memory_is_named(wform, settings, parameter):
    process = validate(wform, settings, limit=GIGABYTE)
    assert process.returncode == 2
    assert parameter in process.stderr and "may use 1 GB" in process.stderr


def test_very_long_names_and_formulas_do_not_exhaust_the_stack(wform):
    refused = validate(wform, {"Tracers/Names": "a" * 30000, "Tracers/Initial values": 1})
    assert refused.returncode == 2 and "Tracers/Names" in refused.stderr
    spread = validate(wform, {"Tracers/Names": "a",
                              "Tracers/Initial values": "rand" + " " * 100000 + "()"})
    assert spread.returncode == 0
