"""The spacetime 'self gravity': its field, and stars that ring, collapse and turn."""

import math

import numpy as np
import pytest

from gravity_setups import (CENTRAL_LAPSE, FROZEN, MASS, STAR, UNSTABLE_MASS, frequencies, geometry,
                            speed_change, star)
from setups import FIRST_ORDER, INPUTS, degree, flow, until

RINGING = "star_ringing.prm"

# The Hamiltonian constraint holds for psi = 1 + erf(r / 3) / 2 r, and this cloud of mass 1.
CLOUD_PSI = "(1 + (x < 1e-3 ? 1 / (3 * sqrt(pi)) : (1 - erfc(x / 3)) / (2 * x)))"
CLOUD = f"1e-14 + exp(-x^2 / 9) / (27 * pi^1.5 * {CLOUD_PSI}^5)"


def first(result, column):
    return result.history[column][0]


def test_the_field_of_a_star_and_its_ringing(wform):
    result = wform(RINGING, geometry("line", 64, 16), until(600))
    assert first(result, "adm_mass") == pytest.approx(MASS, abs=2e-4)
    assert first(result, "min_lapse") == pytest.approx(CENTRAL_LAPSE, abs=2e-5)
    assert frequencies(result, 2) == pytest.approx([1.4425, 3.954], rel=3e-3)
    assert np.ptp(result.history["adm_mass"]) < 1e-5 and not result.history["horizon_mass"].any()
    assert result.mass_defect() < 1e-13


def test_a_frozen_star_rings_faster(wform):
    result = wform(RINGING, geometry("line", 64, 16), FROZEN, until(600))
    assert frequencies(result, 1) == pytest.approx([2.686], rel=2e-3)
    assert np.ptp(result.history["min_lapse"]) == 0 and result.summary["gravity_solves"] == 0


def test_a_weak_field_is_newtonian(wform):
    # A polytrope of index 1 has the radius sqrt(pi K / 2), and M / R at its surface as above it.
    radius, density = math.sqrt(50 * math.pi), 1e-12
    mass = 4 / math.pi * density * radius ** 3
    result = wform(RINGING, star(density, 0), until(0))
    assert first(result, "adm_mass") == pytest.approx(mass, rel=1e-4)
    assert 1 - first(result, "min_lapse") == pytest.approx(2 * mass / radius, rel=1e-4)


@pytest.mark.parametrize("psi", ["automatic", CLOUD_PSI])
def test_the_mass_of_data_from_formulas_converges(wform, psi):
    errors = [abs(first(wform(
        RINGING, flow(CLOUD, pressure=f"1e-12 * ({CLOUD})"), geometry("line", cells, 15), until(0),
        degree(1), {"Spacetime/self gravity/Conformal factor": psi, "Gravity/Tolerance": 1e-10}),
        "adm_mass") - 1) for cells in (10, 40)]
    assert errors[1] < min(1e-5, errors[0] / 4 ** 3)


def test_the_first_order_scheme_has_gravity_too(wform):
    result = wform(RINGING, FIRST_ORDER, geometry("line", 400, 16), until(5))
    assert first(result, "min_lapse") == pytest.approx(CENTRAL_LAPSE, abs=1e-4)
    assert np.abs(result.history["adm_mass"] - MASS).max() < 1e-3 and result.mass_defect() < 1e-13


@pytest.mark.parametrize("name, cells", [
    ("quadrant", 24), ("half plane", 12), ("wedge", 24), ("half disc", 24), ("octant", 8)])
def test_an_imploding_star_is_the_same_in_each_geometry(wform, name, cells):
    # At this speed the extrinsic curvature adds to the mass, and the shift to the energy.
    settings = {**star(1.28e-3, -0.6), **until(0.3)}
    line = wform(RINGING, geometry("line", 200, 20), settings).history[-1]
    result = wform(RINGING, geometry(name, cells, 20), settings)
    share = {"quadrant": 1, "wedge": 1, "half plane": 0.5, "half disc": 0.5}.get(name, 2 / np.pi)
    row = result.history[-1]
    assert row["adm_mass"] == pytest.approx(line["adm_mass"], rel=1e-3)
    assert row["min_lapse"] == pytest.approx(line["min_lapse"], rel=1e-3)
    assert share * row["energy_at_infinity"] == pytest.approx(line["energy_at_infinity"],
                                                              rel=1e-3)
    assert result.mass_defect() < 1e-13


