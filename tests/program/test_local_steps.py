"""Cells that take steps of different lengths."""

import shutil

import numpy as np
import pytest

from setups import (ALL_TROUBLED, ENERGY_ALONE, FIRST_ORDER, UNIFORM, WALLS, assert_same_solution,
                    assert_uniform, box, degree, flow, shell, until)

GLOBAL = {"Time/Local steps": "false"}
FINE_FIRST_ORDER = {**FIRST_ORDER, "Mesh/Global refinements": 2}
CONSERVED = {"Scheme/Traces": "conserved"}

# A tenth of the cells are eight times as fine as the rest.
PATCH = {**box(1, 128, periodic="true"), "Mesh/Static level": "if(abs(x - 0.5) < 0.008, 3, 0)"}
WAVE = {**flow("1 + 0.5 * sin(2 * pi * (x - 0.6 * t))", "0.6; 0; 0", 1),
        "Problem/expressions/Exact": "true"}

# The cells grow by a factor of 100 outward.
WIDE = {"Mesh/box/Cells": "32, 4", "Mesh/box/Upper corner": "200, 3 * pi / 4"}
SMALL_TORUS = {"Mesh/box/Cells": "24, 16", "Adaptivity/Levels": 0}
GRADED_BLAST = {**flow(1, "0; 0; 0", "if(x^2 + (y - 0.5)^2 < 0.02, 1e3, 1e-6)"), **WALLS,
                **box(2, "48, 12", "0.01, 0"), "Mesh/box/Spacing": "logarithmic"}
EXPANDING = {"Spacetime/Model": "expressions", "Spacetime/expressions/Lapse": "1",
             "Spacetime/expressions/Spatial metric": "(1 + t)^2; 0; 0; (1 + t)^2; 0; (1 + t)^2"}


def gain(result):
    """How many times as much work global steps of SSP-RK3 would take."""
    return 3 * result.summary["steps"] * result.summary["points"] / result.work


@pytest.mark.parametrize("settings, expected",
                         [(degree(3), 2.8), ({**degree(3), **CONSERVED}, 2.8)],
                         ids=str)
def test_the_order_in_time_on_a_carried_wave(wform, settings, expected):
    def density(factor):
        result = wform.defaults(WAVE, PATCH, settings, until(0.25), {"Time/Step factor": factor})
        assert gain(result) > 2.5
        return result.points["rho"]

    coarse, fine, finest = map(density, (1, 1 / 2, 1 / 4))
    assert np.log2(np.abs(coarse - fine).max() / np.abs(fine - finest).max()) > expected


def test_the_order_in_time_on_a_nonlinear_wave(wform):
    def pressure(factor):
        sound = flow(1, "0.3 * sin(2 * pi * x); 0; 0", "1 + 0.5 * cos(2 * pi * x)")
        result = wform.defaults(sound, PATCH, degree(3), until(0.1), {"Time/Step factor": factor})
        assert gain(result) > 2
        return result.points["p"]

    coarse, fine, finest = map(pressure, (1, 1 / 2, 1 / 4))
    assert np.log2(np.abs(coarse - fine).max() / np.abs(fine - finest).max()) > 1.9


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_a_wave_crosses_a_fine_patch_many_times(wform, k):
    # From degree 3 on the error has a fixed bound, so global steps need only count one crossing.
    crossings = 6 if k < 3 else 1
    local = wform.defaults(WAVE, PATCH, degree(k), until(6 / 0.6))
    plain = wform.defaults(WAVE, PATCH, degree(k), until(crossings / 0.6), GLOBAL)
    assert gain(local) > 2.5 and local.summary["rejected_cycles"] == 0
    assert local.error < (max(1.5 * plain.error, 1e-6) if k < 3 else 1e-6)
    assert local.summary["steps"] == pytest.approx(plain.summary["steps"] * 6 / crossings, rel=0.01)
    for name in ("mass", "energy"):
        assert np.abs(local.history[name] / local.history[name][0] - 1).max() < 1e-13


@pytest.mark.parametrize("scheme", [{}, ALL_TROUBLED, CONSERVED, FIRST_ORDER], ids=str)
def test_a_uniform_flow_stays_uniform_on_curved_cells(wform, scheme):
    spot = "if((x - 1.5)^2 + y^2 < 0.004, 4, if((x - 1.5)^2 + y^2 < 0.03, 1, 0))"
    mesh = shell(2, 5 if scheme is FIRST_ORDER else 3)
    result = wform.defaults(UNIFORM, mesh, scheme, until(0.3), {"Mesh/Static level": spot})
    assert result.work < 0.7 * result.summary["steps"] * result.summary["points"] * (
        1 if scheme is FIRST_ORDER else 3)
    assert_uniform(result, tolerance=1e-12)


@pytest.mark.parametrize("file, settings, least_gain", [
    ("michel_wedge.prm", {**WIDE, **until(200)}, 2.5),
    ("michel_wedge.prm", {**WIDE, **FINE_FIRST_ORDER, **until(1000)}, 2),
    ("torus.prm", {**SMALL_TORUS, **until(60)}, 2.5)], ids=["michel", "first order", "torus"])
def test_steady_flows_keep_their_error(wform, file, settings, least_gain):
    local, plain = wform(file, settings), wform(file, settings, GLOBAL)
    assert plain.work > least_gain * local.work
    assert local.error < 1.1 * plain.error
    assert local.mass_defect() < 1e-13


