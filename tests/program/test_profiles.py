"""Initial data from a table, on meshes of each chart. test_import.cc has its spellings."""

import numpy as np
import pytest

from setups import DIFFERENCES, PRESCRIBED, box, shell, until


def rows(form, values):
    return "".join(form.format(*row) + "\n" for row in values)


def load(wform, content, *settings, options=None, **run):
    file = wform.folder / "profile.txt"
    file.write_text(content)
    own = {f"Problem/file/{name}": value for name, value in (options or {}).items()}
    return wform.defaults({"Problem/Model": "file", "Problem/file/Name": file}, until(0), box(1, 8),
                          own, *settings, **run)


def cartesian(points, chart):
    """Positions and velocities."""
    a, b, c = (points[name] for name in "xyz")
    u, v, w = (points[name] for name in ("vx", "vy", "vz"))
    if chart == "spherical":
        a, b, u, v = (a * np.sin(b), a * np.cos(b), u * np.sin(b) + a * v * np.cos(b),
                      u * np.cos(b) - a * v * np.sin(b))
    if chart:
        turn = np.exp(1j * c)
        place, velocity = a * turn, (u + 1j * a * w) * turn
        a, b, c, u, v, w = place.real, place.imag, b, velocity.real, velocity.imag, v
    return np.array([a, b, c]), np.array([u, v, w])


MESHES = {"": box(3, 3, -1, 1), "cylindrical": box(3, 2, "0.1, -1, 0", "1, 1, 6"),
          "spherical": box(3, 2, "0.1, 0.2, -4", "1.5, 3, 2")}


@pytest.mark.parametrize("chart", MESHES)
@pytest.mark.parametrize("column, coordinates, weights", [
    ("z", "automatic", (0, 0, 1)), ("r", "cylindrical", (1, 1, 0)), ("r", "automatic", (1, 1, 1))])
def test_a_profile_on_a_mesh_of_any_chart(wform, chart, column, coordinates, weights):
    """The gas expands uniformly, and about a radius it also turns rigidly."""
    spin = 0.2 if column == "r" else 0
    table = f"{column},rho,v,p,omega\n" if spin else f"{column},rho,v,p,other\n"
    table += rows("{},{},{},1,{}", [(s, 3 + s, 0.3 * s, spin) for s in (0 if spin else -2, 2)])
    points = load(wform, table, MESHES[chart], {"Spacetime/Model": f"minkowski {chart}"},
                  options={"Coordinates": coordinates}).points
    x, velocity = cartesian(points, chart)
    outward = np.array(weights)[:, None] * x
    distance = np.linalg.norm(outward, axis=0) if spin else x[2]
    assert points["rho"] == pytest.approx(3 + distance, rel=1e-12)
    assert velocity == pytest.approx(0.3 * outward + spin * np.array([-x[1], x[0], 0 * x[2]]),
                                     abs=1e-12)


def test_a_star_fills_its_centre_and_ends_in_thin_gas(wform):
    r = np.linspace(0.02, 1, 50)
    table = "radius density pressure\n" + rows("{} {} {}", zip(r, 1 - r * r, (1 - r * r) ** 2))
    thin = {"Outside": "thin gas", "Thin gas density": "1e-8 / x", "Thin gas pressure": 1e-12}
    points = load(wform, table, box(1, 75, 0, 1.5), {"Spacetime/Model": "minkowski spherical",
                                                     "Boundary/By id": "0: axis"},
                  options=thin).points
    x = points["x"]
    assert points["rho"][x < 1] == pytest.approx(1 - x[x < 1] ** 2, abs=5e-4)
    assert points["rho"][x > 1] == pytest.approx(1e-8 / x[x > 1], rel=1e-12)


def test_a_jump_stays_sharp_and_runs_as_the_tube(wform):
    table = "x,rho,p\n0,1,1\n0.5,1,1\n0.5,0.125,0.1\n1,0.125,0.1\n"
    for scheme in ({}, DIFFERENCES):
        ours = load(wform, table, box(1, 32), until(0.2), PRESCRIBED, scheme, ranks=2,
                    options={"Outside": "nearest"})
        tube = wform.defaults(box(1, 32), until(0.2), PRESCRIBED, scheme)
        assert (ours.points == tube.points).all()


def test_fast_gas_stays_slower_than_light_between_rows(wform):
    # The plain mean of these v^r would be faster than light.
    r = np.array([2.5, 10])
    table = "r rho v p\n" + rows("{} 1 {} 1", zip(r, -0.9999 * np.sqrt(1 - 2 / r)))
    points = load(wform, table, box(1, 8, 2.5, 10), {"Spacetime/Model": "schwarzschild"}).points
    assert points["vx"] / np.sqrt(1 - 2 / points["x"]) == pytest.approx(-0.9999, rel=1e-12)


def test_a_grid_in_any_order(wform):
    nodes = [(x, y, 2 + x * y, 0.1 * x) for y in (2, -2, 0.5) for x in (-2, 0, 1, 2)]
    points = load(wform, "x,y,rho,vy,p\n" + rows("{},{},{},{},1", np.array(nodes) + [0, 0, 3, 0]),
                  shell(2, 1)).points
    assert points["rho"] == pytest.approx(5 + points["x"] * points["y"], rel=1e-12)
    assert points["vy"] == pytest.approx(0.1 * points["x"], abs=1e-13)


def test_the_log_says_how_the_table_was_read(wform):
    log = load(wform, "R,logRho,speed,P\n0,0,0.5,1\n1,0,0.5,1\n").stdout
    assert "spherical coordinates, with r = 'R', rho = 10^'logRho', p = 'P', and no velocity" in log


def test_a_profile_that_covers_only_one_rank_is_refused(wform):
    message, = load(wform, "x,rho,p\n0,1,1\n0.9,1,1\n", status=2, ranks=2).messages
    assert "does not cover the mesh" in message and "x from 0 to 0.9" in message


def test_a_table_past_the_limit_is_refused(wform):
    with open(wform.folder / "huge.csv", "w") as file:
        file.write("x,rho,p\n0,1,1\n1,1,1\n")
        file.truncate((256 << 20) + 1)
    message, = load(wform, "", options={"Name": wform.folder / "huge.csv"}, status=2).messages
    assert "the limit for a table is 256 MiB" in message
