"""The examples at full size, each against what a good run of it shows."""

import numpy as np
import pytest

from setups import order


def run(wform, name, *settings, **options):
    result = wform(f"{name}.prm", {"Output/Fields": "true"}, *settings, **options)
    result.assert_admissible()
    assert result.mass_defect() < 1e-11
    assert result.summary["rejected_steps"] < result.summary["steps"] / 5
    return result


def on_grid(points, name):
    """A column as an array with y along its first index."""
    return points[name].reshape(-1, len(np.unique(points["x"].round(9))))


def test_vortex(wform):
    runs = [run(wform, "vortex", {"Mesh/box/Cells": n}) for n in (48, 96)]
    assert order(*runs) > 2.5
    assert run(wform, "vortex_extreme").error < 1e-3


def behind_shock(density, pressure, new_pressure):
    """For Gamma = 1.4: the density behind a shock, and the jump in rapidity."""
    h = 1 + 3.5 * pressure / density
    k = (new_pressure - pressure) / (3.5 * new_pressure)
    new_h = np.roots([1 - k, k, -h ** 2 - (new_pressure - pressure) * h / density]).max()
    new_density = 3.5 * new_pressure / (new_h - 1)
    energy, new_energy = density + 2.5 * pressure, new_density + 2.5 * new_pressure
    speed_squared = ((new_pressure - pressure) * (new_energy - energy)
                     / ((energy + new_pressure) * (new_energy + pressure)))
    return new_density, np.arctanh(np.sqrt(speed_squared))


def through_fan(pressure, new_pressure):
    """The rapidity that gas of density 1 gains in a fan."""
    def potential(p):
        theta = p / (p / pressure) ** (1 / 1.4)
        return 2 / np.sqrt(0.4) * np.arctanh(np.sqrt(3.5 * theta / (1 + 3.5 * theta)))

    return potential(pressure) - potential(new_pressure)


def root(rising, low, high):
    for _ in range(60):
        middle = np.sqrt(low * high)
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return middle


def exact_plateaus():
    """The densities of both shells after they collide, and of the right one before."""
    shells = []
    for driver in (1000, 100):
        p = root(lambda p: behind_shock(1, 0.01, p)[1] - through_fan(driver, p), 0.02, driver)
        shells.append((p, *behind_shock(1, 0.01, p)))
    p = root(lambda p: sum(behind_shock(rho, old, p)[1] - gain for old, rho, gain in shells),
             100, 1e5)
    return [behind_shock(rho, old, p)[0] for old, rho, _ in shells] + [shells[1][1]]


def test_blast_interaction(wform):
    points = run(wform, "blast_interaction").points
    dense = points[points["rho"] > 10]
    assert 0.5 < dense["x"].min() and dense["x"].max() < 0.53
    for density in exact_plateaus():
        on_plateau = np.abs(points["rho"] / density - 1) < 0.03
        assert points["weight"][on_plateau].sum() > 1.5e-3


@pytest.mark.parametrize("name", ["riemann_2d_a", "riemann_2d_b"])
def test_four_states_stay_symmetric(wform, name):
    # The scheme is symmetric to rounding, which the unstable vortex sheets then amplify.
    for end_time, asymmetry in ((0.05, 1e-10), (0.4, 1e-2)):
        points = run(wform, name, {"End time": end_time}).points
        density = on_grid(points, "rho")
        assert np.abs(density - density.T).sum() < asymmetry * density.sum()

    if name == "riemann_2d_b":
        top = on_grid(points, "x")[-1][on_grid(points, "p")[-1] > 10]
        assert top.min() == pytest.approx(0.5 - 0.4 * 0.66525606186639, abs=0.01)


@pytest.mark.parametrize("name, speed", [("jet", 0.99), ("jet_fast", 0.9999)])
def test_jet(wform, name, speed):
    result = run(wform, name)
    points = result.points
    pressure, density = on_grid(points, "p"), on_grid(points, "rho")
    heights = on_grid(points, "y")[:, 0]
    fronts = [heights[column > 1e-3].max() for column in pressure.T[:12]]

    # The head moves at the speed that balances the momentum of beam and ambient gas in 1D, or
    # somewhat faster, as the cocoon narrows the beam.
    inertia = np.sqrt(0.01 * (1 + 2.5 * 0.0170303) / (1 - speed ** 2))
    estimate = speed * inertia / (1 + inertia) * result.summary["time"]
    assert 0.9 < fronts[0] / estimate < 1.35

    # The bow shock is blunt on the axis, and a thin cocoon lies beside the beam.
    assert abs(fronts[0] - fronts[2]) < 0.3
    radii = on_grid(points, "x")[0]
    assert density[:, (radii > 1.2) & (radii < 2.5)].min() < 0.1


def test_forward_step(wform):
    points = run(wform, "forward_step").points
    ahead = points[points["x"] < 0.03]
    assert ahead["rho"] == pytest.approx(1.4, rel=1e-3)

    # At the foot of the step the gas has passed a strong shock and come to rest.
    foot = points[(np.abs(points["x"] - 0.58) < 0.02) & (points["y"] < 0.04)]
    assert np.abs(foot["vx"]).max() < 0.1
    assert 0.7 < foot["p"].mean() / (1.4 * 1.384 * 0.999 ** 2 / (1 - 0.999 ** 2)) < 1.1


def test_cold_infall(wform):
    assert run(wform, "cold_infall").history["accretion_rate"][-1] > 0


def test_torus(wform):
    start = wform("torus.prm", {"End time": 0}).points
    end = run(wform, "torus").points
    inside = start["rho"] > 1e-4
    volume = (start["weight"] * start["x"] ** 2 * np.sin(start["y"]))[inside]
    change = (volume * np.abs(end["rho"] - start["rho"])[inside]).sum()
    assert change < 0.01 * (volume * start["rho"][inside]).sum()


def test_bondi_hoyle(wform):
    result = run(wform, "bondi_hoyle")
    history, points = result.history, result.points
    rate = history["accretion_rate"][history["time"] > 400]
    assert np.ptp(rate) < 0.02 * rate.mean()

    ring = points[np.abs(points["x"] - 15) < 1]
    assert ring["p"][ring["y"] < 0.2].min() > 10 * ring["p"][ring["y"] > 1.5].max()


def test_neutron_star(wform):
    centre = run(wform, "neutron_star", {"Output/Probes": 0}).table("probes.csv")
    assert centre["time"][-1] == 300
    assert np.abs(centre["rho"] / 1e-3 - 1).max() < 0.01
