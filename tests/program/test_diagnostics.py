"""The columns of history.csv, probes and lines."""

import numpy as np
import pytest

from conftest import ROOT
from setups import AXES, FIRST_ORDER, box, degree, flow, shell, until

RATE = 0.0848230016
MICHEL = np.genfromtxt(ROOT / "tests" / "data" / "michel.csv", delimiter=",", names=True)


@pytest.mark.parametrize("setup", [
    {**box(1, 32, 1.5, 20), "Mesh/box/Spacing": "logarithmic"},
    {**box(2, "32, 4", "1.5, 0", "20, pi"), "Mesh/box/Spacing": "logarithmic",
     "Boundary/By id": "2: axis, 3: axis"}], ids=["1d", "2d"])
def test_michels_accretion_rate(wform, setup):
    last = wform("michel_wedge.prm", {"Spacetime/Model": "kerr schild spherical"}, degree(4),
                 setup).history[-1]
    assert last["accretion_rate"] == pytest.approx(RATE, rel=5e-7)
    assert last["mass_flux_1"] == pytest.approx(-last["mass_flux_0"], rel=1e-6)

    # Each unit of mass carries Bernoulli's constant, here from the sonic point.
    bernoulli = (1 + 4 * 0.075) * np.sqrt(1 - 2 / 8 + 0.25 ** 2)
    for side in "01":
        assert last["energy_flux_" + side] / last["mass_flux_" + side] == pytest.approx(bernoulli)


def test_michels_accretion_rate_on_the_shell(wform):
    last = wform("michel_shell.prm", degree(4), until(0.5), ranks=3).history[-1]
    assert last["accretion_rate"] == pytest.approx(RATE, rel=1e-4)


def test_energy_and_angular_momentum_balance_their_fluxes_around_a_spinning_hole(wform):
    swirl = flow(velocity="-0.1; 0; 0.2 / x", pressure=0.1)
    history = wform.defaults(
        swirl, box(2, 12, "3, 1", "9, 2"), degree(3), until(1),
        {"Spacetime/Model": "kerr schild spherical", "Spacetime/kerr schild spherical/Spin": 0.9,
         "Boundary/Default": "prescribed", "Output/History interval": 1}).history
    for total, flux in (("mass", "mass"), ("energy_at_infinity", "energy"),
                        ("angular_momentum", "angular_momentum")):
        outflow = sum(history[f"{flux}_flux_{side}"] for side in range(4))
        lost = history[total][0] - history[total][-1]
        assert abs(lost) > 1e-3 * history[total][0]
        passed = (np.diff(history["time"]) * (outflow[1:] + outflow[:-1]) / 2).sum()
        assert lost == pytest.approx(passed, rel=2e-3)


@pytest.mark.parametrize("ranks", [1, 3])
def test_probes_on_a_curved_mesh(wform, ranks):
    result = wform("michel_shell.prm", until(1), {
        "Output/Probes": "3, 0, 0; 0, -3, 4; 8/3, 16/3, 16/3"}, ranks=ranks)
    probes = result.table("probes.csv")
    assert list(probes["step"][::3]) == list(result.history["step"])
    expected = [MICHEL["rho"][MICHEL["r"] == r][0] for r in (3, 5, 8)]
    assert probes["rho"][-3:] == pytest.approx(expected, rel=1e-3)


def test_a_line_across_a_hole_and_along_an_axis(wform):
    line = wform.defaults(flow("5 + x + y^2"), shell(2, 2), degree(4), until(0),
                          {"Output/Lines": "-1.95, 0.1 : 1.95, 0.1", "Output/Line points": 40}
                          ).table("lines.csv")
    assert len(line) == 20 and np.abs(line["x"]).min() > 1
    assert line["rho"] == pytest.approx(5.01 + line["x"], rel=1e-5)

    line = wform.defaults(flow("1 + y"), box(2, 4), until(0), {
        "Spacetime/Model": "minkowski cylindrical", "Boundary/By id": "0: axis",
        "Output/Lines": "0, 0 : 0, 1"}).table("lines.csv")
    assert len(line) == 201 and line["rho"] == pytest.approx(1 + line["y"])


