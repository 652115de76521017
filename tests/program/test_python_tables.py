"""The Python package's tables, parameters and units."""

import re

import numpy as np
import pytest

from conftest import ROOT
from package_setups import (C, ROUNDED, SHELL_RADII, SHELL_TIMES, scales, set_mass, write_shells,
                            write_table)
from setups import PRESCRIBED, box, flow, until
from wform import Error, Run, units


def test_the_constants_are_those_of_the_program():
    headers = "".join(file.read_text() for file in (ROOT / "include").rglob("units.h"))
    numbers = {float(text) for text in re.findall(r"\d\.\d+e\d+", headers)}
    assert {units.LENGTH, units.DENSITY, units.LIGHT_SPEED} <= numbers


def test_a_planar_run_without_snapshots(wform):
    result = wform.defaults(flow(2, "0.6; 0; 0"), box(1, 4), until(0.1), PRESCRIBED)
    run = Run(result.directory)
    assert run.summary == result.summary and run.coordinates == ("x",) and not len(run.times)
    assert run.parameters["Problem/expressions/Velocity"] == "0.6; 0; 0"
    assert list(run.history) == list(result.history.dtype.names)
    assert np.array_equal(run.history["energy"], result.history["energy"])

    set_mass(result.directory, 3)
    length, time, mass = scales(3)
    history = Run(result.directory, "cgs").history
    for name, value, unit in (("time", 0.1 * time, "s"),
                              ("mass", 2.5 * mass / length ** 2, "g per cm^2"),
                              ("mass_flux_1", 1.5 * mass / time / length ** 2, "g/s per cm^2")):
        assert history[name][-1] == pytest.approx(value, rel=ROUNDED) and history.unit(name) == unit


def test_every_column_of_a_magnetized_disc_has_a_unit(wform):
    result = wform("magnetic_torus.prm", until(0.5), {
        "Mesh/box/Cells": "8, 6", "Output/Probes": "10, 1.5; 14, 1.4", "Tracers/Names": "dye",
        "Tracers/Initial values": "1", "Output/Lines": "3, 1 : 9, 1"})
    run = Run(result.directory, "astro")
    for table in (run.history, run.probes, run.table("lines.csv"), run.table("solution.csv")):
        assert [name for name in table if table.unit(name) == "code units"] == []

    length, time, mass = scales(1)
    for name, factor in (("accretion_rate", 1 / time), ("energy_flux_0", mass * C ** 2 / time),
                         ("angular_momentum", mass * C * length),
                         ("magnetic_flux_0", np.sqrt(4 * np.pi * mass * length) * C)):
        assert run.history[name] == pytest.approx(factor * result.history[name], rel=ROUNDED)

    rows = result.table("probes.csv")
    for name, factor, unit in (("x", length / 1e5, "km"), ("y", 1, ""), ("vx", 1, "c"),
                               ("vz", 1e-3 / time, "1/ms"), ("dye", 1, "")):
        assert run.probes[name] == pytest.approx(factor * rows[name].reshape(-1, 2), rel=ROUNDED)
        assert run.probes.unit(name) == unit


def test_shells_are_arrays_of_time_and_radius(tmp_path):
    write_shells(tmp_path)
    t, r = np.meshgrid(SHELL_TIMES, SHELL_RADII, indexing="ij")
    assert np.array_equal(Run(tmp_path).shells["mass_flux"], -t - r)

    set_mass(tmp_path, 10)
    length, time, mass = scales(10)
    shells = Run(tmp_path, "cgs").shells
    for name, values, unit in (("radius", r * length, "cm"), ("mean_mine", t, "code units"),
                               ("energy_flux", t * r * mass * C ** 2 / time, "erg/s"),
                               ("mean_pressure", mass * C ** 2 / length ** 3 / r, "erg/cm^3")):
        assert shells[name] == pytest.approx(values, rel=ROUNDED) and shells.unit(name) == unit

    # A resumed run has added a radius.
    write_table(tmp_path / "shells.csv", time=[0, 1, 1], radius=[3, 2, 3], mass_flux=[4, 5, 6])
    shells = Run(tmp_path).shells
    assert np.array_equal(shells["mass_flux"], [[np.nan, 4], [5, 6]], equal_nan=True)
    assert np.array_equal(shells["radius"], [[2, 3], [2, 3]])


def test_a_tracer_does_not_take_the_unit_of_a_column_of_the_shells(tmp_path):
    write_shells(tmp_path)
    (tmp_path / "parameters.prm").write_text("set Tracers/Names = radius\n")
    assert Run(tmp_path, "astro").shells.unit("radius") == "km"


def test_a_table_equals_only_itself(tmp_path):
    write_shells(tmp_path)
    one, other = Run(tmp_path).shells, Run(tmp_path).shells
    assert [other, one].index(one) == 1 and len({one, other, one}) == 2


def test_columns_of_the_user_and_formulas(tmp_path):
    a = np.array([0.25, 4])
    write_table(tmp_path / "history.csv", time=[0, 1], mass_in_jet=a, **{"my value": -a})
    history = Run(tmp_path, "cgs").history
    assert history.unit("mass_in_jet") == "code units" and history.get("none") is None
    history["mass_in_jet"][:] = 0
    for formula, values in (("mass_in_jet", a), ("my value", -a), ("2 * pi", [2 * np.pi] * 2),
                            ("-mass_in_jet^2 + 2^-1", 0.5 - a * a), ("1 / 0", [np.inf] * 2),
                            ("max(sqrt(mass_in_jet), 1) - (time > 0)", [1, 1])):
        assert np.array_equal(history[formula], values), formula


@pytest.mark.parametrize("key, cause", [
    ("mass", "history.csv has no column 'mass'; choose from time"), ("time +", "nor a formula"),
    ("", "nor a formula"), ("erf(time)", "unknown function 'erf'"), ("max(time)", "needs 2"),
    ("time.real", "cannot hold 'time.real'"), ("0 < time < 1", "comparisons of two values"),
    (0, "must be a name")])
def test_a_bad_key_is_explained(tmp_path, key, cause):
    write_table(tmp_path / "history.csv", time=[0, 1])
    with pytest.raises(Error, match=cause):
        Run(tmp_path).history[key]


@pytest.mark.parametrize("name, text, member, cause", [
    ("history.csv", "time,mass\n0\n", "history", "not a table of numbers"),
    ("history.csv", "time,mass\n", "history", "has no rows"),
    ("history.csv", "", "shells", "Output/Shell radii"),
    ("shells.csv", "time,mass_flux\n0,1\n", "shells", "needs the columns time and radius"),
    ("summary.json", "{", "summary", "is damaged"),
    ("parameters.prm", "end\n", "parameters", "line 1"),
    ("parameters.prm", "subsection Units\nset Mass = -1\nend\n", "times", "must be a positive"),
    ("fields.pvd", "<a><DataSet/></a>", "times", "is damaged")])
def test_a_bad_file_is_explained(tmp_path, name, text, member, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(Error, match=cause):
        getattr(Run(tmp_path), member)


def test_bad_units_are_explained(tmp_path):
    with pytest.raises(Error, match="choose from code, cgs, astro"):
        Run(tmp_path, "si")
