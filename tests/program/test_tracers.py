"""Scalars that ride with the gas."""

import shutil

import h5py
import meshio
import numpy as np
import pytest

from field_setups import HDF5
from setups import (ALL_TROUBLED, DIFFERENCES, FIRST_ORDER, INPUTS, LINEAR, PRESCRIBED, VOLUMES,
                    WALLS, assert_same_solution, box, degree, flow, shell, until)
from wform_plot.command import make_figure
from wform_plot.options import parse

SCHEMES = {"dg": {}, "first order": FIRST_ORDER, "differences": DIFFERENCES, "volumes": VOLUMES,
           "linear": LINEAR}
VARIANTS = {**SCHEMES, "degree 1": degree(1), "degree 4": degree(4),
            "conserved": {"Scheme/Traces": "conserved"},
            "flux limiter": {"Scheme/Flux limiter": "parametrized"},
            "rk4": {"Time/Integrator": "ssp rk4"},
            "multistep": {"Time/Integrator": "ssp multistep"},
            "adaptive": {"Mesh/box/Cells": 50, "Adaptivity/Levels": 3}}
BLAST = {**flow(1, "0.2; 0.1; 0", "if(x^2 + y^2 < 0.04, 100, 1e-3)"), **until(0.3),
         **box(2, 12, -0.5, 0.5, "true")}


def tracers(**formulas):
    return {"Tracers/Names": ", ".join(formulas),
            "Tracers/Initial values": "; ".join(str(f) for f in formulas.values())}


DYES = tracers(hot="if(x^2 + y^2 < 0.04, 1, 0)", even=0.3, stripes="if(sin(20 * x) > 0, -2, 5)")


def assert_conserved(result, name):
    total = result.history["tracer_" + name]
    assert np.abs(total - total[0]).max() < 1e-13 * abs(result.summary["mass_initial"])


def assert_dyes_hold(result):
    points = result.points
    assert 0 <= points["hot"].min() and 0.3 < points["hot"].max() <= 1
    assert -2 <= points["stripes"].min() and points["stripes"].max() <= 5
    assert (points["even"] == 0.3).all()
    for name in ("hot", "even", "stripes"):
        assert_conserved(result, name)


@pytest.mark.parametrize("variant", VARIANTS)
def test_dyes_ride_through_a_strong_blast(wform, variant):
    result = wform(INPUTS / "tracers.prm", {"Mesh/box/Cells": 200}, WALLS, VARIANTS[variant])
    points = result.points
    assert 0 <= points["hot"].min() and points["hot"].max() <= 1
    assert (points["even"] == 0.3).all()
    assert_conserved(result, "hot")
    # The contact moves at 0.960.
    front = points["x"][np.argmax(points["hot"] < 0.5)]
    assert front == pytest.approx(0.5 + 0.4 * 0.960, abs=0.06 if variant == "first order" else 0.02)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_tracers_leave_the_gas_alone(wform, scheme):
    assert_same_solution(wform.defaults(BLAST, SCHEMES[scheme], DYES),
                         wform.defaults(BLAST, SCHEMES[scheme]), 0)


@pytest.mark.parametrize("settings, cells, expected", [
    (degree(1), 32, 1.9), (degree(2), 32, 2.8), (degree(3), 16, 3.7), (degree(4), 8, 4.5),
    (DIFFERENCES, 32, 4.5), (VOLUMES, 32, 4.5), (LINEAR, 64, 1.7), (FIRST_ORDER, 256, 0.9)],
    ids=str)
def test_the_order_on_a_smooth_tracer(wform, settings, cells, expected):
    def error(n):
        points = wform.defaults(
            flow("1 + 0.5 * sin(2 * pi * x)", "0.6; 0; 0", 1), box(1, n, periodic="true"),
            tracers(wave="sin(2 * pi * x + 1)"), until(0.5), {"Time/Integrator": "ssp rk4"},
            {"Time/Step factor": 0.25}, settings).points
        exact = np.sin(2 * np.pi * (points["x"] - 0.3) + 1)
        return np.sum(points["weight"] * np.abs(points["wave"] - exact))

    assert np.log2(error(cells) / error(2 * cells)) > expected


@pytest.mark.parametrize("settings", [
    {"Adaptivity/Levels": 2}, {"Adaptivity/Levels": 2, **FIRST_ORDER},
    {"Mesh/Static level": "if(x > 0.1, 1, 0)", **ALL_TROUBLED},
    {**shell(2, 1, 0.1, 0.6), **WALLS, "Mesh/Static level": "if(y > 0, 1, 0)"},
    DIFFERENCES, VOLUMES], ids=str)
def test_dyes_in_two_dimensions_on_any_ranks(wform, settings):
    one, three = (wform.defaults(BLAST, DYES, settings, ranks=ranks) for ranks in (1, 3))
    assert_dyes_hold(one)
    assert np.abs(one.points["hot"] - three.points["hot"]).max() < 1e-9


@pytest.mark.parametrize("settings", [{}, {**FIRST_ORDER, "Mesh/Global refinements": 2}], ids=str)
def test_local_steps_carry_a_dye(wform, settings):
    graded = {**box(1, 64, periodic="true"), "Mesh/Static level": "if(abs(x - 0.5) < 0.016, 3, 0)"}
    result = wform.defaults(flow(1, "0.6; 0; 0", 1), graded, until(1), settings,
                            tracers(dye="if(abs(x - 0.25) < 0.125, 1, 0)"))
    assert result.work < 0.6 * (1 if settings else 3) * (result.summary["steps"]
                                                         * result.summary["points"])
    assert_conserved(result, "dye")
    points = result.points
    assert 0 <= points["dye"].min() and points["dye"].max() <= 1
    exact = np.abs(points["x"] - 0.85) < 0.125
    assert np.sum(points["weight"] * np.abs(points["dye"] - exact)) < (0.1 if settings else 0.015)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("dimension", [1, 2])
