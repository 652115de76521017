"""Runs whose mesh follows the flow."""

import shutil

import h5py
import numpy as np
import pytest

from field_setups import HDF5
from setups import (FIRST_ORDER, PRESCRIBED, UNIFORM, WALLS, assert_same_solution, assert_uniform,
                    box, degree, flow, refined, shell, until)


def levels(count):
    return {"Adaptivity/Levels": count}


def by_formula(text):
    return {"Adaptivity/Indicator": "expression", "Adaptivity/expression/Level": text}


def assert_closed_and_adaptive(result):
    result.assert_admissible()
    history = result.history
    assert len(set(history["cells"])) > 1
    for name in ("mass", "energy"):
        assert np.abs(history[name] / history[name][0] - 1).max() < 1e-12, name


@pytest.mark.parametrize("interval, ranks", [(5, 1), (8, 3)])
def test_a_blast_across_a_periodic_boundary(wform, interval, ranks):
    result = wform("adaptive_blast.prm", {"Adaptivity/Step interval": interval}, ranks=ranks)
    assert_closed_and_adaptive(result)

    # No transfer may make gas faster than the blast, whose Lorentz factor converges to 88.5.
    assert 70 < result.summary["max_lorentz_factor"] < 130


def test_the_same_blast_at_first_order(wform):
    assert_closed_and_adaptive(wform("adaptive_blast.prm", FIRST_ORDER, ranks=3))


def test_a_blast_in_a_curved_shell(wform):
    blast = flow(pressure="if((x - 1.5)^2 + y^2 + z^2 < 0.1, 1e4, 1e-8)")
    assert_closed_and_adaptive(
        wform.defaults(blast, shell(3, 2), WALLS, levels(1), until(1.5),
                       {"Output/History interval": 5}, ranks=3))


def test_four_levels_do_the_work_of_a_uniform_mesh(wform):
    uniform = wform("tube_strong_blast.prm", {"Mesh/box/Cells": 1600})
    adaptive = wform("tube_strong_blast.prm", {"Mesh/box/Cells": 100}, levels(4))
    assert adaptive.error < 1.3 * uniform.error
    assert adaptive.history["cells"].max() <= 1600 / 4


@pytest.mark.parametrize("scheme", [degree(1), degree(2), FIRST_ORDER], ids=str)
def test_a_shock_stays_inside_the_finest_cells(wform, scheme):
    # The exact shock moves at 0.82837.
    for time in (0.05, 0.13, 0.21, 0.34):
        result = wform("tube_mild_blast.prm", {"Mesh/box/Cells": 50}, scheme, levels(3),
                       until(time))
        points = result.points
        per_cell = len(points) // result.summary["cells"]
        widths = points["weight"].reshape(-1, per_cell).sum(axis=1)
        front = np.flatnonzero(points["vx"] > 0.35).max() // per_cell
        assert widths[front] == pytest.approx(1 / 400)
        assert points["x"][front * per_cell] == pytest.approx(0.5 + 0.82837 * time, abs=0.02)


@pytest.mark.parametrize("interval", [1, 8, 37, 200])
def test_a_diagonal_front_never_outruns_its_fine_cells(wform, interval):
    # A cold stream crosses as many cells in a step as any wave can.
    front = flow("if(x + y < 0.3 + 1.4 * t, 5, 1)", "0.7; 0.7; 0", 1e-4)
    result = wform.defaults(front, box(2, 12), PRESCRIBED, levels(2), until(0.9), HDF5,
                            {"Adaptivity/Step interval": interval, "Output/Field interval": 0.05})
    for name in sorted((result.directory / "fields").glob("*.h5")):
        with h5py.File(name) as file:
            x, y = file["points"][:, :2].T
            near = np.abs(x + y - 0.3 - 1.4 * file.attrs["time"]) < 1 / 96
            assert near.any() and (file["level"][:].ravel()[near] == 2).all(), name


@pytest.mark.parametrize("speed", [0.7, -0.7])
def test_a_supersonic_front_has_its_buffer_downstream(wform, speed):
    # All waves move with the cold stream, so none needs fine cells upstream.
    front = flow(f"if(x < 0.5 + {speed} * t, 5, 1)", f"{speed}; 0; 0", 1e-4)
    result = wform.defaults(front, box(1, 100), PRESCRIBED, levels(2), until(0.5), HDF5,
                            {"Adaptivity/Step interval": 64, "Output/Field interval": 0.02})
    reaches = []
    for name in sorted((result.directory / "fields").glob("*.h5"))[10:]:
        with h5py.File(name) as file:
            x = file["points"][:, 0][file["level"][:].ravel() == 2]
            ahead = np.sign(speed) * (x - 0.5 - speed * file.attrs["time"])
            reaches.append((ahead.max(), -ahead.min()))
    ahead, behind = np.transpose(reaches)
    assert ahead.min() > 0 and behind.min() > 0

    # The front itself leaves fine cells behind until the next adaptation, but no more than those.
    assert behind.min() < ahead.max() / 3