@pytest.mark.parametrize("scheme, ranks", [(degree(3), 2), (FIRST_ORDER, 1)])
@pytest.mark.parametrize("name, places", [("cylinder", "0, 0.4; 1e-7, 0.4"),
                                          ("poles", "5/12, 0; 5/12, pi; 0, pi/4")])
def test_probes_on_an_axis_give_the_rate_of_turning(wform, name, places, scheme, ranks):
    # Along the axis they lie at centres of cells, where the first-order scheme is exact too.
    probes = wform.defaults(AXES[name], scheme, flow(velocity="0; 0; 0.3"), until(0),
                            {"Output/Probes": places}, ranks=ranks).table("probes.csv")
    assert probes["vz"] == pytest.approx(0.3, abs=1e-4)
    assert np.abs(probes["vy"]).max() < 1e-9


def test_probes_at_the_centre_give_the_velocity_in_the_tetrad(wform):
    probes = wform.defaults(
        AXES["poles"], flow(velocity="0.5 * cos(y); -0.5 * sin(y) / x; 0"), degree(4), until(0.01),
        {"Output/Probes": "0, 1", "Boundary/Default": "prescribed"}).table("probes.csv")
    for name, value in (("frame_v1", 0.5 * np.cos(1)), ("frame_v2", -0.5 * np.sin(1)),
                        ("frame_v3", 0), ("vx", 0.5 * np.cos(1))):
        assert probes[name] == pytest.approx(value, abs=1e-3), name

    # This component has no limit, so it is that of the first Gauss point.
    first_point = (1 + np.polynomial.legendre.leggauss(5)[0][0]) / 2 / 6
    assert probes["vy"] == pytest.approx(-0.5 * np.sin(1) / first_point, rel=1e-3)


def test_probes_in_simplices(wform):
    probes = wform.defaults(flow("1 + x"), FIRST_ORDER, until(0), {
        "Dimension": 3, "Mesh/Model": "generator", "Mesh/generator/Name": "hyper_cube",
        "Mesh/generator/Arguments": "0 : 1 : false", "Mesh/generator/Convert to simplices": "true",
        "Mesh/Global refinements": 2, "Output/Lines": "0, 0, 0 : 1, 1, 1"}).table("lines.csv")
    assert len(probes) == 201 and np.abs(probes["rho"] - 1 - probes["x"]).max() < 0.2


def test_a_probe_outside_the_mesh_is_bad_input(wform):
    message, = wform.defaults({"Output/Probes": "0.5; 1.5"}, status=2).messages
    assert "Output/Probes" in message and "(1.5, 0, 0)" in message


@pytest.mark.parametrize("setup", [
    {**box(2, "16, 4", "1.8, 0", "10, pi/2"),
     "Boundary/By id": "0: outflow, 2: axis, 3: reflecting"},
    {**box(3, "16, 4, 1", "1.8, 0, 0", "10, pi/2, pi/3", "false, false, true"),
     "Boundary/By id": "0: outflow, 2: axis, 3: reflecting"},
    {**box(3, 4, 0, 8), "Spacetime/Model": "kerr schild", "Mesh/Excision": "true",
     "Boundary/By id": "0: reflecting, 2: reflecting, 4: reflecting"}],
    ids=["hemisphere", "wedge", "octant"])
def test_the_accretion_rate_counts_the_mirror_images(wform, setup):
    result = wform.defaults(until(0), {
        "Spacetime/Model": "kerr schild spherical", "Problem/Model": "michel",
        "Equation of state/ideal gas/Adiabatic index": "4/3", "Boundary/Default": "prescribed"},
        setup)
    assert result.history["accretion_rate"][0] == pytest.approx(0.0848230, rel=1e-2)
