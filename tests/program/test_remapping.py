"""Initial data from the result of an earlier run, on another mesh or in another dimension."""

import h5py
import numpy as np
import pytest

from field_setups import HDF5, VTU, gmsh_mesh
from setups import (DIFFERENCES, FIRST_ORDER, PRESCRIBED, assert_same_solution, box, degree, flow,
                    refined, shell, until)

WAVES = {**flow("2 + sin(x + y)", "0.3 * cos(y); 0.2 * sin(x); 0.1", "3 + cos(x - y)"), **until(0)}
SPLIT = {**VTU, "Output/High-order cells": "false"}


def source(name, **options):
    return {"Problem/Model": "file", "Problem/file/Name": name, **until(0),
            **{f"Problem/file/{key}": value for key, value in options.items()}}


def miss(result):
    """The largest error against WAVES."""
    points = result.points
    x, y = points["x"], points["y"]
    exact = {"rho": 2 + np.sin(x + y), "vx": 0.3 * np.cos(y), "vy": 0.2 * np.sin(x), "vz": 0.1,
             "p": 3 + np.cos(x - y)}
    return max(np.abs(points[name] - values).max() for name, values in exact.items())


@pytest.mark.parametrize("scheme, form, name, ranks, order", [
    (degree(3), VTU, "fields/fields-00000.vtu", 1, 4), (degree(2), SPLIT, "fields.pvd", 2, 3),
    (degree(1), VTU, "", 1, 2), (degree(2), HDF5, "fields.xdmf", 1, 3),
    (degree(2), {}, "solution.csv", 2, 3), (DIFFERENCES, VTU, "", 1, 2),
    (DIFFERENCES, HDF5, "fields/fields-00000.h5", 1, 2), (DIFFERENCES, {}, "", 1, 2)])
def test_each_format_keeps_the_order_of_its_scheme(wform, scheme, form, name, ranks, order):
    errors = []
    for cells in (12, 24):
        first = wform.defaults(WAVES, box(2, cells, -2.2, 2.2), scheme, form,
                               ranks=ranks if cells == 12 else 1)
        errors.append(miss(wform.defaults(source(first.directory / name), shell(2, 2))))
    assert np.log2(errors[0] / errors[1]) > order - 0.3 and errors[1] < 0.3 ** (order + 1)


@pytest.mark.parametrize("form, name", [(VTU, ""), (HDF5, ""), ({}, "solution.csv")])
def test_a_curved_and_refined_mesh_covers_its_own_shape(wform, form, name):
    first = wform.defaults(WAVES, shell(2, 2), {"Mesh/Static level": "x > 0"}, degree(3), form)
    assert miss(wform.defaults(source(first.directory / name), shell(2, 3), PRESCRIBED)) < 1e-3
    message, = wform.defaults(source(first.directory / name), shell(2, 3, inner=0.9),
                              status=2).messages
    assert "does not cover the mesh" in message


@pytest.mark.parametrize("form, name, tolerance", [(VTU, "", 1e-6), (HDF5, "", 1e-13),
                                                   ({}, "solution.csv", 1e-13)])
def test_triangles_come_back_as_they_were(wform, form, name, tolerance):
    mesh = {"Dimension": 2, "Mesh/Model": "generator", "Mesh/generator/Name": "hyper_ball",
            "Mesh/generator/Arguments": "0, 0 : 1 : false", **FIRST_ORDER,
            "Mesh/generator/Convert to simplices": "true", **refined(1)}
    first = wform.defaults(WAVES, mesh, form)
    assert_same_solution(first, wform.defaults(source(first.directory / name), mesh), tolerance)


@pytest.mark.parametrize("form, name", [(VTU, ""), ({}, "solution.csv")])
def test_a_blast_gains_no_extremes_in_a_higher_dimension(wform, form, name):
    tube = {"Problem/riemann/Left state": "1, 0, 0, 0, 1e4", **box(1, 50), **until(0.3),
            "Problem/riemann/Right state": "1, 0, 0, 0, 1e-8"}
    first = wform.defaults(tube, form)
    second = wform.defaults(source(first.directory / name), box(2, "173, 1"), until(0.01))
    second.assert_admissible()
    old, new = first.history[-1], second.history[0]
    assert new["max_density"] < 1.01 * old["max_density"]
    assert new["min_density"] > 0.99 * old["min_density"]
    assert new["energy"] == pytest.approx(old["energy"], rel=0.01)


def test_single_precision_keeps_thin_and_fast_gas(wform):
    first = wform.defaults(flow("1e-60", "sqrt(1 - 1e-8); 0; 0", "1e-58"), until(0), VTU)
    summary = wform.defaults(source(first.directory), box(3, 2)).summary
    assert summary["min_density"] == pytest.approx(1e-60, rel=1e-4, abs=0)
    assert summary["max_lorentz_factor"] == pytest.approx(1e4, rel=1e-4)


