"""Shock tubes against their exact solutions, and flows next to an axis."""

import numpy as np
import pytest

from setups import (ALL_TROUBLED, AXES, ENERGY_ALONE, FIRST_ORDER, NO_SHOCK_CONTROL, assert_uniform,
                    box, degree, flow, until)

# About a tenth above the measured errors. The vacuum's changes by more with the rounding.
LARGEST_ERRORS = {"mild_blast": 2.2e-3, "strong_blast": 0.049, "extreme_blast": 0.135,
                  "tangential": 0.19, "vacuum": 0.011, "collision": 0.006}


@pytest.mark.parametrize("tube, largest", LARGEST_ERRORS.items())
def test_errors_with_default_settings(wform, tube, largest):
    result = wform(f"tube_{tube}.prm")
    result.assert_admissible()
    assert result.error < largest
    assert result.mass_defect() < 1e-12


@pytest.mark.parametrize("setup", [
    degree(1), degree(3), degree(4), FIRST_ORDER, NO_SHOCK_CONTROL, {"Scheme/Flux": "hllc"},
    {"Scheme/Flux": "lax friedrichs"}, {"Equation of state/Model": "ryu chattopadhyay"}], ids=str)
@pytest.mark.parametrize("tube", ["extreme_blast", "vacuum", "collision"])
def test_the_hardest_tubes_finish_with_other_settings(wform, tube, setup):
    result = wform(f"tube_{tube}.prm", {"Mesh/box/Cells": 101}, setup)
    result.assert_admissible()
    assert result.mass_defect() < 1e-12


@pytest.mark.parametrize("tube", ["extreme_blast", "vacuum", "collision"])
def test_the_proved_step_is_never_redone(wform, tube):
    result = wform(f"tube_{tube}.prm", {"Mesh/box/Cells": 100, "Time/Step rule": "proved"})
    assert result.summary["rejected_steps"] == 0


@pytest.mark.parametrize("setup", [
    {}, {"Scheme/Flux": "hllc"}, degree(1),
    {"Problem/riemann/Position": -1, "Boundary/By id": "0: reflecting"}], ids=str)
def test_a_vacuum_does_not_drain_to_underflow(wform, setup):
    result = wform("tube_vacuum.prm", {"Mesh/box/Cells": 20, "Boundary/Default": "outflow"},
                   until(500), setup)
    assert result.summary["time"] == 500 and result.summary["min_density"] > 1e-100


@pytest.mark.parametrize("left, right", [("1, 0, 0.999, 0, 1", "1, 0, -0.999, 0, 1"),
                                         ("1, 0, 0, 0, 1", "1e-4, 0, 0, 0, 1")])
def test_a_shear_layer_and_a_contact_stay_at_rest(wform, left, right):
    result = wform.defaults({"Problem/riemann/Left state": left,
                             "Problem/riemann/Right state": right}, box(1, 50))
    assert result.error < 1e-10


def test_the_mild_blast_does_not_ring(wform):
    points = wform("tube_mild_blast.prm").points
    density, pressure, speed, shock_speed = 5.0706176, 1.4476858, 0.7139903, 0.8283727
    sound = np.sqrt(5 / 3 * pressure / (2.6394078 + 2.5 * pressure))
    tail, contact, shock = (0.5 + 0.4 * s for s in
                            ((speed - sound) / (1 - speed * sound), speed, shock_speed))

    assert points["rho"][points["x"] > contact].max() < 1.02 * density
    plateau = (points["x"] > tail + 5 / 400) & (points["x"] < shock - 5 / 400)
    assert np.abs(points["p"][plateau] / pressure - 1).max() < 0.02


@pytest.mark.parametrize("gas, shell_speed", [("taub mathews", 0.9529596),
                                              ("ryu chattopadhyay", 0.9531366)])
def test_the_strong_blast_in_other_gases(wform, gas, shell_speed):
    result = wform("tube_strong_blast.prm", {"Equation of state/Model": gas})
    assert result.error < 0.1
    points = result.points
    assert points["vx"][np.abs(points["x"] - 0.865) < 0.005] == pytest.approx(shell_speed, rel=1e-3)


def test_a_users_gas_runs_like_the_built_in_one(wform):
    small = {"Mesh/box/Cells": 50}
    formula = {"Equation of state/Model": "expression",
               "Equation of state/expression/Enthalpy": "2.5 * theta + sqrt(1 + 2.25 * theta^2)"}
    own = wform("tube_two_fans.prm", small, formula).points
    built_in = wform("tube_two_fans.prm", small, {"Equation of state/Model": "taub mathews"}).points
    assert own["rho"] == pytest.approx(built_in["rho"], rel=1e-6)


@pytest.mark.parametrize("scheme", [degree(1), degree(4), {**degree(2), **ALL_TROUBLED},
                                    {**degree(3), **ALL_TROUBLED}, FIRST_ORDER], ids=str)
@pytest.mark.parametrize("domain", AXES)
def test_gas_stays_at_rest_next_to_an_axis(wform, domain, scheme):
    result = wform.defaults(flow(2, pressure=3), until(0.5), AXES[domain], scheme,
                            {"Boundary/Default": "reflecting",
                             "Mesh/Static level": "if(x < 0.5 && y < 0.9, 1, 0)"})
    assert_uniform(result, {"rho": 2, "p": 3, "vx": 0}, 1e-12)


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("domain", ["sphere", "cylinder"])
def test_no_mode_grows_next_to_an_axis(wform, domain, k):
    result = wform.defaults(flow(2, pressure=3), until(50), AXES[domain], degree(k),
                            {"Boundary/Default": "reflecting"})
    assert_uniform(result, {"rho": 2, "p": 3, "vx": 0}, 1e-11)


def test_a_spherical_blast_in_cylindrical_coordinates(wform):
    def blast(chart, radius_squared, dimension, cells):
        return wform.defaults(
            flow(pressure=f"if({radius_squared} < 0.16, 10, 0.1)"), box(dimension, cells),
            {"Spacetime/Model": chart, "Boundary/Default": "reflecting",
             "Boundary/By id": "0: axis"}, until(0.4)).points

    line = blast("minkowski spherical", "x^2", 1, 400)
    plane = blast("minkowski cylindrical", "x^2 + y^2", 2, 80)
    radius = np.hypot(plane["x"], plane["y"])
    expected = np.interp(radius, line["x"], line["rho"])

    for where in (radius < 0.9, (radius < 0.9) & (plane["x"] < 0.02)):
        weight = plane["weight"][where]
        error = (weight * np.abs(plane["rho"] - expected)[where]).sum()
        assert error < 0.06 * (weight * expected[where]).sum()


@pytest.mark.parametrize("setup", [{}, degree(1), degree(3), FIRST_ORDER,
                                   {"Mesh/box/Spacing": "uniform"}], ids=str)
def test_cold_infall_needs_few_redone_steps(wform, setup):
    result = wform("cold_infall.prm", ENERGY_ALONE, setup)
    result.assert_admissible()
    assert result.summary["rejected_steps"] < result.summary["steps"] / 10
    assert result.mass_defect() < 1e-12
