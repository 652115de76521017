"""The solution at the probes against time."""

import numpy as np
from matplotlib.figure import Figure  # type: ignore

from wform import Error, Run

from . import panels, references
from .histories import label_of, overlaid
from .options import Options
from .panels import Curve, Panel
from .runs import title, unit_of

DEFAULTS = ["density", "vx", "pressure"]


def places(run: Run, options: Options) -> dict[int, str]:
    """The chosen probes, with the last place of each as its label."""
    table = run.probes
    count = table["time"].shape[1]
    coordinates = [table[name] for name in "xyz"[:len(run.coordinates)]]
    result = {}
    for probe in options.probe or range(count):
        if not 0 <= probe < count:
            raise Error(f"there is no probe {probe}; they go from 0 to {count - 1}")
        row = np.flatnonzero(~np.isnan(coordinates[0][:, probe]))[-1]
        result[probe] = ", ".join(
            f"{name} = {values[row, probe]:.4g} {unit_of(table, column)}".rstrip()
            for name, column, values in zip(run.coordinates, "xyz", coordinates))
    return result


def panels_of(run: Run, options: Options) -> list[Panel]:
    table, chosen = run.probes, places(run, options)
    result = []
    for key in options.field or DEFAULTS:
        column = references.in_short_names(key)
        time, values = table["time"], table[column]
        result.append(Panel(key, label_of(key, table), unit_of(table, column),
                            [Curve(label, time[:, probe], values[:, probe])
                             for probe, label in chosen.items()]))
    return result


def draw(figure: Figure, runs: list[Run], options: Options) -> str:
    joined = overlaid(runs, [panels_of(run, options) for run in runs])
    panels.draw(figure, joined, runs[0].probes, "time", options)
    return title(runs, *panels.only_label(joined))
