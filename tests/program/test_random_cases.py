"""Runs that combine the features at random, on tiny meshes.

WFORM_RANDOM_CASES=1000 draws that many in place of the few that CI has time for.
"""

import os

import numpy as np
import pytest

from random_cases import draw_case
from setups import assert_same_solution
from wform_plot.balances import balances

TOO_COARSE = {514: pytest.mark.xfail(reason="cold gas falls onto a wall in 4 x 4 cells, and the "
                                            "run warns that the energy drifts by 0.26%")}
SEEDS = [pytest.param(seed, marks=TOO_COARSE.get(seed, ()))
         for seed in range(int(os.environ.get("WFORM_RANDOM_CASES", 30)))]


def assert_conserves(case, result):
    rows = result.history
    errors = {name: np.abs(error).max()
              for name, error in balances({c: rows[c] for c in rows.dtype.names}).items()}
    assert errors.pop("mass") < 1e-12
    model = case.settings["Spacetime/Model"]

    # The gauge wave does work, and the run itself warns if the gravitational mass drifts. Elsewhere
    # the meshes are so coarse that a cell may not bear its whole correction.
    if model not in ("gauge wave", "self gravity"):
        assert max(errors.values()) < (1e-12 if model == "minkowski" else 1e-3), errors
    assert [line for line in result.warnings if "drifted" in line or "time step" in line] == []


def assert_tracers_hold(case, result):
    points = result.points
    for name in "ab":
        assert -1e-12 < points[name].min() and points[name].max() < 1 + 1e-12
    if case.settings["Tracers/Fractions"]:
        assert np.abs(points["a"] + points["b"] - 1).max() < 1e-12


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_case(wform, seed):
    case = draw_case(seed)
    result = wform.defaults(case.in_units())
    result.assert_admissible()
    assert_conserves(case, result)
    if "Tracers/Names" in case.settings:
        assert_tracers_hold(case, result)
    assert result.summary["steps"] < 2 * case.steps_of_light

    # Self-gravity agrees on other ranks only to its tolerance, which rough data amplify.
    if seed % 3 == 0 and not case.has_gravity:
        assert_same_solution(result, wform.defaults(case.in_units(), ranks=2 + seed % 2), 0)
    if seed % 3 == 1 and not case.has_units:
        exponent = 75 if seed % 2 == 0 else -101
        assert_same_solution(result, wform.defaults(case.in_units(exponent)), 0, 2.0 ** exponent)