def test_a_weak_shock_loses_nothing_between_two_evaluations(wform):
    # Taub's adiabat gives a shock of pressure ratio 1.5 into gas at rest with rho = p = 1. Its
    # jumps on the finest cells only just exceed the tolerance.
    p, h_ahead, e_ahead = 1.5, 5, 4
    c = (1 - p) / (4 * p)
    h = max(np.roots([1 + c, -c, h_ahead * (1 - p) - h_ahead ** 2]))
    rho = 4 * p / (h - 1)
    e = rho * h - p
    v = np.sqrt((p - 1) * (e - e_ahead) / ((e_ahead + p) * (e + 1)))
    behind = f"x < 0.1 + {(p - 1) / (e - e_ahead) / v} * t"
    shock = {**flow(f"{behind} ? {rho} : 1", f"{behind} ? {v} : 0; 0; 0", f"{behind} ? {p} : 1"),
             "Equation of state/ideal gas/Adiabatic index": "4/3",
             "Problem/expressions/Exact": "true"}
    often, seldom = (wform.defaults(shock, box(1, 100), PRESCRIBED, levels(3), until(1),
                                    {"Adaptivity/Step interval": interval}) for interval in (1, 8))
    assert seldom.error < 1.3 * often.error


def test_a_thin_shell_keeps_few_cells(wform):
    result = wform("adaptive_ring.prm", levels(3), until(0.6))
    assert_closed_and_adaptive(result)
    assert result.summary["cells"] < 128 ** 2 / 4


@pytest.mark.parametrize("dimension, cells", [(1, 20), (2, 8)])
def test_the_mesh_depends_neither_on_the_ranks_nor_on_the_units(wform, dimension, cells):
    def run(scale, ranks):
        hot = flow(repr(scale), "0.5; 0.2; 0", f"{scale!r} * if(x + 0.37 * y < 0.3, 2^3, 2^(-3))")
        return wform.defaults(hot, box(dimension, cells, periodic="true"), levels(2), until(0.2),
                              ranks=ranks)

    plain = run(1.0, 1)
    assert_closed_and_adaptive(plain)
    assert_same_solution(plain, run(2.0 ** -100, 1), 1e-12, 2.0 ** -100)
    assert_same_solution(plain, run(1.0, 3), 0)


@pytest.mark.parametrize("scheme", [degree(2), degree(3), FIRST_ORDER], ids=str)
def test_a_moving_zone_leaves_a_uniform_flow_on_curved_cells_uniform(wform, scheme):
    result = wform.defaults(UNIFORM, shell(2, 2), scheme, levels(2), until(2),
                            by_formula("if(abs(x + 2 - 2 * t) < 0.2, 2, 0)"),
                            {"Output/History interval": 1})
    assert_uniform(result, tolerance=1e-12)
    assert np.diff(result.history["cells"]).min() < 0 < np.diff(result.history["cells"]).max()


def test_coarsening_does_not_depend_on_the_ranks(wform):
    passing = {**by_formula("if(t > 0.01 && t < 0.1 && x + y < 0.8, 4, 0)"),
               "Adaptivity/Step interval": 1}
    one, three = (wform("adaptive_ring.prm", passing, box(2, "2, 1", periodic="true"), until(0.2),
                        {"Output/History interval": 1, "Boundary/By id": ""},
                        ranks=ranks) for ranks in (1, 3))
    assert list(one.history["cells"]) == list(three.history["cells"])


@pytest.mark.parametrize("mesh, count", [
    (box(2, 6), 4), (box(3, 3), 3), (shell(2, 2), 3), (shell(3, 0), 3),
    ({**box(2, 8, -1, 1), "Mesh/Excision": "true", "Mesh/Excision radius": 0.4}, 3),
    ({"Dimension": 3, "Mesh/Model": "generator", "Mesh/generator/Name": "hyper_ball",
      "Mesh/generator/Arguments": "0, 0, 0 : 1 : false", **refined(1)}, 3)],
    ids=["square", "cube", "annulus", "shell", "excised", "ball"])
def test_one_rank_makes_the_meshes_of_p4est(wform, mesh, count):
    # The cap lets scattered cells come and go, so that many more must follow for the balance.
    scatter = "sin(431 * x + 977 * y + 613 * z + floor(20 * t)) > 0.95 + 0.3 * t"
    settings = {**flow("3 + x"), **mesh, **FIRST_ORDER, **levels(count), **by_formula("9"),
                **until(0.4), "Adaptivity/Level cap": f"if({scatter}, 9, 0)",
                "Adaptivity/Step interval": 1, "Output/History interval": 1,
                "Checkpoint/Step interval": 4, "Checkpoint/Keep": 99}
    one, two = (wform.defaults(settings, ranks=ranks) for ranks in (1, 2))
    changes = np.diff(one.history["cells"])
    assert changes.min() < 0 < changes.max()
    table = (two.directory / "solution.csv").read_bytes()
    assert list(one.history["cells"]) == list(two.history["cells"])
    assert (one.directory / "solution.csv").read_bytes() == table

    # The cells have the same names too.
    for later in two.checkpoints[1:]:
        shutil.rmtree(later)
    resumed = wform.defaults(settings, directory=two.directory, flags=["--resume"])
    assert "Resuming" in resumed.stdout
    assert (two.directory / "solution.csv").read_bytes() == table


