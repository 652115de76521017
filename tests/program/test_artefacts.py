"""Contacts and shocks, without the artefacts that codes are known for."""

import numpy as np
import pytest

from setups import (ALL_TROUBLED, DIFFERENCES, INPUTS, LINEAR, VOLUMES, box, degree, flow, until)

CONTACT = INPUTS / "contact.prm"


def cells(count):
    return {"Mesh/box/Cells": count}


def assert_clean_contact(result, ratio, speed, least=0.9):
    points = result.points
    assert np.abs(points["p"] / 0.01 - 1).max() < 1e-11 * max(ratio, 100)
    assert np.abs(points["vx"] - speed).max() < 1e-9
    assert result.summary["min_density"] > least
    assert points["rho"].max() < 1.06 * ratio


@pytest.mark.parametrize("k, ratio, speed", [
    (2, 100, 0.5), (1, 100, 0.5), (3, 1e4, 0.5), (4, 100, 0.5), (2, 3, -0.9), (2, 1e6, 0.1),
    (1, 1e4, 0.9), (3, 1.5, 0.5)])
def test_a_slab_drifts(wform, k, ratio, speed):
    slab = flow(f"if(x > 0.25 && x < 0.5, {ratio}, 1)", f"{speed}; 0; 0", 0.01)
    assert_clean_contact(wform(CONTACT, slab, degree(k)), ratio, speed)


@pytest.mark.parametrize("setup", [
    ALL_TROUBLED, {"Adaptivity/Levels": 2}, {"Mesh/Static level": "if(x > 0.6 && x < 0.8, 2, 0)"},
    {"Time/Integrator": "ssp rk4"}], ids=str)
def test_a_slab_with_other_settings(wform, setup):
    assert_clean_contact(wform(CONTACT, setup), 100, 0.5)


def test_a_disc_drifts_obliquely_over_hanging_faces(wform):
    disc = flow("if((x - 0.3)^2 + (y - 0.3)^2 < 0.04, 100, 1)", "0.5; 0.3; 0", 0.01)
    result = wform(CONTACT, disc, box(2, 16, periodic="true"), until(1),
                   {"Mesh/Static level": "if(x > 0.5 && y > 0.4, 1, 0)"}, ranks=2)
    assert_clean_contact(result, 100, 0.5)


@pytest.mark.parametrize("scheme", [VOLUMES, DIFFERENCES, LINEAR], ids=str)
def test_a_slab_on_zones(wform, scheme):
    # The first stage of a step may dip further than its result.
    result = wform(CONTACT, scheme, cells(192), {"Output/History interval": 1})
    assert_clean_contact(result, 100, 0.5, least=0)
    assert result.history["min_density"].min() > 0.9


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_a_flat_blast_stays_flat(wform, k):
    points = wform(INPUTS / "planar_blast.prm", degree(k), box(2, "100, 2", 0, "1, 0.02")).points
    assert np.abs(points["vy"]).max() < 1e-12


@pytest.mark.parametrize("scheme, size", [(DIFFERENCES, "96, 24"), (VOLUMES, "64, 16"),
                                          (degree(2), "32, 8"), (degree(4), "24, 6")], ids=str)
def test_no_carbuncle(wform, scheme, size):
    streams = {"Problem/expressions/Density":
               "if(abs(x - 0.508) < 0.008 && abs(y - 0.133) < 0.008, 1.01, 1)"}
    points = wform(INPUTS / "colliding_streams.prm", scheme, streams, cells(size),
                   {"Mesh/box/Upper corner": "1, 0.25"}).points
    assert points["rho"].max() == pytest.approx(6, rel=0.05)
    x = points["x"].round(9)
    spreads = [np.ptp(points["rho"][x == place]) for place in np.unique(x[abs(x - 0.5) > 0.05])]
    assert 0 < max(spreads) < 0.003 * 6


SOFT_GAS = {"Source/Model": "none", "Equation of state/ideal gas/Adiabatic index": 1.05,
            "Problem/expressions/Pressure": 1e-5}


