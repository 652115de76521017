"""wform-plot's overlays, units, logarithmic radius, references, probes, shells and movies."""

import shutil
import subprocess
from itertools import combinations

import numpy as np
import pytest
from PIL import Image

from field_setups import HDF5
from magnetic_setups import field
from package_setups import ROUNDED, SHELL_RADII, SHELL_TIMES, scales, set_mass, write_shells
from setups import PRESCRIBED, box, degree, flow, until
from test_plots import pixels
from wform_plot import command, options


def parse(*arguments):
    return options.parse([*map(str, arguments), "--dpi=30"])


def panels(*arguments):
    return command.make_figure(parse(*arguments))[1].axes


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def ramp(wform, name, slope, dimension=1):
    """The density 2 + slope * (x - t / 2) on the unit box, which the scheme holds exactly."""
    return wform.defaults(
        flow(f"2 + {slope} * (x - t / 2)", "0.5; 0; 0"), box(dimension, 2), PRESCRIBED, HDF5,
        until(1), {"Output/Field interval": 0.5, "Output/Probes": "0.25; 0.6" * (dimension == 1)},
        directory=wform.folder / name).directory


def status(*arguments):
    return command.main([*map(str, arguments), "--dpi=30"])


def refusal(capsys, *arguments):
    assert status(*arguments) == 2
    return capsys.readouterr().err


def test_curves_of_several_times_and_runs(wform, capsys):
    one, two = ramp(wform, "one", 1), ramp(wform, "two", 2)
    axes, = panels(one, two, "--time", "0,0.9", "--field", "max(density, 0) * vx")
    assert legend(axes) == ["one, t = 0", "one, t = 1", "two, t = 0", "two, t = 1"]
    for line, (slope, t) in zip(axes.lines, [(1, 0), (1, 1), (2, 0), (2, 1)], strict=True):
        x, y = line.get_data()
        assert y == pytest.approx(1 + slope * (x - t / 2) / 2)
    assert legend(panels(one, "--snapshot=all", "--field=vx")[0]) == ["t = 0", "t = 0.5", "t = 1"]

    axes, = panels(one, two, "--kind=history", "--field=mass")
    assert legend(axes) == ["one", "two"]
    t, mass = axes.lines[1].get_data()
    assert mass == pytest.approx((3 - t) / np.sqrt(0.75))

    axes = panels(one, "--kind=probes")[0]
    assert legend(axes) == ["x = 0.25", "x = 0.6"]
    t, density = axes.lines[1].get_data()
    assert density == pytest.approx(2.6 - t / 2)
    t, doubled = panels(one, "--probe=1", "--field=density + rho")[0].lines[0].get_data()
    assert doubled == pytest.approx(5.2 - t)
    assert "x = 0.6" in panels(one, "--probe=1")[0].get_title()

    set_mass(one, 2)
    length, time, mass = scales(2)
    axes, = panels(one, "--units=astro", "--time", 500 * time, "--field=density", "--log-radius")
    x, density = axes.lines[0].get_data()
    assert density == pytest.approx((1.75 + 1e5 * x / length) * mass / length ** 3, rel=2 * ROUNDED)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$x$ [km]", "density [g/cm$^3$]")
    assert axes.get_title().endswith(" ms") and axes.get_xscale() == "log" and x.min() > 0
    energy_error = panels(one, "--kind=history", "--units=astro")[1].lines[0].get_ydata()
    assert np.abs(energy_error).max() < 1e-13

    for flags, cause in ((["--probe=2"], "no probe 2"), (["--field=velocity"], "is a vector"),
                         (["--kind=history", "--log-radius"], "has no --log-radius"),
                         (["--log-radius", "--window", 0, 1], "needs a positive --window"),
                         (["--field=sqrt(-density)"], "no finite value"),
                         (["--kind=shells"], "Output/Shell radii"), (["--fps=3"], "for a movie"),
                         (["--kind=history", "-o", one / "a.gif"], "a history has no movie")):
        assert cause in refusal(capsys, one, *flags)