def test_cells_return_to_their_static_level(wform):
    result = wform.defaults(UNIFORM, box(2, 8), levels(1), until(2),
                            {"Mesh/Static level": "if(x < 0.5, 1, 0)"},
                            by_formula("if(t < 0.1, 9, 0)"))
    initial = 32 + 4 * 32
    assert (result.history["cells"][0], result.summary["cells"]) == (4 * initial, initial)


@pytest.mark.parametrize("tube, setup", [
    ("vacuum", {}), ("collision", {}),
    ("collision", {"Problem/riemann/Position": 9, "Boundary/By id": "1: reflecting"})], ids=str)
def test_the_initial_mesh_sees_jumps_in_velocity_and_flow_into_a_wall(wform, tube, setup):
    points = wform(f"tube_{tube}.prm", {"Mesh/box/Cells": 50}, levels(3), setup, until(0)).points
    nearest = np.argmin(np.abs(points["x"] - (1 if setup else 0.5)))
    assert points["weight"][nearest] == pytest.approx(5 / 18 / 400)


def test_a_fresh_study_sets_aside_the_checkpoints_of_all_its_runs(wform):
    first = wform("michel_study.prm", until(0.1), {"Checkpoint/Step interval": 100})
    wform("michel_study.prm", {"Time/Step factor": 0}, directory=first.directory, status=2)
    assert (first.directory / "refinements_2" / "checkpoints").exists()
    wform("michel_study.prm", {"Scheme/PCP limiter": "false", "Time/Step factor": 50},
          directory=first.directory, status=1)
    assert not (first.directory / "refinements_2" / "checkpoints").exists()


def test_the_cap_on_cells(wform):
    result = wform("adaptive_blast.prm", {"Adaptivity/Maximum cells": 1200}, until(0.15))
    assert 900 < result.history["cells"].max() < 1.1 * 1200
    assert "Maximum cells" in result.stderr


def test_a_study_against_the_exact_solution(wform):
    result = wform("michel_study.prm", degree(2), until(2))
    table = result.table("study.csv")
    assert list(table["unknowns"]) == [5 * 9 * 128 * 4 ** k for k in range(3)]
    assert table["order"][1:] == pytest.approx(np.log2(table["error"][:-1] / table["error"][1:]))
    assert table["order"][-1] > 2.5
    assert "unknowns" in result.stdout
    assert (result.directory / "refinements_2/summary.json").exists()


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_study_without_one_compares_successive_runs(wform, ranks):
    table = wform("smooth_wave.prm", flow("2 + sin(x)", "0.3 * cos(x); 0; 0", 1), degree(1),
                  {"Problem/expressions/Exact": "false", "Study/Sweep": "refinements",
                   "Study/Values": "0, 1, 2"}, ranks=ranks).table("study.csv")
    assert np.isnan(table["difference"][0])
    assert table["order"][2] == pytest.approx(2, abs=0.2)


def test_studies_over_degrees_and_levels(wform):
    errors = wform("michel_study.prm", {"Study/Sweep": "degree", "Study/Values": "1, 2, 3"},
                   until(2)).table("study.csv")["error"]
    assert np.all(errors[1:] < errors[:-1] / 5)
    errors = wform("tube_mild_blast.prm", {"Mesh/box/Cells": 50, "Study/Sweep": "levels",
                                           "Study/Values": "0, 2"}).table("study.csv")["error"]
    assert errors[1] < errors[0] / 2


@pytest.mark.parametrize("exact, column", [("true", "error"), ("false", "difference")])
def test_a_study_compares_adaptive_and_uniform_meshes(wform, exact, column):
    wave = {"Mesh/box/Cells": 8, "Problem/expressions/Exact": exact,
            **by_formula("if(x < 3, 9, 0)")}
    result = wform("smooth_wave.prm", wave, {"Study/Sweep": "adaptivity", "Study/Values": "1, 2"})
    table = result.table("study.csv")
    assert list(table["levels"]) == [1, 1, 2, 2] and list(table["adaptive"]) == [1, 0, 1, 0]
    assert list(table["cells"][1::2]) == [16, 32] and table["cells"][2] < 32
    assert (result.directory / "uniform_3").exists() == (exact == "false")
    alone = wform("smooth_wave.prm", {"Mesh/box/Cells": 16})
    assert table[column][1] == pytest.approx(alone.error, rel=1e-12 if exact == "true" else 0.5)
