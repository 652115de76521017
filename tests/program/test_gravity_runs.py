"""Self-gravity with ranks, adaptivity and checkpoints, and when it fails."""

import shutil

import numpy as np
import pytest

from gravity_setups import FROZEN, MASS, geometry, star
from setups import VOLUMES, box, flow, shell, until

RINGING = "star_ringing.prm"
RESUME = {"flags": ["--resume"]}

# The fine cells follow a ring that shrinks and grows, so cells are both refined and coarsened.
MOVING = {**star(1.28e-3, -0.3), "Adaptivity/Levels": 2, "Adaptivity/Step interval": 4,
          "Adaptivity/Indicator": "expression",
          "Adaptivity/expression/Level": "abs(sqrt(x^2 + y^2) - 2 * abs(t - 2.5) - 3) < 1 ? 2 : 0"}


@pytest.mark.parametrize("metric", [{}, FROZEN], ids=["live", "frozen"])
def test_an_adaptive_run_does_not_depend_on_the_ranks(wform, metric):
    one, three = (wform(RINGING, geometry("quadrant", 8, 16), MOVING, metric, until(4),
                        {"Gravity/Tolerance": 1e-10}, ranks=ranks) for ranks in (1, 3))
    assert np.diff(one.history["cells"]).min() < 0 < np.diff(one.history["cells"]).max()
    assert max(one.mass_defect(), three.mass_defect()) < 1e-14
    assert np.ptp(one.history["adm_mass"]) < 1e-3
    for column in ("time", "adm_mass", "min_lapse", "max_density"):
        assert three.history[column] == pytest.approx(one.history[column], rel=1e-6)


def test_a_rank_may_have_no_cells(wform):
    one, three = (wform(RINGING, geometry("quadrant", 2, 10), until(2), ranks=n) for n in (1, 3))
    assert three.history["min_lapse"] == pytest.approx(one.history["min_lapse"], rel=1e-6)


def test_an_adaptive_star_in_3d_on_two_ranks(wform):
    result = wform(RINGING, geometry("octant", 4, 16), {"Adaptivity/Levels": 1}, until(2), ranks=2)
    assert 64 < result.summary["cells"] < 512 and result.mass_defect() < 1e-14
    assert result.history["adm_mass"] == pytest.approx(MASS, rel=1e-3)


@pytest.mark.parametrize("settings", [
    {**geometry("quadrant", 8, 16), **MOVING, **until(4)},
    {**geometry("octant", 4, 16), **until(12), "Gravity/Step interval": 2},
    {**geometry("line", 40, 16), **FROZEN, **until(10)},
    {**geometry("line", 100, 15), **star(7.993e-3, -0.3), **until(40)}],
    ids=["adaptive", "multigrid", "frozen", "hole"])
def test_a_run_resumes_bit_for_bit(wform, settings):
    saving = {"Checkpoint/Step interval": 21, "Checkpoint/Keep": 3}
    whole = wform(RINGING, settings, saving)
    before = {name: (whole.directory / name).read_bytes()
              for name in ("history.csv", "solution.csv")}
    for checkpoint in whole.checkpoints[1:]:
        shutil.rmtree(checkpoint)
    resumed = wform(RINGING, settings, directory=whole.directory, **RESUME)
    assert "Resuming" in resumed.stdout
    assert all((whole.directory / name).read_bytes() == text for name, text in before.items())


def test_a_failed_solve_leaves_a_summary_and_the_checkpoint(wform):
    mesh = geometry("line", 50, 15)
    directory = wform(RINGING, mesh, until(3), {"Checkpoint/Step interval": 1000}).directory
    strict = {"Gravity/Maximum iterations": 1, "Gravity/Tolerance": 1e-13}
    failed = wform(RINGING, mesh, until(9), strict, directory=directory, status=1, ranks=2,
                   **RESUME)
    assert len(failed.messages) == 1 and "has not converged in 1 iterations" in failed.messages[0]
    assert failed.summary["status"] == "failed" and 3 < failed.summary["time"] < 9
    assert failed.mass_defect() < 1e-14

    refused = wform(RINGING, mesh, until(9), {"Gravity/Degree": 2}, directory=directory, status=2,
                    **RESUME)
    assert "Gravity/Degree" in refused.stderr
    resumed = wform(RINGING, mesh, until(9), directory=directory, **RESUME)
    assert resumed.history["adm_mass"] == pytest.approx(MASS, rel=5e-4)

    at_once = wform(RINGING, mesh, strict, status=1)
    assert "in the initial data" in at_once.summary["failure"]


def test_local_steps_change_little(wform):
    mesh = {**geometry("wedge", 24, 15), **until(10)}
    local, whole = (wform(RINGING, mesh, {"Time/Local steps": on}) for on in ("true", "false"))
    assert local.work < 0.5 * whole.work and local.mass_defect() < 1e-14
    assert local.history["min_lapse"][-1] == pytest.approx(whole.history["min_lapse"][-1], rel=1e-6)


def test_the_iterations_do_not_grow_with_the_mesh(wform):
    counts = [wform(RINGING, geometry("quadrant", cells, 16), until(0.5 / cells),
                    {"Gravity/Tolerance": 1e-9}).summary for cells in (40, 100)]
    coarse, fine = (s["gravity_iterations"] / s["gravity_solves"] for s in counts)
    assert fine < 1.5 * coarse


@pytest.mark.parametrize("settings, words", [
    ({"Spacetime/self gravity/Coordinates": "cartesian"}, "Dimension = 1 needs 'spherical'"),
    ({"Mesh/box/Lower corner": 1, "Boundary/By id": ""}, "the mesh ends at r = 1"),
    ({**geometry("quadrant", 4, 16), "Boundary/By id": "0: axis"}, "z = 0 must be 'reflecting'"),
    ({**geometry("wedge", 4, 16), "Mesh/box/Upper corner": "16, 2"}, "it ends at theta = 2"),
    ({**geometry("octant", 2, 16), **box(3, 2, -16, 16, "true"), "Boundary/By id": ""},
     "this one is periodic"),
    ({**geometry("octant", 2, 16), **shell(3, 0), "Boundary/By id": ""}, "needs a box"),
    (VOLUMES, "Scheme/Method"),
    ({"Gravity/Degree": 7}, "Gravity/Degree"),
    ({"Gravity/Tolerance": 1}, "Gravity/Tolerance"),
    ({"Gravity/Step interval": 0}, "Gravity/Step interval"),
    ({"Spacetime/self gravity/Conformal factor": "2 - x"}, "it must be positive"),
    (flow("x < 9 ? 2e-3 : 1e-12", pressure=1e-13), "no conformally flat metric fits")])
def test_bad_input(wform, settings, words):
    assert words in wform(RINGING, settings, status=2).stderr
