"""A black hole in a Cartesian box, with the cells inside the horizon cut out."""

import subprocess
import sys

import numpy as np
import pytest

from conftest import ROOT
from setups import (FIRST_ORDER, PRESCRIBED, VOLUMES, WALLS, assert_same_solution, assert_uniform,
                    box, degree, flow, refined, until)

RATE = 0.0848230016
SMALL = {**box(3, 4, -4, 4), "Mesh/Static level": 0, "Mesh/Excision radius": 2}
OCTANT = {**box(3, 4, 0, 4), "Mesh/Static level": 0, "Mesh/Excision radius": 2,
          "Boundary/By id": "0: reflecting, 2: reflecting, 4: reflecting"}
DISC = {**box(2, 8, -1, 1), "Mesh/Excision": "true", "Mesh/Excision radius": 0.45}


def test_michel_flow_has_its_accretion_rate(wform):
    result = wform("michel_box.prm", until(5))
    history = result.history
    assert np.abs(history["accretion_rate"] / RATE - 1).max() < 0.003
    assert (history["accretion_rate"] == history["mass_flux_6"]).all()
    assert result.error < 1e-3 and result.mass_defect() < 1e-13


def test_the_first_order_scheme_converges(wform):
    coarse, fine = (wform("michel_box.prm", OCTANT, FIRST_ORDER, refined(n), until(10))
                    for n in (1, 2))
    misses = [abs(run.history["accretion_rate"][-1] / RATE - 1) for run in (coarse, fine)]
    assert misses[1] < 0.6 * misses[0] and fine.error < 0.6 * coarse.error
    assert fine.mass_defect() < 1e-13


@pytest.mark.parametrize("spin, lower", [(0, -4), (0, -3.3), (0.9375, -4.1)])
def test_all_that_is_cut_lies_inside_the_horizon(wform, spin, lower):
    result = wform("michel_box.prm", box(3, 3, lower, 4), FIRST_ORDER, until(0.2),
                   {"Mesh/Static level": 0, "Spacetime/kerr schild/Spin": spin})
    points = result.points
    half = (points["x"] ** 2 + points["y"] ** 2 + points["z"] ** 2 - spin ** 2) / 2
    radius = np.sqrt(half + np.hypot(half, spin * points["z"]))
    horizon = 1 + np.sqrt(1 - spin ** 2)
    assert 0.2 * horizon < radius.min() < 0.8 * horizon

    # Inside r = R there is the volume 4 pi R (R^2 + a^2) / 3.
    missing = (4 - lower) ** 3 - points["weight"].sum()
    assert 0.1 < missing / (4 * np.pi / 3 * 0.8 * horizon * ((0.8 * horizon) ** 2 + spin ** 2)) < 1


@pytest.mark.parametrize("scheme", [{**degree(1), **until(0.4)}, {**FIRST_ORDER, **until(1)}],
                         ids=["dg", "first order"])
def test_the_cut_stays_closed_as_the_mesh_adapts(wform, scheme):
    moving = {**DISC, **scheme, "Adaptivity/Levels": 3,
              "Adaptivity/Indicator": "expression", "Adaptivity/Step interval": 1,
              "Output/History interval": 1,
              "Adaptivity/expression/Level": "if(abs(x + 0.6 - 3 * t) < 0.05, 3, 0)"}
    result = wform.defaults(moving, flow(2, "0.3; -0.4; 0.5", 0.7), PRESCRIBED,
                            {"Boundary/By id": "excision: prescribed"}, ranks=3)
    assert_uniform(result)
    cells = result.history["cells"]
    assert np.diff(cells).min() < 0 < np.diff(cells).max()

    # The cut is the four cells of width 1/4 around the origin.
    assert result.points["weight"].sum() == pytest.approx(4 - 0.25, rel=1e-13)


def test_a_blast_around_the_cut_is_the_same_on_any_ranks_and_after_a_resume(wform):
    blast = {**DISC, **WALLS, **flow(1, "0; 0; 0", "if((x - 0.5)^2 + (y - 0.3)^2 < 0.03, 30, 0.1)"),
             "Adaptivity/Levels": 2, "Checkpoint/Step interval": 32, "Checkpoint/Keep": 100,
             **until(0.25)}
    whole = wform.defaults(blast)
    assert whole.mass_defect() < 1e-13 and whole.history["mass_flux_6"].min() >= 0
    assert whole.summary["mass_inflow"] < -1e-3

    parted = wform.defaults(blast, ranks=3)
    assert_same_solution(whole, parted, 0)
    for checkpoint in parted.checkpoints[2:]:
        checkpoint.rename(wform.folder / checkpoint.name)
    resumed = wform.defaults(blast, directory=parted.directory, flags=["--resume"], ranks=2)
    assert "Resuming" in resumed.stdout
    assert_same_solution(whole, resumed, 0)


@pytest.mark.parametrize("form", ["vtu", "hdf5"])
def test_snapshots_and_probes_leave_the_hole_out(wform, form):
    result = wform("michel_box.prm", SMALL, degree(1), until(0.1),
                   {"Output/Fields": "true", "Output/Field format": form,
                    "Output/Lines": "-3, 0.1, 0.1 : 3, 0.1, 0.1"}, ranks=2)
    assert np.abs(result.table("lines.csv")["x"]).min() == pytest.approx(1, abs=0.03)
    subprocess.run([sys.executable, ROOT / "scripts" / "wform-plot", result.directory, "--dpi=30"],
                   check=True)
    assert (result.directory / "slice.png").exists()


@pytest.mark.parametrize("settings, parameter, cause", [
    ({"Mesh/Excision": "false"}, "Mesh/Model", "Mesh/Excision = true cuts out"),
    ({"Mesh/Excision radius": 2.1}, "Mesh/Excision radius", "the radius of the horizon, 2,"),
    ({"Mesh/Excision radius": -1}, "Mesh/Excision radius", "negative"),
    ({"Mesh/Excision radius": 1e-9}, "Mesh/Excision", "too small"),
    (VOLUMES, "Mesh/Excision", "finite volume"),
    (box(3, 2, 3, 4), "Mesh/Excision", "no cell"),
    (box(3, 2, 0.1, 0.2), "Mesh/Excision", "whole mesh"),
    ({"Spacetime/Model": "kerr schild spherical"}, "Mesh/Excision", "Cartesian"),
    ({"Spacetime/Model": "minkowski", **flow(), "Mesh/Excision radius": 0}, "Mesh/Excision radius",
     "no black hole"),
    ({"Boundary/By id": "excision: reflecting"}, "Boundary/By id", "speed of light")])
def test_bad_input(wform, settings, parameter, cause):
    message, = wform("michel_box.prm", SMALL, settings, status=2).messages
    assert parameter + ":" in message and cause in message