@pytest.mark.parametrize("scheme, gas", [
    ({}, {}), (degree(3), SOFT_GAS), ({**DIFFERENCES, **cells("48, 12")}, {}),
    ({**VOLUMES, **cells("48, 12")}, SOFT_GAS)], ids=["dg", "dg 3", "differences", "volumes"])
def test_a_shock_that_compresses_fortyfold_stays_flat(wform, scheme, gas):
    points = wform(INPUTS / "cooling_carbuncle.prm", scheme, gas).points
    x = points["x"].round(9)
    layers = [points["rho"][x == place] for place in np.unique(x)]
    assert max(np.ptp(layer) / layer.mean() for layer in layers) < 0.01

    # The jump conditions give 41.2 with the cooling, and 41.8 for the soft gas.
    plateau = points["rho"][(x > 0.03) & (x < 0.1)].mean()
    assert plateau == pytest.approx(41.8 if gas else 41.2, rel=0.01)


@pytest.mark.parametrize("chart", ["cylindrical", "spherical"])
def test_an_explosion_does_not_drain_the_first_zone(wform, chart):
    volumes, differences = (
        wform(INPUTS / "sedov_cylindrical.prm", scheme, cells(300), until(560),
              {"Spacetime/Model": f"minkowski {chart}"}).summary["steps"]
        for scheme in (VOLUMES, DIFFERENCES))
    assert differences < 1.5 * volumes


@pytest.mark.parametrize("scheme", [{**VOLUMES, **cells(300)}, {**DIFFERENCES, **cells(300)}, {}],
                         ids=str)
@pytest.mark.parametrize("chart, power", [("cylindrical", 1), ("spherical", 2)])
def test_nohs_implosion(wform, scheme, chart, power):
    points = wform(INPUTS / "noh_cylindrical.prm", scheme, {
        "Spacetime/Model": f"minkowski {chart}",
        "Problem/expressions/Density": f"(1 + 1e-3 * t / x)^{power}"}).points
    exact = 4 ** (power + 1)
    plateau = points["rho"][(points["x"] > 0.08) & (points["x"] < 0.17)]
    assert plateau.mean() == pytest.approx(exact, rel=0.08)
    assert points["rho"][0] == pytest.approx(exact, rel=0.3)


@pytest.mark.parametrize("scheme, largest", [
    (degree(1), 3e-3), (degree(2), 3e-3), (degree(3), 5e-3), (degree(4), 7e-3),
    ({**VOLUMES, **cells(180)}, 0.015), ({**DIFFERENCES, **cells(180)}, 0.01)], ids=str)
def test_a_slow_shock_sheds_no_ripples(wform, scheme, largest):
    points = wform(INPUTS / "slow_shock.prm", box(1, 60, -0.5, 0.5), until(600), scheme).points
    behind = points["rho"][(points["x"] > -0.3) & (points["x"] < 0.15)]
    assert behind.mean() == pytest.approx(8, rel=2e-3)
    assert np.ptp(behind) < largest * 8


def test_a_slow_vortex_keeps_its_energy(wform):
    # Gresho's vortex at Mach 0.1, for one turn of its core. Its speeds are a hundredth of c.
    r = "sqrt(x^2 + y^2)"
    omega = f"0.01 * if({r} < 0.2, 5, if({r} < 0.4, 2 / {r} - 5, 0))"
    p = (f"1e-4 * (60 + if({r} < 0.2, 12.5 * {r}^2, if({r} < 0.4, "
         f"12.5 * {r}^2 + 4 - 20 * {r} + 4 * ln(5 * {r}), 4 * ln(2) - 2)))")

    def kinetic_energy(time):
        points = wform.defaults(flow(1, f"-y * {omega}; x * {omega}; 0", p), until(time),
                                box(2, 16, -0.5, 0.5, "true")).points
        return (points["weight"] * points["rho"] * (points["vx"] ** 2 + points["vy"] ** 2)).sum()

    assert kinetic_energy(126) == pytest.approx(kinetic_energy(0), rel=0.02)
