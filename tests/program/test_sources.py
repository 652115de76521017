"""Heating and forces."""

import shutil

import numpy as np
import pytest

from setups import (DIFFERENCES, FIRST_ORDER, INPUTS, VOLUMES, WALLS, assert_same_solution, box,
                    flow, until)

SCHEMES = {"dg": {}, "first order": FIRST_ORDER, "differences": DIFFERENCES, "volumes": VOLUMES}
RING = box(1, 16, periodic="true")


def source(heating=0, force="0; 0; 0"):
    return {"Source/Model": "expressions", "Source/expressions/Heating": heating,
            "Source/expressions/Force": force}


def assert_accounted(result, total="energy", gain="source_energy", tolerance=1e-12):
    history = result.history
    assert abs(history[gain][-1]) > 1e-3 * history[total][0]
    assert np.abs(history[total] - history[total][0] - history[gain]).max() < (
        tolerance * history[total].max())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_gas_at_rest_cools_exponentially(wform, scheme):
    result = wform(INPUTS / "cooling.prm", SCHEMES[scheme])
    assert np.abs(result.points["p"] / np.exp(-2) - 1).max() < 1e-6
    assert_accounted(result)


@pytest.mark.parametrize("heating", [
    "-(p - 0.01 * rho) / 1e-8", "-(p^3 - 1e-6 * rho^3) * 1e14", "if(p > 0.01 * rho, -1e6, 0)",
    "if(p > 0.01 * rho, -1e3, 1e3)"])
def test_stiff_cooling_takes_no_more_steps(wform, heating):
    moving = flow(1, "0.7; 0; 0.2", 1)
    result = wform(INPUTS / "cooling.prm", moving, source(heating), until(1))
    plain = wform(INPUTS / "cooling.prm", moving, {"Source/Model": "none"}, until(1))
    assert np.abs(result.points["p"] / (0.01 * result.points["rho"]) - 1).max() < 1e-4
    assert result.summary["steps"] <= plain.summary["steps"]
    assert result.summary["rejected_steps"] == 0


def test_stiff_cooling_makes_a_shock_isothermal(wform):
    # Two streams of speed v stop behind shocks of speed s, with s (s + v) = p / rho while slow.
    theta, speed = 1e-6, 3e-3
    points = wform.defaults(flow(1, f"if(x < 0.5, {speed}, -{speed}); 0; 0", theta), box(1, 200),
                            source(f"-(p - {theta} * rho) * 1e6"), until(600)).points
    shock = np.sqrt(speed**2 / 4 + theta) - speed / 2
    behind = (np.abs(points["x"] - 0.5) > 0.05) & (np.abs(points["x"] - 0.5) < 0.8 * 600 * shock)
    assert np.abs(points["rho"][behind] / (1 + speed / shock) - 1).max() < 0.03
    assert np.abs(points["p"] / (theta * points["rho"]) - 1).max() < 1e-5


def test_no_gas_cools_through_zero(wform):
    result = wform(INPUTS / "cooling.prm", source(-1), flow(1, "0.5; 0; 0", 1))
    result.assert_admissible()
    assert result.points["p"].max() < 1e-12
    assert_accounted(result)


def exact_uniform_gas(heating, force, velocity, end):
    """rho, v and p of an ideal gas from d(m, E)/dt = Lambda u + (f, f . v), with D constant."""
    mass = 1 / np.sqrt(1 - velocity**2)

    def conserved(y):
        u, p = y
        lorentz = np.sqrt(1 + u * u)
        enthalpy = mass / lorentz + 2.5 * p
        return np.array([enthalpy * lorentz * u, enthalpy * lorentz**2 - p])

    def slope(t, y):
        lorentz = np.sqrt(1 + y[0]**2)
        jacobian = np.array([conserved(y + 1e-30j * e).imag / 1e-30 for e in np.eye(2)]).T
        gain = heating(t, mass / lorentz, y[1]) * np.array([y[0], lorentz])
        return np.linalg.solve(jacobian, gain + force * np.array([1, y[0] / lorentz]))

    y, dt = np.array([velocity * mass, 1]), end / 400
    for t in dt * np.arange(400):
        k1 = slope(t, y)
        k2 = slope(t + dt / 2, y + dt / 2 * k1)
        k3 = slope(t + dt / 2, y + dt / 2 * k2)
        y = y + dt / 6 * (k1 + 2 * k2 + 2 * k3 + slope(t + dt, y + dt * k3))
    u, p = y
    return {"rho": mass / np.sqrt(1 + u * u), "vx": u / np.sqrt(1 + u * u), "p": p}


