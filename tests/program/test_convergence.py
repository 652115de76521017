"""Orders of accuracy against exact solutions, with the default limiter and shock control."""

import pytest

from setups import DIAGONAL_WAVE, NO_SHOCK_CONTROL, box, degree, order, refined, until


@pytest.mark.parametrize("k, coarse", [(1, 2), (2, 1), (3, 1)])
def test_michel_on_the_shell(wform, k, coarse):
    # The error reaches its steady size only once the gas has crossed a cell.
    runs = [wform("michel_shell.prm", degree(k), refined(n), {"Output/Point table": "no"})
            for n in (coarse, coarse + 1)]
    assert order(*runs) >= k + 0.5


@pytest.mark.parametrize("traces", ["primitive", "conserved"])
@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_michel_on_the_wedge(wform, k, traces):
    runs = [wform("michel_wedge.prm", degree(k), refined(n), {"Scheme/Traces": traces})
            for n in (0, 1)]
    assert order(*runs) >= k + 0.5


@pytest.mark.parametrize("flux", ["lax friedrichs", "hll", "hllc"])
def test_michel_through_the_horizon_with_each_flux(wform, flux):
    setup = {"Spacetime/Model": "kerr schild spherical", "Scheme/Flux": flux,
             "Mesh/box/Spacing": "logarithmic", "Boundary/By id": "0: outflow"}
    runs = [wform("michel_wedge.prm", setup, box(1, n, 1.5, 20), degree(2)) for n in (16, 32)]
    assert order(*runs) >= 2.5


def test_michel_with_hanging_faces(wform):
    setup = {"Mesh/Static level": "if(x < 6.5 && y < pi/2, 1, 0)"}
    runs = [wform("michel_wedge.prm", setup, degree(2), refined(n)) for n in (0, 1)]
    assert runs[0].summary["cells"] == 96 + 4 * 32
    assert order(*runs) >= 2.5


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_smooth_wave(wform, k):
    setup = {"Time/Step factor": 0.5 ** k}
    runs = [wform("smooth_wave.prm", setup, degree(k), {"Mesh/box/Cells": n}) for n in (32, 64)]
    assert order(*runs) >= k + 0.5


@pytest.mark.parametrize("k", [1, 2, 3])
def test_smooth_wave_along_a_diagonal(wform, k):
    runs = [wform("smooth_wave.prm", DIAGONAL_WAVE, box(2, n, 0, "2*pi", "true"), degree(k),
                  until(0.5), {"Time/Step factor": 0.5 ** (k - 1)}) for n in (20, 40)]
    assert order(*runs) >= k + 0.5


def test_a_boundary_that_changes_in_time(wform):
    setup = {"Mesh/box/Periodic": "false", "Boundary/By id": "0: prescribed",
             "Time/Step factor": 0.25}
    runs = [wform("smooth_wave.prm", setup, {"Mesh/box/Cells": n}) for n in (32, 64)]
    assert order(*runs) >= 2.5


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("file, setup", [
    ("smooth_wave.prm", {}),
    ("smooth_wave.prm", {"Mesh/box/Cells": 25}),
    ("michel_wedge.prm", {}),
    ("michel_shell.prm", until(2))])
def test_shock_control_leaves_smooth_flows_alone(wform, file, setup, k):
    without = wform(file, setup, degree(k), NO_SHOCK_CONTROL)
    assert wform(file, setup, degree(k)).error == pytest.approx(without.error, rel=0.01)
