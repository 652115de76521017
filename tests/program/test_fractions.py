"""Tracers/Fractions keeps the sum of some tracers, along with the total and the bounds of each."""

import numpy as np
import pytest

from setups import DIFFERENCES, FIRST_ORDER, INPUTS, LINEAR, VOLUMES, box, degree, flow, until

SPECIES = INPUTS / "species_sum.prm"
BLAST = {**box(2, 12), **flow(1, "0.3; 0; 0", "if(x^2 + y^2 < 0.1, 100, 0.01)"), **until(0.5),
         "Tracers/Initial values": "0.7 * (x < 0.45); 0.3 * (y < 0.3 + x); "
                                   "1 - 0.7 * (x < 0.45) - 0.3 * (y < 0.3 + x)"}


def assert_fractions(rows):
    assert np.abs(rows["a"] + rows["b"] + rows["c"] - 1).max() < 1e-12
    assert min(rows[name].min() for name in "abc") > -1e-15 and rows["a"].max() <= 0.7


@pytest.mark.parametrize("setup, ranks", [({}, 1), (BLAST, 3)], ids=["1d", "2d"])
@pytest.mark.parametrize("scheme", [
    degree(1), degree(3), {"Adaptivity/Levels": 2, "Adaptivity/Step interval": 16}, VOLUMES, LINEAR,
    DIFFERENCES, FIRST_ORDER], ids=str)
def test_the_sum_stays(wform, scheme, setup, ranks):
    result = wform(SPECIES, setup, scheme, ranks=ranks)
    assert_fractions(result.points)
    for name in "abc":
        assert np.ptp(result.history[f"tracer_{name}"]) < 1e-13


def test_lines_show_the_sum_too(wform):
    assert_fractions(wform(SPECIES, {"Output/Lines": "0 : 1"}).table("lines.csv"))


@pytest.mark.parametrize("scheme, cells, least_order", [(degree(2), 16, 2.5), (VOLUMES, 32, 3)])
def test_smooth_fractions_keep_their_order(wform, scheme, cells, least_order):
    def error(n):
        points = wform(SPECIES, flow(velocity="0.5; 0; 0"), box(1, n, periodic="true"), scheme,
                       until(2), {"Tracers/Initial values":
                                  "0.3 + 0.2 * sin(2 * pi * x); 0.3 + 0.2 * cos(2 * pi * x); "
                                  "0.4 - 0.2 * sin(2 * pi * x) - 0.2 * cos(2 * pi * x)"}).points
        return np.abs(points["a"] - 0.3 - 0.2 * np.sin(2 * np.pi * points["x"])).mean()

    assert np.log2(error(cells) / error(2 * cells)) > least_order


@pytest.mark.parametrize("fractions, cause", [
    ("a, d", "'d' is not among Tracers/Names"), ("a, b, a", "twice"), ("a", "two names"),
    ("a, b", "must be the same everywhere")])
def test_bad_fractions(wform, fractions, cause):
    message, = wform(SPECIES, {"Tracers/Fractions": fractions}, status=2).messages
    assert "Tracers/Fractions" in message and cause in message