@pytest.mark.parametrize("force", [0, -3])
def test_moving_gas_obeys_the_four_force(wform, force):
    result = wform.defaults(flow(1, "0.9; 0; 0", 1), RING, until(2),
                            source("rho * sin(3 * t) - p^2", f"{force}; 0; 0"))
    exact = exact_uniform_gas(lambda t, rho, p: rho * np.sin(3 * t) - p * p, force, 0.9, 2)
    for name, value in exact.items():
        assert np.abs(result.points[name] / value - 1).max() < 1e-6, name
    assert_accounted(result)


def test_a_force_pushes_cold_gas_without_heating_it(wform):
    points = wform.defaults(flow(1, "0; 0; 0", 1e-8), RING, source(0, "2; 0; 0"), until(1)).points
    assert np.abs(points["vx"] / (2 / np.sqrt(5)) - 1).max() < 1e-6
    assert np.abs(points["p"] / points["rho"]**(5 / 3) / 1e-8 - 1).max() < 1e-4


def test_lapse_and_metric_scale_the_source(wform):
    # This is flat space with t' = t / 2 and x' = 3 x + 0.6 t.
    metric = {"Spacetime/Model": "expressions", "Spacetime/expressions/Lapse": "0.5",
              "Spacetime/expressions/Shift": "0.2; 0; 0",
              "Spacetime/expressions/Spatial metric": "9; 0; 0; 1; 0; 1"}
    result = wform.defaults(flow(1, "0.3; 0; 0", 1), RING, metric, source("-p", "-1; 0; 0"),
                            until(4))
    exact = exact_uniform_gas(lambda t, rho, p: -p, -3, 0.9, 2)
    assert np.abs(result.points["p"] / exact["p"] - 1).max() < 1e-6
    assert np.abs(3 * result.points["vx"] / exact["vx"] - 1).max() < 1e-6


def test_cooling_in_an_expanding_universe(wform):
    metric = {"Spacetime/Model": "expressions", "Spacetime/expressions/Lapse": "1",
              "Spacetime/expressions/Spatial metric": "(1 + t)^2; 0; 0; (1 + t)^2; 0; (1 + t)^2"}
    points = wform(INPUTS / "cooling.prm", metric, until(1)).points
    assert np.abs(points["p"] / (np.exp(-2 / 3) / 2**5) - 1).max() < 1e-4


def test_the_energy_at_infinity_is_accounted_for(wform):
    result = wform.defaults({"Spacetime/Model": "schwarzschild"}, flow(), box(1, 32, 4, 10), WALLS,
                            source("-0.1 * p"), until(5))
    assert_accounted(result, "energy_at_infinity", "source_energy_at_infinity", 1e-5)


def test_a_force_balances_a_pressure_at_second_order(wform):
    def speed(cells):
        result = wform.defaults(flow(1, "0; 0; 0", "2 + sin(2 * pi * x)"), until(1),
                                box(1, cells, periodic="true"),
                                source(0, "2 * pi * cos(2 * pi * x); 0; 0"))
        return np.abs(result.points["vx"]).max()

    assert speed(64) < min(speed(32) / 3.5, 1e-4)


