"""Meshes and stars for the tests of self-gravity."""

import numpy as np

from setups import box
from wform_plot.harmonics import Signal

MASS, CENTRAL_LAPSE, UNSTABLE_MASS = 1.40016, 0.66986, 1.44759
KHZ = 203.025
STAR = "Problem/equilibrium star/"
FROZEN = {"Spacetime/self gravity/Frozen": "true"}


def star(central_density, kick):
    return {STAR + "Central density": central_density, STAR + "Kick": kick}


def chart(coordinates, boundaries):
    return {"Spacetime/self gravity/Coordinates": coordinates, "Boundary/By id": boundaries,
            "Boundary/Default": "prescribed"}


def geometry(name, cells, radius):
    """Each has `cells` from the origin to the radius."""
    return {
        "line": {**box(1, cells, 0, radius), **chart("spherical", "0: axis")},
        "quadrant": {**box(2, cells, 0, radius), **chart("cylindrical", "0: axis, 2: reflecting")},
        "half plane": {**box(2, f"{cells}, {2 * cells}", f"0, -{radius}", radius),
                       **chart("cylindrical", "0: axis")},
        "wedge": {**box(2, f"{cells}, 4", 0, f"{radius}, pi/2"),
                  **chart("spherical", "0: axis, 2: axis, 3: reflecting")},
        "half disc": {**box(2, f"{cells}, 8", 0, f"{radius}, pi"),
                      **chart("spherical", "0: axis, 2: axis, 3: axis")},
        "octant": {**box(3, cells, 0, radius),
                   **chart("cartesian", "0: reflecting, 2: reflecting, 4: reflecting")},
        "half space": {**box(3, f"{2 * cells}, {2 * cells}, {cells}", f"-{radius}, -{radius}, 0",
                             radius), **chart("cartesian", "4: reflecting")}}[name]


def frequencies(result, count):
    """Of the strongest modes of the central lapse, or of the density if that is frozen, in kHz."""
    rows = result.history
    column = "min_lapse" if np.ptp(rows["min_lapse"]) > 0 else "max_density"
    span = rows["time"][-1]
    peaks = Signal(rows["time"], rows[column]).peaks(count, span / KHZ, 9 * span / KHZ)
    return sorted(peak.frequency * KHZ / span for peak in peaks)


def speed_change(start, end, share=0.9):
    """Of the rotation of star_rotating.prm out to a share of its radius, over its largest speed."""
    distance, height = start["x"] * np.sin(start["y"]), start["x"] * np.cos(start["y"])
    inner = np.hypot(distance, height / 0.9) < share * 8.56
    change = distance * np.abs(end["vz"] - start["vz"])
    return change[inner].max() / (distance * start["vz"]).max()
