"""Groups of parameters that several tests use."""

import pathlib

import numpy as np

INPUTS = pathlib.Path(__file__).resolve().parent / "inputs"


def flow(density=1, velocity="0; 0; 0", pressure=1):
    return {"Problem/Model": "expressions", "Problem/expressions/Density": density,
            "Problem/expressions/Velocity": velocity, "Problem/expressions/Pressure": pressure}


def box(dimension, cells, lower=0, upper=1, periodic="false"):
    return {"Dimension": dimension, "Mesh/Model": "box", "Mesh/box/Cells": cells,
            "Mesh/box/Lower corner": lower, "Mesh/box/Upper corner": upper,
            "Mesh/box/Periodic": periodic}


def shell(dimension, refinements, inner=1, outer=2):
    return {"Dimension": dimension, "Mesh/Model": "shell", "Mesh/Global refinements": refinements,
            "Mesh/shell/Inner radius": inner, "Mesh/shell/Outer radius": outer}


def degree(value):
    return {"Scheme/Degree": value}


def refined(count):
    return {"Mesh/Global refinements": count}


def until(time):
    return {"End time": time}


WALLS = {"Boundary/Default": "reflecting", "Boundary/By id": ""}
PRESCRIBED = {"Boundary/Default": "prescribed", "Boundary/By id": ""}
FIRST_ORDER = {"Scheme/Method": "lax friedrichs"}
DIFFERENCES = {"Scheme/Method": "finite difference"}
VOLUMES = {"Scheme/Method": "finite volume"}
LINEAR = {**VOLUMES, "Scheme/Reconstruction": "linear"}
ENERGY_ALONE = {"Entropy/Carry": "false"}
NO_SHOCK_CONTROL = {"Scheme/Shock control": "false"}
ALL_TROUBLED = {"Scheme/All cells troubled": "true"}

UNIFORM_STATE = {"rho": 2, "vx": 0.3, "vy": -0.4, "vz": 0.5, "p": 0.7}
UNIFORM = {**flow(2, "0.3; -0.4; 0.5", 0.7), **PRESCRIBED}

DIAGONAL_WAVE = flow("1 + 0.99999 * sin(x + y - 0.99 * sqrt(2) * t)",
                     "0.99 / sqrt(2); 0.99 / sqrt(2); 0", 0.005)

AXES = {
    "sphere": {"Spacetime/Model": "minkowski spherical", **box(1, 8), "Boundary/By id": "0: axis"},
    "cylinder": {"Spacetime/Model": "minkowski cylindrical", **box(2, 6),
                 "Boundary/By id": "0: axis"},
    "poles": {"Spacetime/Model": "minkowski spherical", **box(2, 6, 0, "1, pi"),
              "Boundary/By id": "0: axis, 2: axis, 3: axis"},
    "ball": {"Spacetime/Model": "minkowski spherical", "End time": 0.2,
             **box(3, 2, 0, "1, pi, 2*pi", "false, false, true"),
             "Boundary/By id": "0: axis, 2: axis, 3: axis"}}


def assert_uniform(result, state=UNIFORM_STATE, tolerance=1e-13):
    assert result.summary["steps"] >= 5
    points = result.points
    for name, value in state.items():
        assert np.abs(points[name] - value).max() < tolerance, name


def assert_same_solution(a, b, tolerance, scale=1):
    """b equals a, with density and pressure multiplied by scale."""
    first, second = a.points, b.points
    assert len(first) == len(second)
    for name in ("rho", "p"):
        assert np.abs(second[name] / (scale * first[name]) - 1).max() <= tolerance, name
    for name in ("vx", "vy", "vz"):
        assert np.abs(second[name] - first[name]).max() <= tolerance, name


def order(coarse, fine):
    """The order of convergence, for a mesh that was halved."""
    return np.log2(coarse.error / fine.error)
