"""Piecewise polytropes and tables, in stars and in shocks."""

import numpy as np
import pytest

from gas_tables import Table, hybrid, ideal, table_gas
from setups import DIFFERENCES, FIRST_ORDER, LINEAR, VOLUMES, box, flow, until

SCHEMES = {"dg": {}, "first order": FIRST_ORDER, "volumes": VOLUMES, "linear": LINEAR,
           "differences": DIFFERENCES}
CENTRAL_DENSITY = 1.44806e-3
TEMPERATURES = np.logspace(-4, 1, 16)


def polytropes(**parameters):
    return {"Equation of state/Model": "piecewise polytrope",
            **{"Equation of state/piecewise polytrope/" + name.replace("_", " "): value
               for name, value in parameters.items()}}


def tube(left, right):
    return {"Problem/riemann/Left state": left, "Problem/riemann/Right state": right}


def shares(result):
    """The regions that have ever held mass."""
    return {key[15:]: value for key, value in result.summary.items()
            if key.startswith("max_mass_share_") and value > 0}


def test_a_star_of_nuclear_matter_stays_at_rest(wform):
    result = wform("nuclear_star.prm")
    result.assert_admissible()
    assert 4 * np.pi * result.summary["mass_initial"] == pytest.approx(1.54623, rel=1e-4)
    assert np.abs(result.history["max_density"] / CENTRAL_DENSITY - 1).max() < 0.005
    assert result.error < 1e-4
    assert result.summary["rounding_repairs"] == 0
    assert result.history["mass_share_below_cold_curve"][0] == 0


def test_finite_differences_grow_no_sawtooth_in_a_stiff_core(wform):
    history = wform("nuclear_star.prm", DIFFERENCES, until(600)).history
    late = history["max_density"][history["time"] > 400]
    assert np.abs(late / CENTRAL_DENSITY - 1).max() < 0.003


def test_a_core_of_ones_own_is_the_named_one(wform):
    named = wform("nuclear_star.prm", until(1), polytropes(Name="H4"))
    own = wform("nuclear_star.prm", until(1),
                polytropes(Name="custom", Core="34.669, 2.909, 2.246, 2.144"))
    assert np.array_equal(own.points, named.points)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_cold_matter_collides_as_the_jump_conditions_say(wform, scheme):
    # The first piece is p = 100 rho^2, and the shock takes the gas into the second.
    rho, v, start, index = 5e-4, 0.9, 1e-3, 2.5
    pressure = 100 * rho**2
    result = wform("tube_mild_blast.prm", SCHEMES[scheme], box(1, 200),
                   tube(f"{rho}, {v}, 0, 0, {pressure}", f"{rho}, {-v}, 0, 0, {pressure}"),
                   polytropes(Name="custom", Indices=f"2, {index}", Break_densities=start))
    result.assert_admissible()
    assert result.summary["rounding_repairs"] == 0

    # For each speed of the shock: the gas at rest behind it, and how far that is from the law.
    speed = np.linspace(0.3, 0.9, 60001)
    inertia = (rho + 2 * pressure) / (1 - v * v)
    density = rho / np.sqrt(1 - v * v) * (1 + v / speed)
    behind = inertia * v * (v + speed) + pressure
    energy = (inertia * (1 + v / speed) - pressure) / density - 1
    cold_theta = 100 * start * (density / start)**(index - 1)
    cold_energy = 100 * start + (cold_theta - 100 * start) / (index - 1)
    root = np.abs(density * (cold_theta + 0.8 * (energy - cold_energy)) - behind).argmin()

    points = result.points
    plateau = points[np.abs(np.abs(points["x"] - 0.5) - 0.12) < 0.06]
    assert plateau["rho"].mean() == pytest.approx(density[root], rel=3e-3)
    assert plateau["p"].mean() == pytest.approx(behind[root], rel=3e-3)


def test_sly_collides_past_its_causal_limit(wform):
    result = wform("tube_mild_blast.prm", polytropes(), box(1, 100),
                   tube("1.5e-3, 0.9, 0, 0, 2.7e-4", "1.5e-3, -0.9, 0, 0, 2.7e-4"))
    result.assert_admissible()
    assert result.summary["rounding_repairs"] == result.summary["rejected_steps"] == 0
    points = result.points
    mass = points["weight"] * points["rho"] / np.sqrt(1 - points["vx"]**2)
    dense = mass[points["rho"] > result.summary["causal_limit"]].sum() / mass.sum()
    assert dense > 0.5
    assert result.summary["mass_share_above_causal_limit"] == pytest.approx(dense, rel=1e-9)


def test_gas_below_the_cold_curve_is_not_reset(wform):
    state = flow(1e-3, "0.5; 0; 0", "1e-6")
    result = wform.defaults(polytropes(), state, box(1, 8, periodic="true"), until(1))
    assert result.points["p"] == pytest.approx(1e-6, rel=1e-10)
    assert shares(result) == {"below_cold_curve": 1}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_table_of_an_ideal_gas_gives_its_tube(wform, tmp_path, scheme):
    # It is too small for the tube on every side.
    table = Table(ideal(5 / 3), np.geomspace(0.5, 3, 5), np.geomspace(0.1, 100, 9))
    gas = table_gas(table.stellar_collapse(tmp_path / "gas.h5", shift=0.02))
    results = [wform("tube_strong_blast.prm", SCHEMES[scheme], box(1, 200), settings)
               for settings in ({}, gas)]
    for column in "rho", "p":
        assert results[1].points[column] == pytest.approx(results[0].points[column], rel=1e-7)
    assert set(shares(results[1])) >= {"below_cold_curve", "above_table_temperature",
                                       "below_table_density"}


