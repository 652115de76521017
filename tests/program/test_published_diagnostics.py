"""Fluxes through spheres, the user's own columns, and the further fields of snapshots."""

import h5py
import numpy as np
import pytest

from magnetic_setups import RADIAL_FIELD, blandford_znajek_power
from setups import FIRST_ORDER, VOLUMES, box, degree, flow, refined, until

RATE = 0.0848230016
HDF5 = {"Output/Fields": "true", "Output/Field format": "hdf5"}
MICHEL = {"Problem/Model": "michel", "Equation of state/ideal gas/Adiabatic index": "4/3",
          "Output/Shell radii": "3, 4.5", **degree(3), **until(0)}
SPHERICAL = {"Spacetime/Model": "kerr schild spherical", "Mesh/box/Spacing": "logarithmic"}
DOMAINS = {
    "radial": {**SPHERICAL, **box(1, 16, 1.5, 10)},
    "hemisphere": {**SPHERICAL, **box(2, "16, 4", "1.5, 0", "10, pi/2"),
                   "Boundary/By id": "2: axis, 3: reflecting"},
    "wedge": {**SPHERICAL, **box(3, "16, 4, 2", "1.5, 0, 0", "10, pi, 1", "false, false, true"),
              "Boundary/By id": "2: axis, 3: axis"},
    "octant": {"Spacetime/Model": "kerr schild", **box(3, 10, 0, 5), "Mesh/Excision": "true",
               "Boundary/By id": "0: reflecting, 2: reflecting, 4: reflecting"}}


def last_fields(result, series="fields"):
    with h5py.File(sorted((result.directory / series).glob("*.h5"))[-1]) as file:
        return {name: file[name][:] for name in file}


@pytest.mark.parametrize("domain", DOMAINS)
def test_each_sphere_has_the_fluxes_of_michel_flow(wform, domain):
    shells = wform.defaults(MICHEL, DOMAINS[domain],
                            {"Output/Shell averages": "bernoulli: enthalpy * u_t"}
                            ).table("shells.csv")
    # At the sonic radius 8, u^2 = 1/16 and the squared sound speed is 1/13.
    bernoulli = np.sqrt(13 / 16) / (1 - 3 / 13)
    assert list(shells["radius"]) == [3, 4.5]
    assert shells["coverage"] == pytest.approx(1, rel=1e-6)
    assert shells["mass_flux"] == pytest.approx(-RATE, rel=1e-3)
    assert shells["energy_flux"] == pytest.approx(-RATE * bernoulli, rel=1e-3)
    assert shells["average_bernoulli"] == pytest.approx(-bernoulli, rel=1e-3)
    assert np.abs(shells["angular_momentum_flux"]).max() < 1e-3 * RATE


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_sphere_may_lie_on_a_curved_boundary(wform, ranks):
    shells = wform("michel_shell.prm", until(0), {"Output/Shell radii": "1.8, 10"},
                   ranks=ranks).table("shells.csv")
    assert shells["coverage"] == pytest.approx(1, rel=1e-6)
    assert shells["mass_flux"] == pytest.approx(-RATE, rel=3e-3)


def test_a_sphere_on_a_curved_mesh_has_the_flux_of_a_radial_field(wform):
    settings = {"Output/Shell radii": "3, 6", **until(0), **refined(2)}
    one, three = (wform("michel_shell.prm", RADIAL_FIELD, settings, ranks=n).table("shells.csv")
                  for n in (1, 3))
    assert one["magnetic_flux"] == pytest.approx(np.pi, rel=1e-2)
    for name in ("mass_flux", "magnetic_flux", "mean_magnetic_pressure"):
        assert three[name] == pytest.approx(one[name], rel=1e-9)


def test_spheres_about_a_monopole_have_the_power_of_blandford_and_znajek(wform):
    """The field lines turn half as fast as the horizon."""
    shells = wform("monopole.prm", {"Output/Shell radii": "5, 10"}).table("shells.csv")[-2:]
    power = 2 * np.pi * blandford_znajek_power(0.5)
    assert shells["energy_flux"] == pytest.approx(power, rel=0.03)
    assert shells["angular_momentum_flux"] == pytest.approx(power / 0.0669873, rel=0.03)


@pytest.mark.parametrize("space, rate", [
    ({**box(1, 4, -1, 1), **flow(2, "x / 4; 0; 0")}, 2),
    ({**box(2, 8, -1, 1), **flow(2, "x / 4; y / 4; 0")}, np.pi),
    ({"Spacetime/Model": "minkowski cylindrical", **box(2, 8, "0, -1", 1),
      "Boundary/By id": "0: axis", **flow(2, "x / 4; y / 4; 0")}, np.pi)])
def test_a_sphere_has_the_dimension_of_the_run(wform, space, rate):
    shells = wform.defaults(space, degree(4), until(0), {"Output/Shell radii": 0.5}
                            ).table("shells.csv")
    assert shells["mass_flux"] == pytest.approx(rate * 2 / 8 / np.sqrt(1 - 1 / 64), rel=1e-5)
    assert shells["mean_density"] == pytest.approx(2, rel=1e-5)


def test_mirrors_in_phi_cancel_the_flux_of_angular_momentum(wform):
    shells = wform.defaults(
        {"Spacetime/Model": "minkowski spherical", "Output/Shell radii": 0.5,
         "Boundary/By id": "0: axis, 2: axis, 3: axis, 4: reflecting, 5: reflecting"},
        box(3, 2, 0, "1, pi, pi/2"), flow(1, "0.1 * x; 0; 0.1"), until(0)).table("shells.csv")
    assert shells["angular_momentum_flux"] == 0 and shells["coverage"] == pytest.approx(1, rel=1e-3)