@pytest.mark.parametrize("scheme", [
    {}, degree(1), CONSERVED, {**FINE_FIRST_ORDER, "Time/Integrator": "ssp rk3"}], ids=str)
def test_a_blast_runs_through_the_groups(wform, scheme):
    setup = {**GRADED_BLAST, "Mesh/box/Cells": "36, 9", **until(0.5)}
    local, plain = (wform.defaults(setup, scheme, steps) for steps in ({}, GLOBAL))
    local.assert_admissible()
    assert plain.work > 1.3 * local.work
    for name in ("mass", "energy"):
        assert np.abs(local.history[name] / local.history[name][0] - 1).max() < 1e-12
    a, b = local.points, plain.points
    assert np.sum(a["weight"] * np.abs(a["p"] - b["p"])) < 0.05 * np.sum(b["weight"] * b["p"])


def test_a_jet_that_starts_in_a_slow_group_fails_its_cycle(wform):
    jet = flow(1, "if(x > 0.999 && t > 0.21, -0.99, 0); 0; 0", 1e-4)
    mesh = {**box(1, 64), "Mesh/Static level": "if(x < 0.02, 4, 0)",
            "Boundary/By id": "1: prescribed"}
    local, plain = (wform.defaults(jet, mesh, until(0.6), steps) for steps in ({}, GLOBAL))
    assert local.summary["rejected_cycles"] > 0 and local.mass_defect() < 1e-13
    assert local.summary["mass_inflow"] == pytest.approx(plain.summary["mass_inflow"], rel=0.03)


@pytest.mark.parametrize("scheme, tolerance", [({}, 1e-6), (FIRST_ORDER, 1e-5)], ids=str)
def test_an_expanding_universe_cools_at_its_rate(wform, scheme, tolerance):
    result = wform.defaults(flow(), EXPANDING, PATCH, scheme, until(0.5))
    assert gain(result) > 2
    assert result.points["rho"] == pytest.approx(1.5 ** -3, rel=tolerance)
    assert result.points["p"] == pytest.approx(1.5 ** -5, rel=tolerance)
    assert result.mass_defect() < 1e-13


def test_cold_infall_keeps_its_entropy(wform):
    points = wform("cold_infall.prm", ENERGY_ALONE, {"Mesh/box/Cells": 256}).table("solution.csv")
    assert np.median(points["p"] / points["rho"] ** (4 / 3)) == pytest.approx(1e-10, rel=0.02)
    assert (np.diff(points["x"]) > 0).all()


@pytest.mark.parametrize("scheme", [{}, FIRST_ORDER], ids=str)
def test_a_pulse_from_a_boundary_is_not_missed(wform, scheme):
    pulse = flow(1, "if(x < 1e-6, 0.9 * exp(-((t - 1) / 0.05)^2), 0); 0; 0",
                 "if(x > 0.95, 1e-2, 1e-6)")
    mesh = {**box(1, 200), "Mesh/Static level": "if(x > 0.95, 4, 0)",
            "Boundary/By id": "0: prescribed, 1: reflecting"}
    local, plain = (wform.defaults(pulse, mesh, scheme, until(1.2), steps)
                    for steps in ({}, GLOBAL))
    assert local.work < 0.8 * plain.work
    assert local.summary["mass_inflow"] == pytest.approx(plain.summary["mass_inflow"], rel=0.03)


def test_a_flow_with_one_rate_takes_global_steps(wform):
    local, plain = (wform("smooth_wave.prm", steps) for steps in ({}, GLOBAL))
    assert_same_solution(local, plain, 0)


def test_counted_steps_and_outputs_land(wform):
    result = wform.defaults(WAVE, PATCH, until(0.1), {"Output/History interval": 48,
                                                      "Output/Field interval": 0.03})
    assert gain(result) > 2
    history = result.history
    at_snapshot = np.isin(history["time"], [0.03, 2 * 0.03, 3 * 0.03, 0.1])
    assert at_snapshot.sum() == 4
    assert list(history["step"][~at_snapshot]) == list(range(0, result.summary["steps"], 48))


@pytest.mark.parametrize("file, settings", [
    ("torus.prm", {**SMALL_TORUS, **until(30)}),
    ("torus.prm", {**SMALL_TORUS, **FINE_FIRST_ORDER, **until(20)}),
    ("smooth_wave.prm", {**GRADED_BLAST, **until(0.1), "Problem/expressions/Exact": "false"}),
    ("smooth_wave.prm", {**WAVE, **EXPANDING, **PATCH, **until(0.1)}),
    ("torus.prm", {"Mesh/box/Cells": "12, 8", "Adaptivity/Levels": 1,
                   "Adaptivity/Step interval": 32,
                   **until(30)})], ids=["torus", "first order", "blast", "metric", "adaptive"])
def test_neither_checkpoints_nor_ranks_change_a_run(wform, file, settings):
    unbroken = wform(file, settings)
    saving = {"Checkpoint/Step interval": unbroken.summary["steps"] // 3, "Checkpoint/Keep": 9}
    for ranks in (1, 2):
        first = wform(file, settings, saving, ranks=ranks)
        assert_same_solution(unbroken, first, 0)

        table = (first.directory / "solution.csv").read_bytes()
        masses = first.history["mass"]
        for later in first.checkpoints[1:]:
            shutil.rmtree(later)
        resumed = wform(file, settings, saving, ranks=ranks, directory=first.directory,
                        flags=["--resume"])
        assert "Resuming" in resumed.stdout
        assert (resumed.directory / "solution.csv").read_bytes() == table
        assert list(resumed.history["mass"]) == list(masses)