def test_a_tracer_steers_the_source_through_local_steps_and_restarts(wform):
    graded = {**box(1, 64, periodic="true"), "Mesh/Static level": "if(abs(x - 0.5) < 0.016, 3, 0)"}
    settings = {**flow(1, "0.6; 0; 0", 1), **graded, **source("-dye * p"), **until(0.5),
                "Tracers/Names": "dye", "Tracers/Initial values": "0.5 + 0.2 * sin(2 * pi * x)",
                "Checkpoint/Step interval": 100, "Checkpoint/Keep": 100}
    result = wform.defaults(settings)
    assert result.work < 0.6 * 3 * result.summary["steps"] * result.summary["points"]
    assert_accounted(result)
    assert_same_solution(result, wform.defaults(settings, {"Time/Local steps": "false"}), 2e-5)
    assert_same_solution(result, wform.defaults(settings, ranks=3), 1e-12)

    points, history = result.points, result.history
    for later in sorted((result.directory / "checkpoints").iterdir())[2:]:
        shutil.rmtree(later)
    resumed = wform.defaults(settings, directory=result.directory, flags=["--resume"])
    assert (resumed.points == points).all()
    assert resumed.history["source_energy"][-1] == history["source_energy"][-1]


def test_a_pulse_within_one_step_is_found(wform):
    result = wform(INPUTS / "cooling.prm", flow(pressure=1e-8), source("t > 1 && t < 1.05"))
    assert result.history["source_energy"][-1] == pytest.approx(0.05, rel=1e-5)


def test_nuclear_matter_cools_to_its_cold_curve(wform):
    result = wform(INPUTS / "cooling.prm", {"Equation of state/Model": "piecewise polytrope"},
                   flow(10**14.7 / 6.1758e17, "0; 0; 0", 1e-3), source("(p_cold - p) * 1e3"))
    # SLy is defined by its pressure at this density.
    assert result.points["p"] == pytest.approx(10**34.384 / 5.5505e38, rel=1e-4)


def test_heating_that_starts_late_is_not_stepped_over(wform):
    def run(settings):
        return wform.defaults(flow(1, "0; 0; 0", 1e-8), box(1, 32, periodic="true"), until(2),
                              source("if(t > 1.5, rho * (1 + 0.5 * sin(2 * pi * x)), 0)"), settings)

    assert_same_solution(run({}), run({"Output/Field interval": 0.005, "Output/Fields": "true"}),
                         5e-3)


@pytest.mark.parametrize("settings, parameter, cause", [
    (source("log(x - 0.5)"), "Heating", "must be finite"), (source("vx"), "Heating", "cannot read"),
    (source(0, "0; 1 / (x - x); 0"), "Force", "must be finite"),
    (source(0, "1; 0"), "Force", "needs 3")])
def test_bad_sources_are_refused(wform, settings, parameter, cause):
    result = wform.defaults(flow(), RING, settings, status=2)
    assert "Source/expressions/" + parameter in result.stderr and cause in result.stderr


def test_a_source_that_turns_bad_leaves_the_last_good_state(wform):
    result = wform(INPUTS / "cooling.prm", source("if(t < 1, -p, sqrt(-p))"), status=1)
    assert "Source/expressions/Heating" in result.stderr
    assert np.abs(result.points["p"] / np.exp(-2 / 3 * result.summary["time"]) - 1).max() < 1e-6


def test_a_frozen_star_is_heated_in_its_own_metric(wform):
    def gain(frozen):
        return wform("star_ringing.prm", source("1e-4 * p"), until(1), {"Mesh/box/Cells": 40},
                     {"Spacetime/self gravity/Frozen": frozen}).history["source_energy"][-1]

    assert gain("true") == pytest.approx(gain("false"), rel=1e-3)


@pytest.mark.parametrize("setup", [{}, {"Mesh/Static level": "if(x < 0.1, 3, 0)", "End time": 100}],
                         ids=["uniform", "local steps"])
def test_an_atmosphere_rests_under_a_force(wform, setup):
    assert wform(INPUTS / "force_atmosphere.prm", setup).error < 2e-5


def test_cooling_keeps_its_order_at_a_prescribed_boundary(wform):
    def largest_error(cells):
        points = wform(INPUTS / "hubble_cooling.prm", {"Mesh/box/Cells": cells}).points
        age = np.sqrt(4 - points["x"] ** 2)
        return np.abs(points["p"] / (0.5 * age ** (-5 / 3) * np.exp(2 - 2 * age)) - 1).max()

    assert np.log2(largest_error(16) / largest_error(32)) > 1.8
