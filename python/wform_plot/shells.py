"""The fluxes through spheres and the averages over them, against time or against radius."""

import numpy as np
from matplotlib.figure import Figure  # type: ignore

from wform import Error, Run, Table
from wform.base import Array

from . import panels
from .histories import label_of, overlaid
from .options import Options
from .panels import Curve, Panel
from .runs import equation, title, unit_of

FLUXES = ("mass_flux", "energy_flux", "angular_momentum_flux", "magnetic_flux")
PROFILES = ("mass_flux", "mean_density", "mean_pressure")


def nearest(values: Array, wanted: list[float]) -> list[int]:
    return list(dict.fromkeys(int(np.abs(values - value).argmin()) for value in wanted))


def against_time(table: Table, key: str, options: Options) -> list[Curve]:
    time, radii, values = table["time"][:, 0], table["radius"][0], table[key]
    return [Curve(equation("r", radii[k], table, "radius"), time, values[:, k])
            for k in nearest(radii, options.radius or list(radii))]


def time_average(time: Array, values: Array, start: float, end: float) -> float:
    """The mean of the line through the rows, or NaN if they do not span the times."""
    known = ~np.isnan(values)
    time, values = time[known], values[known]
    if not len(time) or time[0] > start or time[-1] < end:
        return np.nan
    nodes = np.concatenate([[start], time[(time > start) & (time < end)], [end]])
    line = np.interp(nodes, time, values)
    return float((line[1:] + line[:-1]) @ np.diff(nodes) / (2 * (end - start)))


def against_radius(table: Table, key: str, options: Options) -> list[Curve]:
    time, radii, values = table["time"][:, 0], table["radius"][0], table[key]
    if not options.during:
        return [Curve(equation("t", time[k], table, "time"), radii, values[k])
                for k in nearest(time, options.time or [time[-1]])]
    start, end = max(options.during[0], time[0]), min(options.during[1], time[-1])
    if start >= end:
        raise Error(f"--during holds no part of shells.csv, which goes from t = {time[0]:g} to "
                    f"{time[-1]:g}")
    return [Curve(equation(f"mean from t = {start:.6g} to t", end, table, "time"), radii,
                  np.array([time_average(time, column, start, end) for column in values.T]))]


def draw(figure: Figure, runs: list[Run], options: Options) -> str:
    curves, defaults, axis = ((against_time, FLUXES, "time") if options.kind == "shells"
                              else (against_radius, PROFILES, "radius"))
    keys = options.field or [key for key in defaults if key in runs[0].shells] or [defaults[0]]
    joined = overlaid(runs, [[Panel(key, label_of(key, run.shells), unit_of(run.shells, key),
                                    curves(run.shells, key, options)) for key in keys]
                             for run in runs])
    panels.draw(figure, joined, runs[0].shells, axis, options)
    return title(runs, *panels.only_label(joined))
