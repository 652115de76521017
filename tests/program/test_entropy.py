"""The entropy that cold gas can carry."""

import numpy as np
import pytest

from setups import DIFFERENCES, INPUTS, VOLUMES, assert_same_solution, box, degree, flow, until

CARRIED = {"Entropy/Carry": "true"}
SCHEMES = {"dg": {}, "differences": DIFFERENCES, "volumes": VOLUMES}


@pytest.mark.parametrize("settings", [*SCHEMES.values(), {"Adaptivity/Levels": 1}], ids=str)
def test_cold_infall_keeps_its_entropy(wform, settings):
    result = wform("cold_infall.prm", settings)
    points = result.points
    assert np.abs(points["p"] / points["rho"]**(4 / 3) / 1e-10 - 1).max() < 1e-5
    assert 0 < abs(result.history["entropy_energy"][-1]) < 1e-4 * result.history["energy"][-1]


@pytest.mark.parametrize("name", ["mild_blast", "strong_blast", "collision", "tangential"])
def test_the_tubes_are_unchanged(wform, name):
    coarse = {"Mesh/box/Cells": 100}
    plain = wform(f"tube_{name}.prm", coarse)
    assert wform(f"tube_{name}.prm", coarse, CARRIED).error == pytest.approx(plain.error, rel=1e-3)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("factor", [1, 0.05])
def test_cold_streams_shock_whatever_the_step(wform, scheme, factor):
    speed = 0.5
    result = wform.defaults(flow(1, f"if(x < 0.5, {speed}, -{speed}); 0; 0", 1e-10), box(1, 64),
                            until(1.5), CARRIED, SCHEMES[scheme], {"Time/Step factor": factor})
    points = result.points
    behind = np.abs(points["x"] - 0.5) < 0.15
    lorentz = 1 / np.sqrt(1 - speed**2)
    pressure = (2.5 * lorentz + 1.5) * (lorentz - 1) * 2 / 3
    assert np.abs(points["p"][behind] / pressure - 1).max() < 0.03


def test_dg_finds_a_shock_below_the_threshold(wform):
    def heat(settings):
        points = wform.defaults(flow(1, "if(x < 0.2, 0.51, 0.49); 0; 0", 1e-10), box(1, 400),
                                until(1.2), settings).points
        return np.median((points["p"] / points["rho"])[points["rho"] > 3])

    assert heat(CARRIED) == pytest.approx(heat({}), rel=0.1)


def test_the_history_has_the_energy_that_is_not_conserved(wform):
    wave = flow(1, "0.5 + 0.05 * sin(2 * pi * x); 0; 0", 1e-9)
    result = wform.defaults(wave, box(1, 48, periodic="true"), until(1.5), CARRIED)
    history, points = result.history, result.points
    assert np.abs(points["p"] / points["rho"]**(5 / 3) / 1e-9 - 1).max() < 1e-3
    assert abs(history["entropy_energy"][-1]) > 1e-11
    change = history["energy"] - history["energy"][0]
    assert np.abs(change - history["entropy_energy"]).max() < 1e-13


def test_the_source_is_credited_with_its_own_energy_alone(wform):
    wave = flow(1, "0.5 + 0.05 * sin(2 * pi * x); 0; 0", 1e-9)
    heating = {"Source/Model": "expressions", "Source/expressions/Heating": "1e-9 * rho"}
    history = wform.defaults(wave, box(1, 48, periodic="true"), until(1.5), CARRIED,
                             heating).history
    assert history["source_energy"][-1] == pytest.approx(1e-9 * history["mass"][0] * 1.5, rel=1e-3)
    change = history["energy"] - history["energy"][0]
    assert np.abs(change - history["entropy_energy"] - history["source_energy"]).max() < 1e-13


def test_a_pancake_keeps_its_entropy_where_the_gas_rests(wform):
    points = wform.defaults(flow(1, "-0.05 * sin(2 * pi * x); 0; 0", 1e-10), until(1.5), CARRIED,
                            box(1, 64, periodic="true")).points
    assert np.abs(points["p"] / points["rho"]**(5 / 3) / 1e-10 - 1).max() < 0.02


def test_a_gas_with_a_cold_pressure_is_refused(wform):
    result = wform.defaults(CARRIED, {"Equation of state/Model": "piecewise polytrope"}, status=2)
    assert "Entropy/Carry" in result.stderr


@pytest.mark.parametrize("setup", [degree(1), degree(2), degree(3),
                                   {"Adaptivity/Indicator": "smoothness"}], ids=str)
def test_a_cold_compression_is_no_shock(wform, setup):
    points = wform(INPUTS / "pancake_adaptive.prm", setup).points
    start = np.linspace(-0.5, 0.5, 100001)
    free_flight = np.interp(points["x"], start - 0.135 * np.sin(2 * np.pi * start),
                            1 / (1 - 0.27 * np.pi * np.cos(2 * np.pi * start)))
    assert points["rho"] == pytest.approx(free_flight, rel=0.03)
    assert points["p"] / points["rho"] ** (5 / 3) / 1e-9 == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize("scheme", ["dg", "differences"])
def test_the_entropy_does_not_depend_on_the_units_or_on_a_restart(wform, scheme):
    def run(unit, time, **options):
        return wform.defaults(
            flow(f"{unit} * (2 + sin(5 * x))", "0.5 - x; 0; 0", f"{unit} * 1e-8"), box(1, 32),
            CARRIED, SCHEMES[scheme], until(time),
            {"Boundary/Default": "prescribed", "Source/Model": "expressions",
             "Source/expressions/Force": "-0.3 * rho; 0; 0", "Output/Field interval": 0.25,
             "Checkpoint/Step interval": 1000}, **options)

    first = run("2^41", 0.25)
    resumed = run("2^41", 0.5, directory=first.directory, flags=["--resume"])
    assert_same_solution(run(1, 0.5), resumed, 0, 2.0 ** 41)
