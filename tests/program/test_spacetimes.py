"""Spacetimes that change, and those given by formulas."""

import re

import numpy as np
import pytest

from setups import (DIFFERENCES, FIRST_ORDER, LINEAR, PRESCRIBED, VOLUMES, assert_same_solution,
                    box, degree, flow, order, until)

HIGH_ORDER = [{}, DIFFERENCES, VOLUMES]
RK4 = {"Time/Integrator": "ssp rk4"}


def metric(lapse=1, shift="0; 0; 0", spatial="1; 0; 0; 1; 0; 1"):
    return {"Spacetime/Model": "expressions", "Spacetime/expressions/Lapse": lapse,
            "Spacetime/expressions/Shift": shift, "Spacetime/expressions/Spatial metric": spatial}


@pytest.mark.parametrize("scheme", HIGH_ORDER + [LINEAR, FIRST_ORDER], ids=str)
def test_expansion(wform, scheme):
    result = wform("expansion.prm", scheme, {"Time/Step factor": 0.1})
    assert result.points["p"] == pytest.approx(0.1 / 32, rel=1e-6)
    assert result.points["rho"] == pytest.approx(1 / 8, rel=1e-12)


@pytest.mark.parametrize("scheme", HIGH_ORDER, ids=str)
def test_a_shearing_expansion_slows_the_gas(wform, scheme):
    """The metric is uniform, so the covariant momentum times sqrt(gamma) is conserved."""
    def momentum(time):
        gamma = np.array([[1 + time, time / 2, 0], [time / 2, 1, 0], [0, 0, (1 + time) ** 2]])
        point = wform.defaults(scheme, metric(spatial="1 + t; t / 2; 0; 1; 0; (1 + t)^2"), RK4,
                               flow(velocity="0.5; -0.3; 0.4"), box(2, 4, periodic="true"),
                               until(time), {"Time/Step factor": 0.1}).points[0]
        v = np.array([point["vx"], point["vy"], point["vz"]])
        inertia = (point["rho"] + 2.5 * point["p"]) / (1 - v @ gamma @ v)
        return np.sqrt(np.linalg.det(gamma)) * inertia * gamma @ v

    assert momentum(0.8) == pytest.approx(7 * np.array([0.5, -0.3, 0.4]), rel=1e-6)


@pytest.mark.parametrize("scheme, least", [
    (degree(1), 1.8), (degree(2), 2.7), (degree(3), 3.7), (DIFFERENCES, 4.5), (VOLUMES, 4.5),
    (LINEAR, 1.8), (FIRST_ORDER, 0.8)], ids=str)
def test_the_gauge_wave_converges(wform, scheme, least):
    runs = [wform("gauge_wave.prm", scheme, RK4, until(0.2),
                  {"Mesh/box/Cells": n, "Time/Step factor": 0.5 if least < 4 else 0.15})
            for n in (64, 128)]
    assert order(*runs) >= least
    assert runs[1].mass_defect() < 1e-12


@pytest.mark.parametrize("scheme", HIGH_ORDER, ids=str)
def test_formulas_give_the_gauge_wave_on_any_ranks(wform, scheme):
    h = "(1 - 0.1 * sin(2 * pi * (x - t)))"
    setup = {**scheme, **box(2, "12, 3"), **PRESCRIBED, **until(0.2)}
    formulas = metric(f"sqrt{h}", spatial=f"{h}; 0; 0; 1; 0; 1")
    assert_same_solution(wform("gauge_wave.prm", setup),
                         wform("gauge_wave.prm", setup, formulas, ranks=3), 1e-9)


def test_the_gauge_wave_on_an_adaptive_mesh(wform):
    setup = {"Adaptivity/Levels": 1, "Adaptivity/Indicator": "expression",
             "Adaptivity/expression/Level": "if(abs(x - 0.2 - t) < 0.1, 1, 0)"}
    result = wform("gauge_wave.prm", setup, until(0.5))
    assert result.summary["cells"] > 32 and result.mass_defect() < 1e-12
    assert result.error < 2 * wform("gauge_wave.prm", until(0.5)).error


@pytest.mark.parametrize("scheme", HIGH_ORDER + [FIRST_ORDER], ids=str)
@pytest.mark.parametrize("bad, cause", [
    (metric(lapse="if(x > 0.7 && t > 0.25, -1, 1)"), "lapse"),
    (metric(spatial="1; if(x > 0.7 && t > 0.25, 2, 0); 0; 1; 0; 1"), "positive definite")], ids=str)
def test_a_metric_that_goes_bad_stops_the_run(wform, scheme, bad, cause):
    result = wform.defaults(scheme, bad, flow(), box(1, 10), until(1), status=1, ranks=2)
    message, = result.messages
    assert cause in message
    assert 0.25 <= float(re.findall(r"t = ([\d.]+\d)", message)[-1]) < 0.35
    assert float(re.findall(r"\(([\d.]+),", message)[-1]) >= 0.7


@pytest.mark.parametrize("scheme", [DIFFERENCES, VOLUMES], ids=str)
def test_a_metric_that_is_bad_in_a_ghost_zone_is_refused(wform, scheme):
    message, = wform.defaults(scheme, metric(spatial="x + 0.05; 0; 0; 1; 0; 1"), flow(), box(1, 10),
                              status=2).messages
    assert "positive definite" in message and "ghost" in message
