"""The iron core, the blast wave, disturbed tori, and the meshes and studies that go with them."""

import numpy as np
import pytest

from setups import DIFFERENCES, VOLUMES, box, flow, refined, until

SPHERE = {"Spacetime/Model": "minkowski spherical", "Boundary/By id": "0: axis"}
INDEX = "Equation of state/ideal gas/Adiabatic index"


def sinh(core):
    return {"Mesh/box/Spacing": "sinh", "Mesh/box/Core radius": core}


@pytest.mark.parametrize("unit", [1, 4])
def test_the_iron_core_has_the_mass_of_chandrasekhar(wform, unit):
    """At so low a density, the corrections of relativity are 3e-4."""
    settings = {"Problem/Model": "polytropic core", "Units/Mass": unit, **SPHERE, **until(0),
                "Problem/polytropic core/Central density": "1e4 g/cm^3",
                **box(1, 64, 0, "1.6e5 km"), **sinh("2e4 km")}
    whole = wform.defaults(settings)
    assert 4 * np.pi * unit * whole.history["mass"][0] == pytest.approx(1.4563, rel=1e-3)
    lacking = wform.defaults(settings, {"Problem/polytropic core/Pressure deficit": 0.1})
    assert lacking.points["p"] == pytest.approx(0.9 * whole.points["p"], rel=1e-9)


@pytest.mark.parametrize("k", [0, 2])
def test_the_blast_wave_holds_its_energy_and_the_swept_up_mass(wform, k):
    """The solution leaves out the rest mass, which is about 1 / Gamma of the energy."""
    history = wform.defaults(
        {"Problem/Model": "blandford mckee", "Problem/blandford mckee/Lorentz factor": 1000,
         "Problem/blandford mckee/Density exponent": k, INDEX: "4/3",
         "Spacetime/Model": "minkowski spherical", "Mesh/Static level": "x > 0.9999 ? 4 : 0"},
        box(1, 2000, 0.998, 1), until(0)).history
    assert history["energy"][0] == pytest.approx(2 * 1000**2 / (17 - 4 * k), rel=0.01)
    assert history["mass"][0] == pytest.approx(1 / (3 - k), rel=0.02)


def test_the_blast_wave_stays_self_similar(wform):
    result = wform.defaults(
        {"Problem/Model": "blandford mckee", "Problem/blandford mckee/Lorentz factor": 15,
         "Problem/blandford mckee/Density exponent": 2, INDEX: "4/3", "Adaptivity/Levels": 6,
         "Spacetime/Model": "minkowski spherical", "Boundary/Default": "prescribed"},
        box(1, 100, 0.9, 1.4), until(0.3))
    points = result.points
    shocked = points["p"] > 0.01 * points["p"].max()
    squared = 15**2 / 1.3
    assert 1.3011 - points["x"][shocked].max() == pytest.approx(1.3 / (4 * squared), rel=0.15)
    assert points["p"].max() == pytest.approx(2 / 3 * squared / 1.3**2, rel=0.15)


@pytest.mark.parametrize("wrong, need", [({INDEX: "5/3"}, "4/3 when it is hot"),
                                         ({"Spacetime/Model": "self gravity"}, "flat space")])
def test_the_blast_wave_needs_a_hot_gas_in_flat_space(wform, wrong, need):
    settings = {"Problem/Model": "blandford mckee", INDEX: "4/3", **SPHERE, **box(1, 8, 0, 2)}
    assert need in wform.defaults(settings, wrong, status=2).stderr


TORUS = {"Spacetime/kerr schild spherical/Spin": 0, "Mesh/box/Cells": "24, 16",
         "Mesh/box/Lower corner": "1.8, 0", "Problem/torus/Pressure maximum": 10}


def test_a_torus_overflows_its_cusp_as_the_fourth_power_of_the_gap(wform):
    """Kozlowski, Jaroszynski and Abramowicz (1978): the rate goes as gap^(n + 1) for one K."""
    rates = []
    for gap in (0.005, 0.01):
        result = wform("torus.prm", TORUS, {"Problem/torus/Overflow": gap}, until(300))
        points, history = wform("torus.prm", TORUS, {"Problem/torus/Overflow": gap},
                                until(0)).points, result.history
        peak = points[points["rho"].argmax()]
        constant = peak["p"] / peak["rho"]**(4 / 3)
        rates.append(history["accretion_rate"][history["time"] > 150].mean() * constant**3)
        assert "density_l1_error" not in result.summary
    assert np.log2(rates[1] / rates[0]) == pytest.approx(4, abs=1)


