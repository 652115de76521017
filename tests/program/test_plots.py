"""wform-plot. What a figure holds is compared with the formulas that the run was given."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from conftest import ROOT
from field_setups import FORMATS, HDF5, SLOPE, VTU, gmsh_mesh, slope
from setups import FIRST_ORDER, NO_SHOCK_CONTROL, PRESCRIBED, box, degree, flow, shell, until

sys.path.insert(0, str(ROOT / "python"))
from wform_plot import command, options  # noqa: E402

SCRIPT = ROOT / "scripts" / "wform-plot"
SPHERICAL = {"Spacetime/Model": "minkowski spherical", **PRESCRIBED, **until(0)}


def panels(result, *flags):
    return command.make_figure(options.parse([str(result.directory), "--dpi=40", *flags]))[1].axes


def pixels(axes):
    """The two coordinates and the value of each pixel, which is NaN outside the mesh."""
    values = axes.images[0].get_array().filled(np.nan)
    left, right, bottom, top = axes.images[0].get_extent()
    rows, columns = values.shape
    return *np.meshgrid(left + (np.arange(columns) + 0.5) / columns * (right - left),
                        bottom + (np.arange(rows) + 0.5) / rows * (top - bottom)), values


def mesh_lines(axes):
    patch, = axes.findobj(lambda artist: artist.get_gid() == "mesh")
    return patch.get_path().vertices.reshape(-1, 2, 2)


def assert_lines_of_a_grid(axes, cells):
    """Each cell of the unit square has its four sides drawn, and nothing else is."""
    lines = cells * mesh_lines(axes)
    middles = lines.mean(axis=1)
    assert np.abs(middles - middles.round()).min(axis=1).max() < 1e-4
    assert np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).sum() == pytest.approx(
        4 * cells ** 2, rel=1e-4)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_profile_over_the_exact_solution(wform, kind):
    result = wform("smooth_wave.prm", FORMATS[kind], {"Output/Field interval": 0.5},
                   {"Problem/expressions/Density": "1 + 0.5 * sin(x - 0.99 * t)"}, ranks=2)
    for flags, time in (([], 1), (["--snapshot", "0"], 0), (["--time", "0.6"], 0.5)):
        density, velocity, pressure = panels(result, *flags)
        assert f"t = {time}" in density.get_title() and density.get_ylim()[0] > 0.4
        computed, exact, mesh = density.lines
        assert mesh.get_xdata() == pytest.approx(np.linspace(0, 2 * np.pi, 65))
        for line, tolerance in ((computed, 1e-3), (exact, 1e-12)):
            x, y = line.get_data()
            assert np.all(np.diff(x) >= 0) and np.ptp(x) == pytest.approx(2 * np.pi)
            assert np.abs(y - 1 - 0.5 * np.sin(x - 0.99 * time)).max() < tolerance
        assert velocity.lines[0].get_ydata() == pytest.approx(0.99, rel=1e-3)
        assert pressure.lines[0].get_ydata() == pytest.approx(0.005, rel=1e-2)


@pytest.mark.parametrize("kind, order, ranks", [("lagrange", 3, 3), ("linear", 2, 1),
                                                ("lagrange", 1, 1), ("hdf5", 4, 2)])
def test_a_map_with_its_mesh(wform, kind, order, ranks):
    result = wform.defaults(SLOPE, FORMATS[kind], box(2, 4), degree(order), ranks=ranks)
    density, vy = panels(result, "--field", "density,vy")
    x, y, values = pixels(density)
    assert np.abs(values - (9 + x + 2 * y)).max() < 1e-5
    assert np.abs(pixels(vy)[2] - 0.2).max() < 1e-6
    assert_lines_of_a_grid(density, 4)


@pytest.mark.parametrize("kind", ["lagrange", "linear", "hdf5"])
def test_slices_of_a_box(wform, kind):
    result = wform.defaults(SLOPE, FORMATS[kind], box(3, 4), ranks=2)
    # Along faces, through cells, and at both ends.
    for axis, position in ((2, None), (0, 0.3), (1, 0), (1, 1)):
        axes, = panels(result, *[f"--slice={'xyz'[axis]}={position}"] * (position is not None))
        *place, values = pixels(axes)
        place.insert(axis, np.full(values.shape, 0.5 if position is None else position))
        assert np.abs(values - slope(np.stack(place, axis=-1))).max() < 1e-4
        assert_lines_of_a_grid(axes, 4)


@pytest.mark.parametrize("kind", ["lagrange", "hdf5"])
@pytest.mark.parametrize("name", ["mixed_2d", "mixed_3d"])
def test_cells_of_every_shape_with_one_value(wform, name, kind):
    result = wform.defaults(SLOPE, FORMATS[kind], gmsh_mesh(wform.folder, name), FIRST_ORDER,
                            ranks=2)
    table = np.sort(result.table("solution.csv")["rho"])
    for flags in [[]] if name == "mixed_2d" else [["--slice", "x=0.4"], ["--slice", "x=0.5"]]:
        a, b, values = pixels(panels(result, *flags)[0])
        assert np.abs(values - table[np.searchsorted(table, values - 1e-5)]).max() < 1e-5
        expected = 9 + float(flags[1][2:]) + 2 * a + 3 * b if flags else 9 + a + 2 * b
        assert np.abs(values - expected).mean() < (0.25 if flags else 0.05)


def test_a_slice_of_tetrahedra(wform):
    result = wform.defaults(SLOPE, VTU, gmsh_mesh(wform.folder, "tetrahedra"), degree(1))
    x, z, values = pixels(panels(result, "--slice", "y=1/3")[0])
    assert np.abs(values - (9 + x + 2 / 3 + 3 * z)).max() < 1e-3


def assert_ring(x, y, values, inner, outer, expected, tolerance):
    radii = np.hypot(x, y)
    inside = (radii > 1.01 * inner) & (radii < 0.99 * outer)
    assert np.isnan(values[(radii < 0.99 * inner) | (radii > 1.01 * outer)]).all()
    assert np.abs(values - expected)[inside].max() < tolerance
    assert x.max() - x.min() == pytest.approx(2 * outer, rel=0.01)


def test_a_slice_of_a_curved_shell(wform):
    result = wform.defaults(SLOPE, HDF5, shell(3, 1), degree(3),
                            {"Mesh/Static level": "if(x > 0, 1, 0)"})
    # The field is linear between points that are 15 degrees apart, on an arc of radius 2.
    sag = 2 * (1 - np.cos(np.pi / 24)) * np.linalg.norm([1, 2, 3])
    for z in (0, 0.5):
        x, y, values = pixels(panels(result, "--slice", f"z={z}")[0])
        assert_ring(x, y, values, np.sqrt(1 - z * z), np.sqrt(4 - z * z), 9 + x + 2 * y + 3 * z,
                    sag)


def test_spherical_coordinates_in_physical_space(wform):
    result = wform.defaults(SPHERICAL, VTU, flow("5 + x * cos(y)"), box(2, 8, "1, 0", "2, pi"),
                            {"Boundary/By id": "2: axis, 3: axis"})
    axes, = panels(result)
    x, z, values = pixels(axes)
    assert_ring(x, z, values, 1, 2, 5 + z, 0.02)
    assert mesh_lines(axes)[..., 0].max() < 1e-6


def test_slices_in_spherical_coordinates(wform):
    result = wform.defaults(
        SPHERICAL, HDF5, flow("9 + x * (sin(y) * (cos(z) + 2 * sin(z)) + 3 * cos(y))"), degree(3),
        box(3, "2, 8, 12", "1, 0, 0", "2, pi, 2*pi", "false, false, true"),
        {"Boundary/By id": "2: axis, 3: axis"})
    for flags, first, second in (([], 1, 3), (["--slice", "phi=pi/2"], 2, 3),
                                 (["--slice", "theta=pi/2"], 1, 2)):
        a, b, values = pixels(panels(result, *flags)[0])
        assert_ring(a, b, values, 1, 2, 9 + first * a + second * b, 0.03)

    phi, theta, values = pixels(panels(result, "--slice", "r=1.3")[0])
    place = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    assert np.abs(values - slope(1.3 * place)).max() < 0.03


def test_slices_in_cylindrical_coordinates(wform):
    result = wform.defaults(
        SPHERICAL, {"Spacetime/Model": "minkowski cylindrical"}, VTU, degree(3),
        flow("9 + x * (cos(z) + 2 * sin(z)) + 3 * y"),
        box(3, "2, 2, 12", "1, 0, 0", "2, 1, 2*pi", "false, false, true"))
    x, y, values = pixels(panels(result, "--slice", "z=0.2")[0])
    assert_ring(x, y, values, 1, 2, 9.6 + x + 2 * y, 0.03)
    x, z, values = pixels(panels(result)[0])
    assert np.abs(values - (9 + x + 3 * z))[np.abs(x) > 1.01].max() < 0.01


@pytest.mark.parametrize("kind", [VTU, HDF5], ids=["vtu", "hdf5"])
def test_densities_beyond_single_precision(wform, kind):
    steps = "10^(40 * floor(4 * x) - 60)"
    settings = (flow(steps, pressure=steps), until(0), kind, FIRST_ORDER)
    x, _, values = pixels(panels(wform.defaults(*settings, box(2, 4)))[0])
    assert np.abs(values - (40 * np.floor(4 * x) - 60)).max() < 1e-4
    axes = panels(wform.defaults(*settings, box(1, 4)))[0]
    assert axes.get_yscale() == "log"
    assert np.log10(axes.lines[0].get_ydata()[::2]) == pytest.approx([-60, -20, 20, 60])


def test_the_history_of_a_run_that_was_killed(wform):
    result = wform("michel_wedge.prm", until(2))
    history = result.history
    (result.directory / "summary.json").unlink()
    with open(result.directory / "history.csv", "a") as file:
        file.write("990,2.5,0.")

    curves = {axes.get_ylabel(): axes.lines[0].get_data() for axes in panels(result)}
    assert np.array_equal(curves["accretion rate"], [history["time"], history["accretion_rate"]])
    for name in ("mass balance", "energy balance", "angular momentum\nbalance"):
        assert np.abs(curves[name][1]).max() < 1e-13
    axes, = panels(result, "--field", "energy")
    assert np.array_equal(axes.lines[0].get_ydata(), history["energy"])


@pytest.mark.parametrize("exact, column", [("true", "error"), ("false", "difference")])
def test_a_study(wform, exact, column):
    result = wform("smooth_wave.prm", {"Study/Sweep": "refinements", "Mesh/box/Cells": 8,
                                       "Problem/expressions/Exact": exact})
    table = result.table("study.csv")[0 if column == "error" else 1:]
    axes, = panels(result)
    assert np.array_equal(axes.lines[0].get_data(), [table["refinements"], table[column]])
    orders = np.log2(table[column][:-1] / table[column][1:])
    assert [text.get_text() for text in axes.texts] == [f"order {order:.2f}" for order in orders]


def test_a_study_of_adaptivity(wform):
    result = wform("tube_mild_blast.prm", {"Study/Sweep": "adaptivity", "Mesh/box/Cells": 20})
    table = result.table("study.csv")
    axes, = panels(result)
    assert [line.get_label() for line in axes.lines] == ["adaptive", "uniform"]
    for line, rows in zip(axes.lines, (table[0::2], table[1::2])):
        assert np.array_equal(line.get_data(), [rows["seconds"], rows["error"]])


def test_a_failed_run_says_so(wform):
    result = wform("tube_extreme_blast.prm", NO_SHOCK_CONTROL, HDF5,
                   {"Scheme/PCP limiter": "false"}, directory=wform.folder / "$x^$", status=1)
    for flags in ([], ["--kind", "history"]):
        assert "failed at t = " in panels(result, *flags)[0].get_title()
        assert command.main([str(result.directory), "--dpi=40", *flags]) == 0


def test_bad_requests_name_their_cause(wform, capsys):
    result = wform.defaults(SLOPE, VTU, box(3, 2))

    def assert_refused(cause, *flags, directory=result.directory):
        try:
            status = command.main([str(directory), "--dpi=20", *flags])
        except SystemExit as stop:
            status = stop.code
        assert status == 2 and cause in capsys.readouterr().err
        assert not list(wform.folder.rglob("*.png"))

    assert_refused("is not a directory", directory=wform.folder / "none")
    assert_refused("has no history.csv; try", directory=wform.folder)
    assert_refused("choose from density", "--field", "rho")
    assert_refused("no column 'rho'", "--kind", "history", "--field", "rho")
    assert_refused("no snapshot 4", "--snapshot", "4")
    assert_refused("has a slice, not a profile", "--kind", "profile")
    assert_refused("has no study.csv", "--kind", "study")
    assert_refused("z goes from 0 to 1", "--slice", "z=2")
    assert_refused("which has x, y, z", "--slice", "r=1")
    assert_refused("is not like z=0.5", "--slice", "z=1/0")
    assert_refused("needs positive values", "--field", "level", "--scale", "log")
    assert_refused("positive --range", "--scale", "log", "--range", "-1e-3", "1")
    assert_refused("rising order", "--range", "2", "1")
    assert_refused("no part of the mesh", "--window", "2", "3", "2", "3")
    assert_refused("must end in", "-o", "picture.doc")
    assert_refused("No such file", "-o", str(wform.folder / "none" / "picture.png"))

    file = result.directory / "fields" / "fields-00000.vtu"
    file.write_bytes(file.read_bytes()[:900])
    assert_refused(f"cannot read '{file}'")
    file.unlink()
    assert_refused(f"'{file}' is missing")


def test_the_installed_script_writes_a_picture(wform):
    shutil.copytree(ROOT / "python", wform.folder / "share" / "wform" / "python")
    (wform.folder / "bin").mkdir()
    script = shutil.copy(SCRIPT, wform.folder / "bin")
    result = wform.defaults(SLOPE, VTU, box(2, 4))
    process = subprocess.run([script, result.directory], capture_output=True, text=True)
    assert (process.returncode, process.stdout) == (0, f"{result.directory / 'map.png'}\n")
    assert len(Image.open(result.directory / "map.png").getcolors(10 ** 6)) > 200


def test_the_script_says_what_to_install(tmp_path):
    # Without `site`, Python finds no packages.
    process = subprocess.run([sys.executable, "-S", SCRIPT, tmp_path], capture_output=True,
                             text=True, env={**os.environ, "WFORM_PLOT_SECOND_TRY": "1"})
    assert process.returncode == 1 and "python3-matplotlib" in process.stderr
    assert "Traceback" not in process.stderr
