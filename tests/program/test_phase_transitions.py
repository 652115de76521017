"""Cold matter whose pressure is nearly flat over a range of densities."""

import numpy as np
import pytest

from setups import DIFFERENCES, INPUTS, VOLUMES, degree, until

GAS = "Equation of state/piecewise polytrope/"
ZONES = {"Mesh/box/Cells": 600}


@pytest.mark.parametrize("scheme", [{}, degree(3), {"Scheme/Flux": "hllc"}, {**VOLUMES, **ZONES},
                                    {**DIFFERENCES, **ZONES}], ids=str)
def test_an_expansion_shock_has_no_spike(wform, scheme):
    # The first-order scheme gives the plateau this speed on 4000 cells.
    speed = 0.235
    points = wform(INPUTS / "phase_tube.prm", scheme).points
    assert points["vx"].max() < 1.05 * speed
    assert points["vx"][np.abs(points["x"] - 0.6) < 0.08].mean() == pytest.approx(speed, rel=0.01)


@pytest.mark.parametrize("setup", [
    {}, {**degree(3), "Mesh/box/Cells": 37},
    {GAS + "Break densities": "5e-4, 1.2e-3", GAS + "Indices": "2, 0.001, 3",
     "Problem/equilibrium star/Central density": 3.5e-3}], ids=["dg", "dg 3", "strong"])
def test_a_phase_boundary_does_not_drive_its_star(wform, setup):
    rows = wform(INPUTS / "phase_star.prm", setup, until(800)).history
    assert rows["max_density"] == pytest.approx(rows["max_density"][0], rel=0.03)
    early, late = np.array_split(rows["momentum_1"], 2)
    assert np.ptp(late) < np.ptp(early)


def test_a_star_past_its_causal_limit_stays_at_rest(wform):
    result = wform(INPUTS / "phase_star.prm", until(300), {
        GAS + "Name": "APR4", GAS + "Indices": "", GAS + "Break densities": "",
        "Problem/equilibrium star/Central density": 2.5e-3})
    assert result.summary["causal_limit"] < 2.5e-3
    assert result.history["max_density"] == pytest.approx(2.5e-3, rel=0.01)