def test_a_sphere_about_a_spinning_hole_is_that_of_boyer_and_lindquist(wform):
    shells = wform.defaults(
        {"Spacetime/Model": "kerr schild", "Spacetime/kerr schild/Spin": 0.9,
         "Mesh/Excision": "true", "Output/Shell radii": 3, "Output/Shell averages": "square: z^2"},
        flow(), box(3, 12, -4, 4), until(0)).table("shells.csv")
    assert shells["average_square"] == pytest.approx(9 * (3 + 0.81 / 5) / (9 + 0.81 / 3), rel=1e-6)


@pytest.mark.parametrize("scheme, ranks", [({}, 1), ({}, 3), (FIRST_ORDER, 1), (VOLUMES, 1)])
def test_the_columns_of_a_user_agree_with_those_built_in(wform, scheme, ranks):
    history = wform("torus.prm", {
        "Mesh/box/Cells": "12, 10", "Output/Maxima": "rho; fast: x > 0 ? lorentz : 0",
        "Output/Minima": "p",
        "Output/Integrals": "mass: rho * lorentz; spin: rho * enthalpy * lorentz * u_phi"},
        scheme, until(1), ranks=ranks).history
    # The points of finite volumes hold the values at the centres, and the totals their means.
    tolerance = 0.1 if scheme == VOLUMES else 1e-9
    assert history["integral_mass"] == pytest.approx(history["mass"], rel=tolerance)
    assert history["integral_spin"] == pytest.approx(history["angular_momentum"], rel=tolerance)
    if scheme != VOLUMES:
        assert history["maximum_rho"] == pytest.approx(history["max_density"], rel=1e-9)
        assert history["maximum_fast"] == pytest.approx(history["max_lorentz_factor"], rel=1e-9)
        assert history["minimum_p"] == pytest.approx(history["min_pressure"], rel=1e-9)


@pytest.mark.parametrize("scheme", [degree(3), FIRST_ORDER])
def test_snapshots_hold_the_metric_the_weights_and_the_four_velocity(wform, scheme):
    result = wform.defaults(MICHEL, DOMAINS["hemisphere"], HDF5, scheme,
                            {"Output/Further fields": "metric, weights, four-velocity"})
    data = last_fields(result)
    for copy in (data, last_fields(result, "cartesian")):
        mass = (copy["weight"] * copy["density"] * copy["lorentz_factor"]).sum()
        assert mass == pytest.approx(result.history["mass"][0], rel=1e-4)

    u = np.array([data[f"four_velocity_{i}"] for i in range(4)])
    moving = [u[i] + data[f"shift_{i}"] * u[0] for i in (1, 2, 3)]
    norm = sum(data[f"metric_{min(i, j) + 1}{max(i, j) + 1}"] * moving[i] * moving[j]
               for i in range(3) for j in range(3)) - (data["lapse"] * u[0])**2
    assert norm == pytest.approx(-1, rel=1e-9)
    assert np.abs(u[2:]).max() < 1e-9
    if scheme != FIRST_ORDER:
        r = data["points"][:, 0]
        assert data["lapse"] == pytest.approx((1 + 2 / r)**-0.5, rel=1e-12)
        assert 4 * np.pi * r**2 * data["density"] * u[1] == pytest.approx(-RATE, rel=1e-3)


@pytest.mark.parametrize("mesh", [
    {**box(1, 64, 0, 16), "Boundary/By id": "0: axis"},
    {**box(2, "64, 2", 0, "16, pi"), "Boundary/By id": "0: axis, 2: axis, 3: axis", **degree(3)}])
def test_the_snapshots_of_a_star_hold_its_areal_radius_and_its_mass(wform, mesh):
    """The usual polytrope has the mass 1.400 and the areal radius 9.586, at r = 8.125."""
    data = last_fields(wform.defaults(
        {"Spacetime/Model": "self gravity", "Problem/Model": "equilibrium star",
         "Equation of state/ideal gas/Adiabatic index": 2}, mesh, HDF5, until(0)))
    r, areal, mass = data["points"][:, 0], data["areal_radius"], data["enclosed_mass"]
    assert np.interp(8.125, np.sort(r), np.sort(areal)) == pytest.approx(9.586, rel=1e-3)
    assert mass[r > 8.5] == pytest.approx(1.400, rel=1e-3)
    assert data["lapse"][r > 8.5] == pytest.approx(np.sqrt(1 - 2.8 / areal[r > 8.5]), rel=1e-3)
    centre = (r > 0.3) & (r < 0.6)
    assert mass[centre] == pytest.approx(4 * np.pi / 3 * 1.28e-3 * 1.128 * areal[centre]**3,
                                         rel=0.02)


def test_the_first_order_scheme_writes_its_field(wform):
    data = last_fields(wform("magnetic_blast.prm", FIRST_ORDER, HDF5, until(0),
                             {"Magnetic field/expressions/Field": "0.5; 0; 0"}))
    assert data["magnetic_field"][:, 0] == pytest.approx(0.5)
    assert data["magnetization"] == pytest.approx(0.25 / data["density"])


@pytest.mark.parametrize("settings, cause", [
    ({"Output/Shell radii": 7}, "radius 7 lies outside the mesh"),
    ({"Output/Shell radii": 0}, "must all be positive"),
    ({"Output/Shell averages": "rho"}, "needs Output/Shell radii"),
    ({"Output/Integrals": "rho * p"}, "not of the form 'name: formula'"),
    ({"Output/Maxima": "a: rho; a: p"}, "the name 'a' twice"),
    ({"Output/Minima": "a: density"}, "Output/Minima: cannot read")])
def test_bad_diagnostics_are_refused(wform, settings, cause):
    message, = wform.defaults(settings, status=2).messages
    assert cause in message
