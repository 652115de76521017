"""Physical units and definitions in parameter files."""

import re

import numpy as np
import pytest

from magnetic_setups import field
from setups import assert_same_solution, box, flow, until

# In cgs units, with the nominal GM of the sun.
C, G, GM = 2.99792458e10, 6.67430e-8, 1.3271244e26


def unit_of_length(mass):
    return mass * GM / C**2


def unit_of_density(mass):
    return C**2 / (G * unit_of_length(mass)**2)


def resolved(wform, settings, name):
    arguments = [word for item in settings.items() for word in ("--set", "%s=%s" % item)]
    process = wform.call(["--print-parameters", *arguments])
    assert process.returncode == 0, process.stderr
    return float(re.search(rf"set {name} *= (\S+)", process.stdout)[1])


@pytest.mark.parametrize("text, seconds", [
    ("70 ms", 0.07), ("70ms", 0.07), ("7d1 ms", 0.07), ("1 min + 30 s", 90), ("2 µs", 2e-6),
    ("(1 + 2) h", 10800), ("1 / 4 kHz", 2.5e-4), ("300 km / 100 km/s", 3),
    ("3e10 cm / 0.5 c", 6e10 / C), ("sqrt(4 s^2)", 2), ("max(1 s, 2 ms)", 1),
    ("1 km > 1 m ? 1 s : 2 s", 1), ("1 erg / 2 erg s^-1", 0.5), ("3 s² s⁻¹", 3),
    ("2 s/pi*pi", 2)])
@pytest.mark.parametrize("mass", [1, 10])
def test_a_time_is_converted(wform, text, seconds, mass):
    value = resolved(wform, {"End time": text, "Units/Mass": f"{mass} Msun"}, "End time")
    assert value == pytest.approx(seconds * C / unit_of_length(mass), rel=1e-6)


def test_formulas_take_units_and_definitions(wform):
    result = wform.defaults(
        {"Units/Mass": 3, "Definitions/shape": "1 + (x / R)^2 + r", "Definitions/R": "12 km",
         "Definitions/r": "x < R / 2 ? 1 : 0"},
        flow("1e10 g/cm^3 * shape", "3e4 km/s; 0; 0", "2 MeV/fm^3"), field("1e15 G; 0; 0"),
        box(1, 4, 0, "R"), until(0))
    points = result.points
    x = points["x"] * unit_of_length(3) / 12e5
    pressure = unit_of_density(3) * C**2
    assert 0.9 < x.max() < 1
    assert points["rho"] * unit_of_density(3) == pytest.approx(1e10 * (1 + x**2 + (x < 0.5)),
                                                               rel=1e-6)
    assert points["vx"] == pytest.approx(3e9 / C, rel=1e-12)
    assert points["p"] * pressure == pytest.approx(2 * 1.602176634e33, rel=1e-6)
    assert points["Bx"]**2 / 2 * pressure == pytest.approx(1e30 / (8 * np.pi), rel=1e-6)


def test_a_name_of_the_user_beats_a_unit_between_blanks(wform):
    history = wform.defaults(
        {"Definitions/N": "4", "Definitions/twice": "2 * rho", "Tracers/Names": "s",
         "Tracers/Initial values": "2", "Output/Maxima": "a: 1 km / N * s; b: 1 km * s; twice"},
        flow(3), until(0)).history
    assert history["maximum_b"] == pytest.approx(2e5 / unit_of_length(1), rel=1e-6)
    assert history["maximum_a"] == pytest.approx(history["maximum_b"] / 4)
    assert history["maximum_twice"] == pytest.approx(6)


def test_the_resolved_parameters_repeat_a_run_with_units(wform):
    first = wform.defaults({"Definitions/rho0": "1e14 g/cm^3", "Output/Probes": "1 km; 2 km"},
                           flow("rho0 * (1 + x / 5 km)", "0; 0; 0", "1e33 erg/cm^3 * x / 1 km"),
                           box(1, 8, "0.5 km", "3 km"), until("5 us"))
    assert first.table("probes.csv")["x"][1] == pytest.approx(2e5 / unit_of_length(1), rel=1e-6)
    assert_same_solution(first, wform(first.directory / "parameters.prm"), 0)


@pytest.mark.parametrize("gas", ["piecewise polytrope", "table"])
def test_a_star_of_nuclear_matter_does_not_depend_on_the_unit_of_mass(wform, gas):
    settings = {"Equation of state/Model": gas, "Spacetime/Model": "self gravity",
                "Problem/Model": "equilibrium star", "Boundary/By id": "0: axis",
                "Problem/equilibrium star/Central density": "8e14 g/cm^3",
                **box(1, 16, 0, "16 km"), **until(0)}
    if gas == "table":
        rho = np.geomspace(1e6, 3e15, 200)
        p = 100 * rho**2 / unit_of_density(1) * C**2
        table = wform.folder / "eos.dat"
        np.savetxt(table, np.transpose([rho + p / C**2, p, C**2 * np.log1p(2 * p / rho / C**2),
                                        rho / 1.66e-24]), header="200", comments="")
        settings["Equation of state/table/File"] = table
    one, ten = (wform.defaults(settings, {"Units/Mass": mass}).history["adm_mass"][0]
                for mass in (1, 10))
    assert 1 < one < 2
    assert 10 * ten == pytest.approx(one, rel=1e-5)


@pytest.mark.parametrize("settings, cause", [
    ({"End time": "12 km"}, "End time: needs a time, but '12 km' is a length"),
    ({"End time": "1 s + 1 km"}, "mixes a time with a length"),
    ({"End time": "1 fortnight"}, "'fortnight'"),
    ({"End time": "exp(1 s)"}, "needs a pure number"),
    ({"Mesh/box/Cells": "4 km"}, "needs a pure number"),
    ({"Problem/riemann/Left state": "1, 0, 0, 0, 1 g/cm^3"}, "needs a pressure"),
    (flow("x < 5 ms ? 1 : 2"), "mixes a length with a time"),
    (flow("1 km * (1 + (x / 5)^2)"), "needs a density"),
    (flow("1e10 g/cc"), "'cc' where an operator or a unit must stand"),
    (flow("1e10 g cm-3"), "write a power with '^'"),
    ({"End time": "10^3 s"}, "as '1e3 km'"),
    ({"Mesh/box/Upper corner": "360/4 deg"}, "divides a number by an angle"),
    ({"Definitions/N": "4", "End time": "8 s/N"}, "both a unit and a name"),
    ({"Definitions/theta": "1"}, "formulas have that name"),
    ({"Units/Mass": 0}, "Units/Mass: must be positive"),
    ({"Definitions/a": "b", "Definitions/b": "2 * a"}, "circle: a, b, a"),
    ({"Definitions/rho": "1"}, "Definitions/rho: formulas have that name"),
    ({"Definitions/two words": "1"}, "a name must"),
    ({"Definitions/a": "1 +"}, "Definitions/a: '1 +' ends too early"),
    ({"Definitions/dye": "1", "Tracers/Names": "dye"}, "a tracer has that name"),
    ({"Definitions/a0": "x", **{f"Definitions/a{k + 1}": f"a{k} + a{k}" for k in range(30)}},
     "is longer than")])
def test_bad_units_and_definitions_are_refused(wform, settings, cause):
    message, = wform.defaults(settings, status=2).messages
    assert cause in message
