"""Finite volumes and finite differences."""

import numpy as np
import pytest

from setups import (AXES, DIAGONAL_WAVE, DIFFERENCES, ENERGY_ALONE, LINEAR, UNIFORM, VOLUMES, WALLS,
                    assert_same_solution, assert_uniform, box, flow, order, refined, shell, until)

weno = pytest.mark.parametrize("scheme", [DIFFERENCES, VOLUMES], ids=["differences", "volumes"])
every = pytest.mark.parametrize("scheme", [DIFFERENCES, VOLUMES, LINEAR],
                                ids=["differences", "volumes", "linear"])

# The errors of the best of Athena++ and AthenaK with 1,200 zones. Both lose the collision.
PEERS = {"mild_blast": 1.6e-3, "strong_blast": 0.053, "extreme_blast": 0.16, "tangential": 0.15,
         "vacuum": 0.012, "collision": 0.01}


def least_order(scheme):
    return 1.8 if scheme is LINEAR else 4.5


@every
def test_smooth_wave_along_a_diagonal(wform, scheme):
    runs = [wform("smooth_wave.prm", scheme, DIAGONAL_WAVE, box(2, n, 0, "2*pi", "true"),
                  until(0.2), {"Time/Step factor": 0.05}) for n in (32, 64)]
    assert order(*runs) >= least_order(scheme)


@every
def test_michel_on_the_wedge(wform, scheme):
    runs = [wform("michel_wedge.prm", scheme, refined(n)) for n in (1, 2, 3)]
    assert runs[0].summary["cells"] == 32 * 16
    assert min(order(*runs[:2]), order(*runs[1:])) >= least_order(scheme)


@weno
def test_michel_through_the_horizon_on_stretched_zones(wform, scheme):
    setup = {"Spacetime/Model": "kerr schild spherical", "Mesh/box/Spacing": "logarithmic",
             "Boundary/By id": "0: outflow"}
    runs = [wform("michel_wedge.prm", scheme, setup, box(1, n, 1.5, 20)) for n in (48, 96)]
    assert order(*runs) >= 4.5


@weno
def test_michel_in_a_cartesian_cube(wform, scheme):
    setup = {"Spacetime/Model": "kerr schild", "End time": 1, "Time/Integrator": "ssp rk4"}
    runs = [wform("michel_wedge.prm", scheme, setup, box(3, n, "4, 1, 2", "8, 5, 6"))
            for n in (8, 16)]
    assert order(*runs) >= 4.5


@weno
@pytest.mark.parametrize("tube", PEERS)
def test_tubes_against_the_best_peer(wform, scheme, tube):
    result = wform(f"tube_{tube}.prm", scheme, {"Mesh/box/Cells": 1200})
    result.assert_admissible()
    assert result.error < 2 * PEERS[tube]
    assert result.mass_defect() < 1e-12


@pytest.mark.parametrize("setup", [
    LINEAR, {**DIFFERENCES, "Scheme/Flux limiter": "cut-off"},
    {**DIFFERENCES, "Equation of state/Model": "taub mathews"},
    {**DIFFERENCES, "Time/Integrator": "ssp multistep"},
    {**VOLUMES, "Equation of state/Model": "sokolov"}, {**VOLUMES, "Scheme/Flux": "hllc"},
    {**VOLUMES, "Time/Integrator": "ssp rk4"}], ids=str)
@pytest.mark.parametrize("tube", ["extreme_blast", "vacuum", "collision"])
def test_the_hardest_tubes_finish_with_other_settings(wform, tube, setup):
    result = wform(f"tube_{tube}.prm", {"Mesh/box/Cells": 201}, setup)
    result.assert_admissible()
    assert result.mass_defect() < 1e-12


@pytest.mark.parametrize("kind", ["parametrized", "cut-off"])
@pytest.mark.parametrize("scheme", [{}, VOLUMES, LINEAR, DIFFERENCES], ids=str)
@pytest.mark.parametrize("tube", ["vacuum", "collision"])
def test_with_a_flux_limiter_no_step_is_redone(wform, tube, scheme, kind):
    result = wform(f"tube_{tube}.prm", scheme, {"Mesh/box/Cells": 200, "Scheme/Flux limiter": kind})
    result.assert_admissible()
    assert result.summary["rejected_steps"] == 0
    assert result.mass_defect() < 1e-12 and result.error < 0.15


@weno
def test_without_the_limiter_the_vacuum_fails_cleanly(wform, scheme):
    result = wform("tube_vacuum.prm", scheme, {"Scheme/PCP limiter": "false"}, status=1)
    assert "limiter" in result.messages[0] and result.summary["status"] != "finished"


@weno
def test_riemann_a_is_conservative_and_symmetric(wform, scheme):
    result = wform("riemann_2d_a.prm", scheme, {"Mesh/box/Cells": 64})
    result.assert_admissible()
    assert result.mass_defect() < 1e-12
    density = result.points["rho"].reshape(64, 64)
    assert np.abs(density - density.T).mean() < 1e-9 * density.mean()


@every
def test_a_periodic_blast_keeps_momentum_and_energy(wform, scheme):
    history = wform("riemann_2d_a.prm", scheme, box(2, 30, periodic="true")).history
    for name in ("mass", "momentum_1", "momentum_2", "energy"):
        assert history[name][-1] == pytest.approx(history[name][0], rel=1e-12), name