def test_a_rotating_star_drags_its_frames_alike_in_each_geometry(wform):
    energies = []
    for name, cells, images in [("quadrant", 16, 4 * np.pi), ("wedge", 16, 4 * np.pi),
                                ("half space", 6, 2)]:
        result = wform(RINGING, geometry(name, cells, 15), star(1.28e-3, 0), until(0),
                       {STAR + "Axis ratio": 0.6})
        assert first(result, "adm_mass") == pytest.approx(1.693, rel=3e-3)
        assert first(result, "min_lapse") == pytest.approx(0.63284, abs=1e-3)
        energies.append(images * first(result, "energy_at_infinity"))
    # The shift times the angular momentum is about a hundredth of this.
    assert np.ptp(energies) < 1e-4


def test_a_rotating_star_keeps_turning(wform):
    mesh = {"Mesh/box/Cells": "24, 6"}
    start, end = (wform("star_rotating.prm", mesh, until(time)).points for time in (0, 60))
    assert speed_change(start, end) < 0.01
    assert np.abs(end["rho"] - start["rho"]).max() < 0.01 * start["rho"].max()


def test_an_unstable_star_migrates(wform):
    result = wform("star_collapse.prm", star(7.993e-3, 0.005), until(200))
    rows = result.history
    assert rows["max_density"].min() < 0.3 * 1.346e-3 < rows["max_density"][-1]
    assert np.abs(rows["adm_mass"] - UNSTABLE_MASS).max() < 2e-4 and not rows["horizon_mass"].any()
    assert result.mass_defect() < 1e-13


def test_an_unstable_star_makes_a_hole_of_its_mass(wform):
    result = wform("star_collapse.prm")
    result.assert_admissible()
    rows = result.history
    formed = rows["time"][rows["horizon_mass"] > 0][0]
    assert rows["time"][-1] > formed + 50 and result.mass_defect() < 1e-13
    assert np.abs(rows["horizon_mass"][rows["time"] > formed + 7] / UNSTABLE_MASS - 1).max() < 2e-3

    assert 0 < result.summary["stuffed_solves"] < result.summary["gravity_solves"]
    assert result.summary["stuffing_smoothings"] == 0

    unstuffed = wform("star_collapse.prm", {"Gravity/Stuffing": "false"}, until(85))
    assert unstuffed.summary["stuffed_solves"] == unstuffed.summary["stuffing_lapse_lifts"] == 0
    assert unstuffed.history["horizon_mass"][-1] == pytest.approx(UNSTABLE_MASS, rel=0.01)


def test_a_spinning_hole_has_the_mass_of_its_star(wform):
    # Its irreducible mass is 2% less. The mesh is so coarse that the gas inside runs away.
    rows = wform("star_collapse.prm", geometry("quadrant", 12, 12), star(5e-3, -0.2), until(80), {
        STAR + "Axis ratio": 0.8,
        "Mesh/Static level": "x^2 + y^2 < 5 ? 2 : x^2 + y^2 < 40 ? 1 : 0"}).history
    before_and_after = np.interp([45, 80], rows["time"], rows["horizon_mass"])
    assert before_and_after == pytest.approx(rows["adm_mass"][0], rel=3e-3)
    # In between it dips, as the manual says.
    assert rows["horizon_mass"][rows["time"] > 45] == pytest.approx(rows["adm_mass"][0], rel=0.015)
    assert np.ptp(rows["adm_mass"]) < 5e-3
    assert rows["angular_momentum"] - rows["angular_momentum_inflow"] == pytest.approx(
        rows["angular_momentum"][0], rel=1e-10)


def test_the_central_clock_of_a_dust_ball_converges(wform):
    # Its time when the central density has risen 7.55-fold, from the exact solution.
    errors = []
    for cells in (48, 192):
        rows = wform(RINGING, {"Problem/Model": "dust ball", "Output/History interval": 1},
                     geometry("line", cells, 9 + np.sqrt(80)), until(35.1241)).history
        lapse = (rows["min_lapse"][1:] + rows["min_lapse"][:-1]) / 2
        errors.append(abs(np.diff(rows["time"]) @ lapse / 28.52332 - 1))
    assert errors[1] < min(1e-4, errors[0] / 4)


@pytest.mark.parametrize("cells", [96, 192])
def test_dust_does_not_pile_up_at_the_centre(wform, cells):
    points = wform(RINGING, {"Problem/Model": "dust ball"}, until(35.1241),
                   geometry("line", cells, 9 + np.sqrt(80))).points
    assert points["rho"][:6] == pytest.approx(7.55 * 3 / (4000 * np.pi), rel=0.02)


