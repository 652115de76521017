"""The models of examples/plugin, built against an installation and run by its program."""

import os
import pathlib
import shutil

import numpy as np
import pytest

PREFIX = pathlib.Path(os.environ["WFORM_PREFIX"])
BUILT = pathlib.Path(os.environ["WFORM_EXAMPLES"]) / "plugin"

GAMMA = 4 / 3
IDEAL = {"Equation of state/Model": "ideal gas",
         "Equation of state/ideal gas/Adiabatic index": "4/3"}


@pytest.fixture
def run(wform, tmp_path, monkeypatch):
    """Runs a parameter file of the example, in a copy of its folder with the plugin built."""
    monkeypatch.setenv("WFORM", str(PREFIX / "bin" / "wform"))
    folder = shutil.copytree(PREFIX / "share/wform/examples/plugin", tmp_path / "plugin")
    (folder / "build").symlink_to(BUILT)
    return lambda *settings, file="atmosphere.prm", **options: wform(
        folder / file, *settings, **options)


def uniform(velocity):
    return {"Problem/Model": "expressions", "Problem/expressions/Density": 1,
            "Problem/expressions/Velocity": f"{velocity}; 0; 0", "Problem/expressions/Pressure": 1}


def test_all_but_the_indicator_together(run):
    result = run()
    result.assert_admissible()
    assert result.error < 1e-3 and result.mass_defect() < 1e-12


def test_free_fall_is_rest_in_flat_space(run):
    points = run(uniform(0), {
        "Spacetime/rindler/Gravity": 0.7, "End time": 1,
        "Boundary/By id": "0: outflow, 1: outflow"}).points
    assert points["vx"] == pytest.approx(-np.tanh(0.7), rel=1e-6)
    assert points["rho"] == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("settings, lapse", [
    ({"Spacetime/rindler/Gravity": 2}, lambda x: 1 + 2 * x),
    ({"Spacetime/Model": "schwarzschild", "Mesh/box/Lower corner": 3, "Mesh/box/Upper corner": 4},
     lambda r: np.sqrt(1 - 2 / r))], ids=["rindler", "schwarzschild"])
def test_atmosphere_stays_in_balance(run, settings, lapse):
    errors = []
    for cells in (32, 64):
        result = run(IDEAL, settings, {"Mesh/box/Cells": cells, "Scheme/Degree": 2,
                                       "Boundary/By id": "0: prescribed, 1: prescribed"})
        points = result.points
        # At theta = 1/2, h = 3.
        exact = lapse(points["x"]) ** -6
        errors.append(points["weight"] @ abs(points["rho"] - exact) / (points["weight"] @ exact))
        assert result.error == pytest.approx(errors[-1], rel=1e-4)
    assert errors[1] < 1e-4 and np.log2(errors[0] / errors[1]) > 2.5


def species(theta):
    return f"2 * (6 * ({theta})^2 + 4 * {theta} + 1) / (3 * {theta} + 2)"


@pytest.mark.parametrize("protons, reference", [
    (0, {"Equation of state/Model": "ryu chattopadhyay"}),
    (1, {"Equation of state/Model": "expression", "Equation of state/expression/Enthalpy":
         f"({species('theta * 1837.15267 / 2')} + "
         f"1836.15267 * {species('theta * 1837.15267 / 2 / 1836.15267')}) / 1837.15267"})])
def test_plasma_is_the_gas_that_it_should_be(run, protons, reference):
    tube = {"Spacetime/Model": "minkowski", "Problem/Model": "riemann", "End time": 0.3,
            "Problem/riemann/Left state": "1, 0, 0, 0, 2", "Scheme/Method": "lax friedrichs",
            "Problem/riemann/Right state": "1, 0, 0, 0, 1e-3", "Mesh/box/Cells": 64}
    points = run(tube, {"Equation of state/plasma/Protons per electron": protons}).points
    expected = run(tube, reference).points
    assert points["vx"].max() > 0.3
    for name in ("rho", "vx", "p"):
        assert points[name] == pytest.approx(expected[name], rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("velocity", [0.3, -0.3])
def test_diode_is_open_downstream_and_a_wall_upstream(run, velocity):
    """Any overshoot at the wall rightly opens the diode. The first-order scheme has little."""
    result = run(IDEAL, uniform(velocity), {
        "Spacetime/Model": "minkowski", "End time": 0.5, "Mesh/box/Cells": 400,
        "Scheme/Method": "lax friedrichs", "Boundary/By id": "0: diode, 1: diode"})
    summary = result.summary
    lost = 1 - summary["mass_final"] / summary["mass_initial"]
    assert lost == pytest.approx(0.5 * abs(velocity), rel=5e-3)

    # The Riemann invariant gives the sound speed c at which the fan leaves the gas at rest. The
    # ratio is c / sqrt(Gamma - 1), whose square is 1 - 1 / h.
    ratio = np.tanh(np.arctanh(np.sqrt(1 - 1 / 5)) - np.arctanh(0.3) * np.sqrt(GAMMA - 1) / 2)
    theta = (1 / (1 - ratio**2) - 1) / 4
    points = result.points
    near_wall = abs(points["x"] - (velocity < 0)) < 0.15
    assert points["p"][near_wall] == pytest.approx(theta**4, rel=0.01)


@pytest.mark.parametrize("radius, ranks", [(8, 1), (12, 2)])
def test_transonic_refines_the_sonic_point(run, radius, ranks):
    result = run({"Problem/michel/Sonic radius": radius}, file="sonic_point.prm", ranks=ranks)
    points = result.points
    distance = abs(points["x"] - radius)
    coarse = points["weight"].max()
    assert points["weight"][distance < 0.25].max() == pytest.approx(coarse / 4)
    assert points["weight"][distance > 6].min() > coarse / 2
    assert result.error < 1e-4


@pytest.mark.parametrize("settings, message", [
    ({"Equation of state/plasma/Protons per electron": 2}, "Protons per electron: must be in"),
    ({"Mesh/box/Lower corner": -1}, "the horizon at x = -1 / Gravity"),
    ({"Spacetime/Model": "kerr schild spherical", "Mesh/box/Lower corner": 3,
      "Mesh/box/Upper corner": 4, "Problem/Model": "michel", **IDEAL}, "'diode' needs a boundary"),
    ({"Spacetime/Model": "kerr schild spherical", "Mesh/box/Lower corner": 3,
      "Mesh/box/Upper corner": 4, "Boundary/By id": ""}, "needs a spacetime without a shift")])
def test_bad_input_is_reported_as_for_built_in_models(run, settings, message):
    assert message in run(settings, status=2).stderr


@pytest.mark.parametrize("stopping_time", [1, 1e-3])
def test_drag_turns_motion_into_heat(run, stopping_time):
    speed = 1e-3
    result = run(uniform(speed), IDEAL, {
        "Spacetime/Model": "minkowski", "Problem/expressions/Pressure": 1e-6, "End time": 2,
        "Boundary/By id": "0: outflow, 1: outflow", "Source/Model": "drag",
        "Source/drag/Stopping time": stopping_time})
    left = speed * np.exp(-2 / stopping_time)
    assert result.points["vx"] == pytest.approx(left, abs=1e-4 * speed)
    assert result.points["p"] == pytest.approx(1e-6 + (speed**2 - left**2) / 6, rel=1e-4)