@pytest.mark.parametrize("form, name", [(HDF5, ""), ({}, "solution.csv")])
def test_spherical_accretion_goes_on_in_a_cartesian_box(wform, form, name):
    radial = {"Spacetime/Model": "kerr schild spherical", **box(1, 40, 0.8, 8), **until(1),
              "Mesh/Excision": "false", "Mesh/Static level": 0, "Mesh/box/Spacing": "logarithmic"}
    first = wform("michel_box.prm", radial, form)
    small = {**box(3, 4, -4, 4), "Mesh/Excision radius": 2, **until(0)}
    mapped = wform("michel_box.prm", source(first.directory / name), small)
    assert_same_solution(wform("michel_box.prm", small), mapped, 1e-4)


@pytest.mark.parametrize("form, name", [({}, "solution.csv"), (VTU, "fields.pvd"),
                                        (HDF5, "cartesian.xdmf")])
def test_a_torus_about_a_spinning_hole_turns_into_3d(wform, form, name):
    first = wform("torus.prm", box(2, 8, "9, 1.2", "16, pi - 1.2"), {"Boundary/By id": ""},
                  degree(3), until(0), form)
    part = {**box(3, 2, "-9, 7, -1.5", "-6, 10, 2"), "Spacetime/Model": "kerr schild", **until(0),
            "Spacetime/kerr schild/Spin": 0.9375, "Mesh/box/Spacing": "uniform",
            "Boundary/By id": ""}
    mapped = wform("torus.prm", part, source(first.directory / name))
    assert_same_solution(wform("torus.prm", part), mapped, 3e-4)


def test_mixed_cells_come_back_as_they_were(wform):
    mesh = {**gmsh_mesh(wform.folder, "mixed_3d"), **FIRST_ORDER}
    for form in (VTU, HDF5):
        first = wform.defaults(WAVES, mesh, form)
        assert_same_solution(first, wform.defaults(source(first.directory), mesh), 1e-6)


@pytest.mark.parametrize("scheme, form, name, tolerance", [
    (degree(3), VTU, "", 1e-4), (degree(3), HDF5, "", 1e-4), (degree(3), {}, "solution.csv", 1e-4),
    (DIFFERENCES, VTU, "", 0.02)])
def test_tracers_come_along_by_name(wform, scheme, form, name, tolerance):
    first = wform.defaults(WAVES, box(1, 16, -0.2, 1.2), scheme, form, {
        "Tracers/Names": "wave, jump, omega", "Tracers/Initial values": "sin(3 * x); x > 0.4; 7"})
    points = wform.defaults(source(first.directory / name), box(2, "23, 2"), {
        "Tracers/Names": "own, jump, wave", "Tracers/Initial values": "y; ;"}).points
    assert points["own"] == pytest.approx(points["y"], abs=1e-14)
    assert points["wave"] == pytest.approx(np.sin(3 * points["x"]), abs=tolerance)
    assert -1e-15 <= points["jump"].min() and points["jump"].max() <= 1 + 1e-15
    away = np.abs(points["x"] - 0.4) > 0.15
    assert points["jump"][away] == pytest.approx(1. * (points["x"][away] > 0.4), abs=1e-6)


def test_a_series_gives_the_chosen_snapshot(wform):
    first = wform.defaults(box(1, 32), until(0.2), HDF5, {"Output/Field interval": 0.1})
    for number, time in ((0, 0), (-2, 0.1), (-1, 0.2)):
        momentum = wform("tube_mild_blast.prm", source(first.directory.name, Snapshot=number),
                         box(1, 64)).history["momentum_1"][0]
        assert momentum == pytest.approx(0.9 * time, abs=2e-3)
    message, = wform.defaults(source(first.directory, Snapshot=3), status=2).messages
    assert "no snapshot 3" in message


def test_a_run_does_not_overwrite_its_own_data(wform):
    first = wform.defaults(until(0), VTU)
    for name in ("", "solution.csv"):
        message, = wform.defaults(source(first.directory / name), directory=first.directory,
                                  status=2, ranks=2).messages
        assert "would overwrite" in message
    assert len(first.points) > 0


def test_damaged_and_huge_snapshots_are_refused(wform):
    first = wform.defaults(until(0), VTU)
    text = (first.directory / "fields" / "fields-00000.vtu").read_text()
    start = text.index("==", text.index('Name="density"')) + 10
    file = wform.folder / "bad"
    for content, cause in [
            (text[:len(text) // 2], "cut off"),
            (text[:start] + "AAAA" + text[start + 4:], "array 'density' is damaged"),
            (text.replace('"pressure"', '"other"'), "no field 'pressure'"),
            (text.replace('NumberOfPoints="48"', 'NumberOfPoints="30000000"'), "20 million points"),
            ("<VTKFile>" * 10000, "nested")]:
        file.write_text(content)
        message, = wform.defaults(source(file), status=2).messages
        assert cause in message

    with h5py.File(file, "w") as huge:
        huge.attrs.update(dimension=3, degree=2)
        for name in ("points", "cells"):
            huge.create_dataset(name, (10 ** 9, 3), "f8", chunks=True)
    message, = wform.defaults(source(file), status=2).messages
    assert "20 million points" in message