@every
@pytest.mark.parametrize("domain", [
    box(1, 2500, periodic="true"), box(2, "140, 9", periodic="true, false"),
    {**box(3, "35, 5, 6", periodic="false, false, true"), **WALLS}], ids=["1d", "2d", "3d"])
def test_one_and_three_ranks_agree(wform, scheme, domain):
    blast = flow("2 + sin(5 * x + y)", "0.5; 0.3; 0.1", "if(x + y / 3 + z / 5 < 0.5, 100, 1e-3)")
    end = until(0.01 if domain["Dimension"] == 1 else 0.08)
    one, three = (wform.defaults(scheme, blast, domain, end, ranks=n) for n in (1, 3))
    assert_same_solution(one, three, 1e-10)
    assert three.mass_defect() < 1e-12


@every
@pytest.mark.parametrize("scale", [2. ** -70, 2. ** 70])
def test_units_do_not_matter(wform, scheme, scale):
    def blast(unit):
        gas = flow(f"{unit!r}", pressure=f"{unit!r} * if(x < y, 1e3, 0.01)")
        return wform.defaults(scheme, gas, box(2, 16), until(0.3))

    assert_same_solution(blast(1.), blast(scale), 1e-12, scale)


@every
@pytest.mark.parametrize("cells", [1, 2, 7])
def test_a_uniform_flow_stays_uniform(wform, scheme, cells):
    stretched = {"Mesh/box/Spacing": "logarithmic"}
    assert_uniform(wform.defaults(scheme, UNIFORM, box(3, cells, 1, 2), stretched, until(2)))


@every
@pytest.mark.parametrize("domain", AXES)
def test_gas_stays_at_rest_next_to_an_axis(wform, domain, scheme):
    end = until(0.5 if domain == "ball" else 20)
    result = wform.defaults(flow(2, pressure=3), AXES[domain], scheme, end,
                            {"Boundary/Default": "reflecting"})
    assert_uniform(result, {"rho": 2, "p": 3, "vx": 0}, 1e-11)


@pytest.mark.parametrize("scheme, largest", [(VOLUMES, 1e-4), (DIFFERENCES, 1e-2)], ids=str)
def test_a_uniform_wind_along_the_polar_axis(wform, scheme, largest):
    wind = flow(1, "0.5 * cos(y); -0.5 * sin(y) / x; 0", 0.01)
    points = wform.defaults(scheme, wind, box(2, "16, 64", "2, 0", "4, pi"), until(1), {
        "Spacetime/Model": "minkowski spherical", "Boundary/Default": "prescribed",
        "Boundary/By id": "2: axis, 3: axis"}).points
    assert np.abs(points["rho"] - 1).max() < largest


@weno
def test_cold_infall_agrees_with_dg(wform, scheme):
    reference = wform("cold_infall.prm", ENERGY_ALONE, {"Scheme/Degree": 3}).points
    points = wform("cold_infall.prm", ENERGY_ALONE, scheme).points
    points = points[points["x"] < 30]
    expected = np.interp(points["x"], reference["x"], reference["rho"])
    assert np.abs(points["rho"] / expected - 1).mean() < 0.015


@every
def test_a_wall_is_a_mirror(wform, scheme):
    streams = flow(velocity="if(x < 0, 0.9, -0.9); 0.2; 0", pressure=0.1)
    both = wform.defaults(scheme, streams, box(1, 100, -1, 1), until(0.5)).points
    half = wform.defaults(scheme, streams, box(1, 50), until(0.5),
                          {"Boundary/By id": "0: reflecting"}).points
    assert half["rho"] == pytest.approx(both["rho"][50:], rel=1e-8)


@every
@pytest.mark.parametrize("file, setup", [
    ("cold_infall.prm", {}), ("neutron_star.prm", until(30)),
    ("torus.prm", {"Adaptivity/Levels": 0, "Mesh/box/Cells": 32, **refined(0), **until(20)}),
    ("jet_fast.prm", {"Adaptivity/Levels": 0, "Mesh/box/Cells": "20, 60", **until(5)})], ids=str)
def test_thin_and_cold_gas_in_curved_coordinates(wform, scheme, file, setup):
    result = wform(file, scheme, setup)
    result.assert_admissible()
    assert result.mass_defect() < 1e-12
    assert result.summary["rejected_steps"] < result.summary["steps"] / 7


@every
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_run_resumes(wform, scheme, ranks):
    setup = {**scheme, "Mesh/box/Cells": "70, 12", "Checkpoint/Step interval": 1000,
             "Output/Field interval": 0.1}
    first = wform("riemann_2d_a.prm", setup, until(0.1))
    resumed = wform("riemann_2d_a.prm", setup, until(0.2), directory=first.directory,
                    flags=["--resume"], ranks=ranks)
    assert_same_solution(wform("riemann_2d_a.prm", setup, until(0.2)), resumed,
                         0 if ranks == 1 else 1e-10)


@weno
@pytest.mark.parametrize("setup, cause", [
    (shell(2, 1), "Mesh/Model"), ({"Adaptivity/Levels": 2}, "Adaptivity/Levels"),
    ({"Mesh/Static level": "if(x < 0.5, 1, 0)"}, "Mesh/Static level"),
    ({"Time/Integrator": "forward euler"}, "Time/Integrator")], ids=str)
def test_what_zones_cannot_do_is_refused(wform, scheme, setup, cause):
    message, = wform.defaults(scheme, setup, status=2).messages
    assert cause in message and "finite" in message
