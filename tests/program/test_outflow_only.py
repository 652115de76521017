"""The boundary that lets gas out, but never in."""

import numpy as np
import pytest

from setups import (DIFFERENCES, FIRST_ORDER, LINEAR, VOLUMES, assert_same_solution, box, flow,
                    until)

ONE_WAY = {"Boundary/Default": "outflow only", "Output/History interval": 1}
SCHEMES = pytest.mark.parametrize("scheme", [
    {}, {"Scheme/Flux limiter": "parametrized"}, FIRST_ORDER, LINEAR, VOLUMES,
    {**VOLUMES, "Scheme/Flux limiter": "parametrized"}, DIFFERENCES],
    ids=["dg", "dg, flux limiter", "first order", "linear", "weno", "weno, flux limiter",
         "differences"])


def assert_nothing_enters(result):
    history = result.history
    for name in history.dtype.names:
        assert not name.startswith("mass_flux") or history[name].min() >= 0, name
    assert np.diff(history["mass_inflow"]).max() <= 0
    assert result.mass_defect() < 1e-13


@SCHEMES
def test_rough_gas_that_sloshes_never_enters(wform, scheme):
    # The wall at 0 leaves one point, so that no sum can hide an inward flux.
    rough = {**flow("exp(6 * sin(37 * x))", "0.6 * sin(23 * x + 3); 0; 0", "exp(4 * cos(29 * x))"),
             **box(1, 24), **until(3), **ONE_WAY, "Boundary/By id": "0: reflecting", **scheme}
    assert wform.defaults(rough, {"Boundary/Default": "outflow"}).history["mass_flux_1"].min() < 0
    result = wform.defaults(rough)
    assert_nothing_enters(result)
    assert result.summary["mass_inflow"] < -0.01 * result.summary["mass_initial"]


@SCHEMES
def test_a_stream_goes_out_freely_and_leaves_a_wall_behind(wform, scheme):
    stream = {**flow(1, "0.3 * tanh(8 * x); 0.2; 0", 1), **box(1, 100), **until(0.3), **ONE_WAY,
              **scheme}
    result = wform.defaults(stream)
    assert_nothing_enters(result)
    assert result.summary["mass_inflow"] == pytest.approx(-0.3 * 0.3 / np.sqrt(0.87), rel=2e-3)

    wall = wform.defaults(stream, {"Boundary/By id": "0: reflecting"}).points
    assert wall["p"][5] < 0.7
    assert np.abs(result.points["p"] / wall["p"] - 1).max() < 0.01


@pytest.mark.parametrize("scheme", [{}, VOLUMES, DIFFERENCES], ids=["dg", "weno", "differences"])
def test_it_is_outflow_where_all_waves_leave(wform, scheme):
    one_way, plain = (wform("michel_wedge.prm", scheme, {"Mesh/box/Cells": "24, 4"}, until(1),
                            {"Boundary/Default": "prescribed", "Boundary/By id": f"0: {name}"})
                      for name in ("outflow only", "outflow"))
    assert_same_solution(one_way, plain, 1e-14)


@pytest.mark.parametrize("outer", [1.6, 2, 3])
def test_it_holds_on_both_sides_of_a_horizon(wform, outer):
    result = wform.defaults(flow(), box(1, 16, 1, outer), until(2), ONE_WAY,
                            {"Spacetime/Model": "kerr schild spherical"})
    result.assert_admissible()
    assert_nothing_enters(result)
    assert result.summary["mass_final"] < 0.9 * result.summary["mass_initial"]


def test_the_torus_draws_no_gas_from_outside(wform):
    assert_nothing_enters(wform("torus.prm", {"Mesh/box/Cells": "16, 8"}, until(40), ranks=2))


def test_a_tube_is_exact_only_while_no_gas_would_enter(wform):
    assert "density_l1_error" in wform.defaults(ONE_WAY, until(0.2)).summary
    entering = wform.defaults(ONE_WAY, until(0.2),
                              {"Problem/riemann/Left state": "1, 0.1, 0, 0, 1"})
    assert "density_l1_error" not in entering.summary