def test_maps_side_by_side_and_their_movie(wform, capsys, monkeypatch):
    run = ramp(wform, "plane", 1, dimension=2)
    side_by_side = panels(run, "--snapshot", "0,1,-1")
    frames = [figure.axes[0] for figure in command.make_frames(parse(run, "-o", "a.gif"))]
    for group in (side_by_side, frames):
        for axes, t in zip(group, (0, 0.5, 1), strict=True):
            x, _, density = pixels(axes)
            assert density == pytest.approx(2 + x - t / 2) and f"t = {t}" in axes.get_title()
            assert axes.images[0].get_clim() == pytest.approx((1.5, 3))

    file = wform.folder / "movie.gif"
    assert status(run, "--during", 0.2, 1, "--fps=4", "-o", file) == 0
    with Image.open(file) as movie:
        assert (movie.n_frames, movie.info["duration"]) == (2, 250)
        earlier = np.mean(movie.convert("L"))
        movie.seek(1)
        assert np.mean(movie.convert("L")) < earlier, "the density falls, and the map darkens"

    assert "at most 6" in refusal(capsys, run, run, run, "--snapshot=all")
    assert "no snapshot lies" in refusal(capsys, run, "--during", 2, 3, "-o", file)
    monkeypatch.setenv("PATH", "")
    assert "needs the program ffmpeg" in refusal(capsys, run, "-o", wform.folder / "movie.mp4")


def test_the_frames_of_a_profile_share_their_scale(wform):
    run = ramp(wform, "one", 1)
    limits = {figure.axes[0].get_ylim()
              for figure in command.make_frames(parse(run, "--field=density", "-o", "a.gif"))}
    assert list(limits) == [pytest.approx((1.5, 3), abs=0.1)]


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_an_mp4(wform):
    file = wform.folder / "movie.mp4"
    assert status(ramp(wform, "one", 1), "--field=vx", "-o", file) == 0
    decoded = subprocess.run(["ffmpeg", "-i", file, "-s", "8x8", "-pix_fmt", "gray", "-f",
                              "rawvideo", "-"], capture_output=True, stdin=subprocess.DEVNULL)
    assert len(decoded.stdout) == 3 * 64


def test_a_map_with_a_logarithmic_radius(wform):
    result = wform.defaults(
        flow("1 / x^2"), HDF5, PRESCRIBED, until(0), degree(3), field("1 / x^2; 0; 0"),
        box(2, "24, 4", "1, 0.5", "1000, 2.5"),
        {"Spacetime/Model": "minkowski spherical", "Mesh/box/Spacing": "logarithmic"})
    axes, = panels(result.directory, "--log-radius")
    ticks = {label.get_text(): place for label, place
             in zip(axes.get_xticklabels(), axes.get_xticks())}
    assert ticks["100"] - ticks["10"] == pytest.approx(1)
    x, z, values = pixels(axes)
    assert np.nanmax(np.abs(values + 2 * (np.hypot(x, z) - ticks["10"] + 1))) < 0.01

    lines, = axes.findobj(lambda artist: artist.get_gid() == "field_lines")
    ends = np.array([segment[[0, -1]] for segment in lines.get_segments()])
    angles = np.arctan2(ends[..., 0], ends[..., 1])
    assert np.ptp(angles, axis=1).max() < 0.01, "a monopole stays radial"


def test_long_labels_and_the_ticks_of_small_maps_stay_apart(wform):
    def drawn(*arguments):
        figure = command.make_figure(options.parse([*map(str, arguments), "--units=cgs"]))[1]
        figure.draw_without_rendering()
        return figure.axes

    def are_apart(texts):
        boxes = [text.get_window_extent() for text in texts]
        return len(boxes) > 1 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))

    line, plane = ramp(wform, "one", 1), ramp(wform, "plane", 1, dimension=2)
    write_shells(line)
    of_fields, of_shells = "density*lorentz_factor*speed^2/pressure", "mean_pressure/mean_density"
    for formula, *arguments in ((of_fields, line), (of_shells, line, "--kind=shells")):
        keys = ",".join(f"{formula}*{factor}" for factor in range(1, 5))
        labels = [axes.yaxis.label for axes in drawn(*arguments, "--field", keys)]
        assert are_apart(labels) and labels[0].get_text().replace("\n", "").startswith(formula)

    maps = drawn(plane, "--field", f"{of_fields},{of_fields}", "--snapshot=all", "--log-radius")
    assert are_apart(bar.yaxis.label for axes in maps for bar in axes.child_axes)
    mirrored = drawn(plane, "--snapshot=all", "--log-radius", "--window", -1e5, 1e5, -1e5, 1e5)
    assert are_apart(mirrored[0].get_xticklabels())