def test_a_torus_takes_a_kick_and_a_mode(wform):
    mesh = {**box(3, "8, 6, 4", "1.25, 0, 0", "50, pi, 2*pi", "false, false, true"), **until(0)}
    plain = wform("torus.prm", mesh).points
    moved = wform("torus.prm", mesh, {"Problem/torus/Kick": 0.02, "Problem/torus/Mode": 2,
                                      "Problem/torus/Perturbation": 0.1}).points
    dense = plain["rho"] > 0.1
    factor = 1 + 0.1 * np.cos(2 * plain["z"][dense])
    assert moved["rho"][dense] == pytest.approx(factor * plain["rho"][dense], rel=1e-9)
    assert moved["p"][dense] == pytest.approx(factor**(4 / 3) * plain["p"][dense], rel=1e-9)
    assert moved["vx"][dense] - plain["vx"][dense] == pytest.approx(0.02, rel=1e-9)


def test_sinh_spacing_is_uniform_and_then_logarithmic(wform):
    points = wform.defaults(SPHERE, flow(), box(1, 5, 0, 1000), sinh(2), refined(2), until(0),
                            {"Scheme/Method": "lax friedrichs"}).points
    assert np.cumsum(points["weight"]) == pytest.approx(
        2 * np.sinh(np.arange(1, 21) / 20 * np.arcsinh(500)), rel=1e-12)


@pytest.mark.parametrize("scheme", [{}, DIFFERENCES, VOLUMES])
def test_a_wave_converges_on_sinh_spacing(wform, scheme):
    wave = {**flow("2 + sin(x - t / 2)", "0.5; 0; 0"), "Problem/expressions/Exact": "true",
            "Boundary/Default": "prescribed", **sinh(1), **until(1), **scheme}
    coarse, fine = (wform.defaults(wave, box(1, n, -3, 5)).error for n in (32, 64))
    assert np.log2(coarse / fine) > 2.5


def test_the_cap_on_the_level_follows_the_place_and_the_time(wform):
    def levels(time):
        points = wform.defaults(
            flow(), box(1, 16), until(time),
            {"Scheme/Method": "lax friedrichs", "Adaptivity/Levels": 3,
             "Adaptivity/Indicator": "expression", "Adaptivity/expression/Level": 3,
             "Adaptivity/Level cap": "x < 0.5 && t < 1 ? 2 : 1"}).points
        level = np.round(-np.log2(16 * points["weight"]))
        return set(level[points["x"] < 0.5]), set(level[points["x"] > 0.6])
    assert levels(0.5) == ({2}, {1})
    assert levels(10) == ({1}, {1})


def test_a_study_reports_the_norms_of_any_field(wform):
    wave = {**flow("2 + sin(2 * pi * (x - t / 2))", "0.5; 0; 0"), **box(1, 8, 0, 1, "true"),
            "Tracers/Names": "dye", "Tracers/Initial values": "x * (1 - x)", **until(0.5),
            "Problem/expressions/Exact": "true", "Study/Sweep": "refinements",
            "Study/Fields": "rho; twice: 2 * rho; dye"}
    result = wform.defaults(wave)
    table = result.table("study.csv")
    points = result.table("refinements_3/solution.csv")
    error = np.abs(points["rho"] - 2 - np.sin(2 * np.pi * (points["x"] - 0.25)))
    last = table[-1]
    assert last["rho_l1"] == pytest.approx(points["weight"] @ error, rel=1e-6)
    assert last["rho_l2"] == pytest.approx(np.sqrt(points["weight"] @ error**2), rel=1e-6)
    assert last["rho_max"] == pytest.approx(error.max(), rel=1e-6)
    assert last["twice_l2"] == pytest.approx(2 * last["rho_l2"], rel=1e-9)
    assert np.isnan(table["dye_l1"][0]) and 0 < table["dye_l1"][2] < table["dye_l1"][1] / 2
    assert last["steps"] == result.table("refinements_3/history.csv")["step"][-1]
    assert last["cpu_seconds"] > 0


def test_a_study_knows_the_pressure_in_a_shock_tube(wform):
    table = wform("tube_mild_blast.prm", {"Mesh/box/Cells": 25, "Study/Sweep": "refinements",
                                          "Study/Fields": "p; vx"}).table("study.csv")
    for name in ("p_l1", "vx_l1"):
        assert np.log2(table[name][0] / table[name][2]) / 2 > 0.6