def test_a_dye_goes_through_nearly_empty_cells(wform, scheme, dimension):
    rough = flow("exp(6 * sin(37 * x + 11 * y))", "0.6 * sin(23 * x + 3); 0.6 * sin(19 * y); 0",
                 "exp(4 * cos(29 * x - 17 * y))")
    result = wform.defaults(rough, box(dimension, 24 // dimension), WALLS, until(0.5),
                            SCHEMES[scheme], tracers(dye="sin(9 * x) > 0"))
    assert_conserved(result, "dye")
    assert 0 <= result.points["dye"].min() < result.points["dye"].max() <= 1


@pytest.mark.parametrize("scheme", ["dg", "differences", "volumes", "linear"])
@pytest.mark.parametrize("pressure", [0.1, 1e-4])
def test_parting_streams_keep_their_labels(wform, scheme, pressure):
    points = wform.defaults(flow(1, "if(x < 0.5, -0.9, 0.9); 0; 0", pressure), box(1, 200),
                            until(0.4), SCHEMES[scheme], tracers(start="x")).points
    # No gas has come from further out than that which now reaches the ends.
    assert np.abs(points["start"] - 0.5).max() < 0.5 - 0.9 * 0.4 + 0.005


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_prescribed_boundary_brings_its_dye(wform, scheme):
    result = wform.defaults(flow(2, "0.6; 0; 0", 0.01), box(1, 100), PRESCRIBED, until(1),
                            tracers(dye="if(x <= 0 && t > 0.25, 4, 0)"), SCHEMES[scheme])
    assert result.history["tracer_dye"][-1] == pytest.approx(4 * 2.5 * 0.6 * 0.75, rel=0.02)
    assert 3.99 < result.points["dye"].max() <= 4 and result.points["dye"].min() >= 0


def test_a_changing_metric_conserves_a_dye(wform):
    result = wform("gauge_wave.prm", tracers(dye="if(x < 0.4, 1, 0)"), until(0.3))
    assert_conserved(result, "dye")


def test_more_tracers_than_the_gas_has_components(wform):
    many = tracers(**{f"s{k}": f"if(x < 0.5, {2**k}, 0)" for k in range(7)})
    points = wform(INPUTS / "tracers.prm", {"Mesh/box/Cells": 40}, many).points
    assert (points["s6"] == 64 * points["s0"]).all() and np.ptp(points["s0"]) == 1


@pytest.mark.parametrize("settings", [{"Adaptivity/Levels": 1}, DIFFERENCES], ids=str)
def test_a_restart_keeps_the_dyes_to_the_bit(wform, settings):
    saving = {**BLAST, **DYES, **settings, "Checkpoint/Step interval": 8, "Checkpoint/Keep": 100}
    whole = wform.defaults(saving)
    expected = whole.points
    for later in sorted((whole.directory / "checkpoints").iterdir())[1:]:
        shutil.rmtree(later)
    resumed = wform.defaults(saving, directory=whole.directory, flags=["--resume"])
    assert "Resuming" in resumed.stdout and (resumed.points == expected).all()

    refused = wform.defaults(saving, tracers(other=1), directory=whole.directory,
                             flags=["--resume"], status=2)
    assert "Tracers/Names" in refused.stderr


@pytest.mark.parametrize("scheme", ["dg", "differences"])
def test_snapshots_and_probes_have_the_tracers(wform, scheme):
    ramp = {**flow(), **box(2, 8), **tracers(ramp="x + 2 * y"), **until(0), **SCHEMES[scheme],
            "Output/Fields": "true", "Output/Probes": "0.3125, 0.5625"}
    tolerance = 1e-6 if scheme == "dg" else 0.19
    result = wform.defaults(ramp, {"Output/High-order cells": "false"})
    assert result.table("probes.csv")["ramp"][0] == pytest.approx(1.4375, abs=1e-12)
    mesh = meshio.read(result.directory / "fields" / "fields-00000.vtu")
    assert np.abs(mesh.point_data["ramp"].ravel() - mesh.points @ [1, 2, 0]).max() < tolerance

    folder = wform.defaults(ramp, HDF5).directory
    assert 'Name="ramp"' in (folder / "fields.xdmf").read_text()
    with h5py.File(folder / "fields" / "fields-00000.h5") as file:
        assert np.mean(file["ramp"]) == pytest.approx(1.5, abs=1e-12)


@pytest.mark.parametrize("names, values, cause", [
    ("a b", "1", "is no name"), ("rho", "1", "already has a meaning"),
    ("exp", "1", "already has a meaning"), ("a, A", "1; 2", "twice"),
    ("a", "1; 2", "has 2 formulas"), ("a, b", "1", "no formula for 'b'"),
    ("a", "sqrt(x - 0.5)", "must be finite"), ("a", "1 +", "cannot read")])
def test_bad_tracers_are_refused(wform, names, values, cause):
    result = wform.defaults({"Tracers/Names": names, "Tracers/Initial values": values}, status=2)
    assert "Tracers/" in result.stderr and cause in result.stderr


def test_the_plot_command_draws_a_tracer(wform):
    result = wform(INPUTS / "tracers.prm", {"Mesh/box/Cells": 40, "Output/Fields": "true"})
    _, figure = make_figure(parse([str(result.directory), "--field", "even"]))
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(0.3)