def test_a_range_from_zero_makes_the_default_scale_linear(wform):
    run = wform.defaults(flow("exp(-10 * x)"), box(1, 20), HDF5, PRESCRIBED, until(0)).directory
    write_shells(run)
    for arguments in (["--field=density"], ["--kind=shells", "--field=mean_density"]):
        assert panels(run, *arguments)[0].get_yscale() == "log"
        axes, = panels(run, *arguments, "--range", 0, 2)
        assert (axes.get_yscale(), axes.get_ylim()) == ("linear", (0, 2))


def test_a_place_without_a_field_lies_at_the_end_of_the_scale(wform):
    result = wform.defaults(flow(), HDF5, box(2, 4), until(0), PRESCRIBED,
                            field("0; 0; if(x < 0.5, 0, if(x < 0.75, 0.01, 1))"))
    axes, = panels(result.directory, "--field=plasma_beta", "--no-field-lines")
    x, _, values = pixels(axes)
    assert axes.images[0].get_clim() == pytest.approx(np.log10([2, 2e4]))
    assert values[np.abs(x - 0.75) > 0.01] == pytest.approx(
        np.log10(np.where(x < 0.75, 2e4, 2))[np.abs(x - 0.75) > 0.01])


def test_shells_against_time_and_radius(tmp_path, capsys):
    write_shells(tmp_path)
    stack = panels(tmp_path, "--radius", "2,19")
    assert len(stack) == 4 and legend(stack[0]) == ["r = 2", "r = 20"]
    assert np.array_equal(stack[0].lines[1].get_data(), [SHELL_TIMES, -SHELL_TIMES - 20])

    profile = (tmp_path, "--kind=shell-profile", "--field=mean_density", "--log-radius")
    for flags, factor in (([], 11), (["--time=2.2"], 3), (["--during", 1.5, 8], 5.75)):
        axes, = panels(*profile, *flags)
        r, density = axes.lines[0].get_data()
        assert np.array_equal(r, SHELL_RADII) and density == pytest.approx(factor / r ** 2)
        assert axes.get_xscale() == "log"
    assert "mean from t = 1.5 to t = 8" in axes.get_title()
    assert "goes from t = 0 to 10" in refusal(capsys, *profile, "--during", 11, 12)

    axes, = panels(tmp_path, "--kind=shells", "--field=mean_mine", "--units=cgs")
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$t$ [s]", "mean mine\n[code units]")


@pytest.mark.parametrize("text, expected", [
    ("t,energy_flux,other\n9,3,0\n1,2,0\n", [None, [2, 3]]),
    ("# A paper\n# t  energy_flux  mass_flux\n1  2  4\n\n9  3  5\n# End", [[4, 5], [2, 3]]),
    ("1 2e0\n9 3", [[2, 3], None]),
    ("step,time,mass_flux\n0,1,4\n7,9,5\n", [[4, 5], None]),
    ("energy_flux;t;\n3;9;\n;;\n2;1;\n", [None, [2, 3]]),
    ("# t [ms]  energy_flux [erg/s]\n1 2\n9 3", [None, [2, 3]]),
    ("t energy_flux\n[ms] [erg/s]\n-- --\n1 2\n9 3", [None, [2, 3]]),
    ("t,a,b\n1,2,3\n", "has the columns t, a, b"), ("1 2\n3 x\n", "line 2"),
    ("1\n2\n", "at least two columns"), ("20 1\n30 2\n", "must be in the figure's units")])
def test_a_reference_curve(tmp_path, capsys, text, expected):
    write_shells(tmp_path)
    (tmp_path / "curve.dat").write_text(text)
    arguments = (tmp_path, "--radius=2", "--field=mass_flux,energy_flux", "--reference",
                 tmp_path / "curve.dat")
    if isinstance(expected, str):
        assert expected in refusal(capsys, *arguments)
        return
    for axes, values in zip(panels(*arguments), expected):
        curves = [np.array(line.get_data()).tolist() for line in axes.lines[1:]]
        assert curves == ([[[1, 9], values]] if values else [])
