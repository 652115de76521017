"""Cold gas under a force keeps the step of its waves, and no loan outlives a step."""

import numpy as np
import pytest

from setups import DIFFERENCES, FIRST_ORDER, INPUTS, VOLUMES, degree

ORBIT = INPUTS / "cold_orbit.prm"
COOLING = INPUTS / "cooling_near_hole.prm"
DG = {"Scheme/Method": "dg"}


@pytest.mark.parametrize("integrator", ["ssp rk3", "ssp rk4"])
@pytest.mark.parametrize("scheme", [DG, {**DG, **degree(4)}, DIFFERENCES, VOLUMES, FIRST_ORDER],
                         ids=str)
def test_a_cold_orbit_takes_few_steps_and_gains_no_energy(wform, scheme, integrator):
    result = wform(ORBIT, scheme, {"Time/Integrator": integrator, "Output/History interval": 1})
    result.assert_admissible()
    assert result.summary["steps"] < 50 and result.warnings == []

    history = result.history
    energy = history["energy_at_infinity"] - history["energy_inflow"]
    assert np.abs(energy / energy[0] - 1).max() < 1e-12


def test_a_cold_orbit_flies_along_straight_lines(wform):
    """Gas from the radius s is at r^2 = s^2 + (0.9 t)^2, with the radial speed 0.81 t / r."""
    result = wform(ORBIT, DG)
    assert result.summary["loans"] > 0
    points = result.points
    inside = points[points["x"] > 1.3]
    assert inside["vx"] == pytest.approx(0.81 * 0.5 / inside["x"], rel=1e-3)


@pytest.mark.parametrize("heating", ["-p / 0.01", "-rho * sqrt(p / rho) / 0.01"])
def test_cooling_beside_a_hole_keeps_the_step(wform, heating):
    law = {"Source/expressions/Heating": heating}
    long, short = wform(COOLING, law), wform(COOLING, law, {"Time/Step factor": 0.02})
    assert long.summary["steps"] <= 65
    assert np.abs(long.points["rho"] / short.points["rho"] - 1).max() < 1e-4


def test_warm_gas_borrows_nothing(wform):
    summary = wform("michel_wedge.prm").summary
    assert summary["loans"] == summary["loans_repaid_from_motion"] == 0


@pytest.mark.parametrize("setup, cure", [
    ({"Time/Integrator": "ssp multistep"}, "Time/Integrator = ssp rk3"),
    ({"Time/Step rule": "proved"}, "Time/Step rule = stable"),
    ({"Scheme/Flux limiter": "cut-off"}, "Scheme/Flux limiter = none")], ids=str)
def test_a_run_that_cannot_borrow_warns_and_names_the_cure(wform, setup, cure):
    result = wform(ORBIT, DG, setup, {"End time": 0.02})
    warning, = result.warnings
    assert "of what the waves allow" in warning and cure in warning
    assert result.summary["warnings"] == [warning.removeprefix("wform: warning: ")]