def test_a_star_turns_rigidly_beside_its_axis(wform):
    mesh = {"Mesh/box/Cells": "24, 4", **FROZEN}
    start, end = (wform("star_rotating.prm", mesh, until(time)).points for time in (0, 400))
    beside = (start["y"] < 0.4) & (start["x"] > 1) & (start["x"] < 6)
    assert end["vz"][beside] == pytest.approx(start["vz"][beside], rel=0.1)


def test_heating_raises_the_gravitational_mass_by_what_it_supplies(wform):
    result = wform(RINGING, geometry("line", 64, 16), until(20), {
        "Source/Model": "expressions", "Source/expressions/Heating": "2e-3 * rho"})
    gained = result.history["adm_mass"] - result.history["adm_mass"][0]
    assert gained[-1] > 0.01 and result.warnings == []
    assert result.history["adm_mass_supplied"] == pytest.approx(gained, abs=0.01 * gained[-1])


def test_a_resumed_run_may_stop_stuffing(wform):
    first = wform("star_collapse.prm", until(70), {"Checkpoint/Step interval": 10000})
    before = first.summary
    after = wform("star_collapse.prm", until(90), {"Gravity/Stuffing": "false"},
                  directory=first.directory, flags=["--resume"]).summary
    assert after["stuffed_solves"] == before["stuffed_solves"] > 0
    assert after["gravity_solves"] > before["gravity_solves"]


def test_doubtful_data_get_a_warning(wform):
    whole = wform(RINGING, until(0))
    assert whole.warnings == []
    assert "reaches the boundary" in wform(RINGING, until(0), {"Mesh/box/Upper corner": 6}).stderr
    profile = wform.folder / "without_psi.csv"
    np.savetxt(profile, whole.points[["x", "rho", "p"]], delimiter=",", header="x,rho,p",
               comments="")
    assert "two metrics" in wform(RINGING, until(0), {
        "Problem/Model": "file", "Problem/file/Name": profile}).stderr


@pytest.mark.parametrize("name, form, file", [
    ("line", "vtu", "solution.csv"), ("line", "vtu", "fields.pvd"),
    ("quadrant", "hdf5", "fields.xdmf"), ("wedge", "vtu", "cartesian.pvd")])
def test_a_compact_star_reloads_with_its_mass(wform, name, form, file):
    mesh = {**geometry(name, 24, 8), **until(0)}
    first = wform(RINGING, mesh, star(8e-3, 0),
                  {"Output/Fields": "true", "Output/Field format": form})
    second = wform(RINGING, mesh,
                   {"Problem/Model": "file", "Problem/file/Name": first.directory / file})
    assert second.history["adm_mass"][0] == pytest.approx(UNSTABLE_MASS, rel=1e-3)
    assert "two metrics" not in second.stderr and "does not fit" not in second.stderr
    assert "does not fit" in wform(RINGING, mesh, {
        "Problem/Model": "file", "Problem/file/Name": first.directory / file,
        "Problem/file/Density factor": 0.5}).stderr


@pytest.mark.parametrize("name, cells, distance", [
    ("half plane", 12, "sqrt(x^2 + (y - 4)^2)"),
    ("half disc", 16, "sqrt(x^2 + 16 - 8 * x * cos(y))"),
    ("half space", 6, "sqrt((x - 3)^2 + (y + 2)^2 + z^2)")])
def test_the_field_of_a_cloud_off_the_origin(wform, name, cells, distance):
    # The potential is Newton's, with 2 M / (3 sqrt(pi)) at the centre of the cloud.
    cloud = f"1e-20 + 1e-8 * exp(-{distance}^2 / 9) / (27 * pi^1.5)"
    result = wform(RINGING, flow(cloud, pressure=f"1e-9 * ({cloud})"), geometry(name, cells, 12),
                   {"Mesh/box/Cells": "16, 16"} if name == "half disc" else {}, until(0))
    assert 1 - first(result, "min_lapse") == pytest.approx(2e-8 / (3 * np.sqrt(np.pi)), rel=2e-3)


def test_a_star_that_is_pushed_keeps_its_momentum(wform):
    rows = wform(INPUTS / "star_drift.prm").history
    momentum = rows["momentum_2"][rows["time"] > 10]
    assert momentum == pytest.approx(momentum[0], rel=0.01)


def test_a_star_keeps_its_mass_with_the_default_boundary(wform):
    result = wform(INPUTS / "star_open.prm")
    assert result.history["adm_mass"] == pytest.approx(MASS, rel=1e-4) and result.warnings == []