def test_all_formats_give_the_same_gas(wform, tmp_path):
    table = Table(hybrid, np.logspace(-8, -2, 25), TEMPERATURES)
    files = [table.compose(tmp_path / "text").parent, table.pycompose(tmp_path / "py.h5"),
             table.stellar_collapse(tmp_path / "sc.h5", shift=0.02)]
    first, *others = (
        wform("tube_mild_blast.prm", table_gas(file), box(1, 40),
              tube("2e-3, 0, 0, 0, 1e-3", "1e-4, 0, 0, 0, 1e-5")) for file in files)
    # The table is bound by 1%, and the heat of its lowest temperature adds 1.25e-4 to e and 1e-4
    # to theta.
    assert first.summary["baryon_mass_ratio"] == pytest.approx(0.99 + 0.25e-4, rel=1e-9)
    assert first.summary["thermal_index"] == pytest.approx(1.8, rel=1e-9)
    assert shares(first) == {}
    for other in others:
        assert other.points["rho"] == pytest.approx(first.points["rho"], rel=1e-8)


def test_a_cold_table_makes_the_star_of_its_polytrope(wform, tmp_path):
    table = Table(lambda rho, t, ye: (100 * rho, 100 * rho), np.logspace(-9, -2, 50), [0], [0])
    file = table.compose(tmp_path / "cold")
    for name in "eos.t", "eos.yq":
        file.with_name(name).unlink()
    result = wform("neutron_star.prm", table_gas(file), until(30),
                   {"Spacetime/tov/Central density": 1.28e-3})
    assert 4 * np.pi * result.summary["mass_initial"] == pytest.approx(1.506176, rel=1e-5)
    assert np.abs(result.history["max_density"] / 1.28e-3 - 1).max() < 1e-3


def test_the_summary_remembers_an_edge_across_ranks_and_a_resumption(wform, tmp_path):
    # A bump of density 3, a fifth of the box wide, leaves it early.
    table = Table(ideal(5 / 3), [0.5, 2], TEMPERATURES)
    settings = [table_gas(table.pycompose(tmp_path / "gas.h5")), box(1, 40),
                flow("1 + 2 * (abs(x - 0.8) < 0.1)", "0.9; 0; 0", 0.1),
                {"Checkpoint/Step interval": 1000}]
    first = wform.defaults(*settings, until(0.6), ranks=2)
    result = wform.defaults(*settings, until(0.7), directory=first.directory, flags=["--resume"])
    assert result.summary["mass_share_outside_table"] == 0
    assert shares(result) == pytest.approx(
        {"outside_table": 0.6 / 1.4, "above_table_density": 0.6 / 1.4}, rel=1e-2)


def two_gases(folder):
    """Ideal gases whose index goes from 4/3 at ye = 0.1 to 5/3 at 0.5."""
    table = Table(lambda rho, t, ye: ((0.25 + ye / 1.2) * t, t), [0.1, 100], TEMPERATURES)
    return table_gas(table.pycompose(folder / "gas.h5"))


def electrons(formula):
    return {"Tracers/Names": "dye, ye", "Tracers/Initial values": f"x; {formula}"}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_tracer_ye_selects_the_gas(wform, tmp_path, scheme):
    result = wform("tube_mild_blast.prm", SCHEMES[scheme], box(1, 200), two_gases(tmp_path),
                   electrons("if(x < 0.5, 0.1, 0.5)"),
                   tube("1, 0.8, 0, 0, 0.1", "1, -0.8, 0, 0, 0.1"))
    assert shares(result) == {}

    # For each pressure between the shocks: the density on Taub's adiabat, and the rapidity lost.
    p = np.linspace(1, 10, 90001)

    def shocked(gamma):
        ahead = 1 + 0.1 * gamma / (gamma - 1)
        a = (gamma - 1) / gamma * (p - 0.1) / p
        h = (np.sqrt(a * a + 4 * (1 - a) * ahead * (ahead + p - 0.1)) - a) / (2 * (1 - a))
        rho = gamma / (gamma - 1) * p / (h - 1)
        before, after = ahead - 0.1, rho * h - p
        return rho, np.arctanh(np.sqrt((p - 0.1) * (after - before) / (before + p) / (after + 0.1)))

    (left, left_loss), (right, right_loss) = shocked(4 / 3), shocked(5 / 3)
    root = np.abs(left_loss + right_loss - 2 * np.arctanh(0.8)).argmin()
    points = result.points
    for place, density in (0.44, left[root]), (0.58, right[root]):
        plateau = points[np.abs(points["x"] - place) < 0.015]
        assert plateau["rho"].mean() == pytest.approx(density, rel=0.01)
        assert plateau["p"].mean() == pytest.approx(p[root], rel=0.01)


def test_the_summary_has_the_mass_past_the_electron_fractions(wform, tmp_path):
    result = wform.defaults(two_gases(tmp_path), electrons("if(x < 0.25, 0.6, 0.3)"),
                            flow(1, pressure=1), box(1, 8), until(0))
    assert shares(result) == pytest.approx({"outside_table": 0.25, "past_table_ye": 0.25})
    assert result.history["energy"][0] == pytest.approx(1 + 0.25 * 1.5 + 0.75 * 2, rel=1e-12)
