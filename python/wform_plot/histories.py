"""The columns of the history against time."""

import numpy as np
from matplotlib.figure import Figure  # type: ignore

from wform import Run, Table
from wform.base import Array

from . import panels
from .balances import balances
from .options import Options
from .panels import Curve, Panel
from .runs import literal, name_of, title, unit_of


def column(history: Table, key: str) -> Array:
    # No step ends at the first row.
    return np.where(history["step"] > 0, history["dt"], np.nan) if key == "dt" else history[key]


def label_of(key: str, table: Table) -> str:
    return literal(key.replace("_", " ") if key in table else key)


def panels_of(run: Run, keys: list[str]) -> list[Panel]:
    history = run.history

    def panel(label: str, keys: dict[str, str]) -> Panel:
        """`keys` are the columns by the labels of their curves."""
        first = next(iter(keys.values()))
        return Panel(first, label, unit_of(history, first),
                     [Curve(name, history["time"], column(history, key))
                      for name, key in keys.items()])

    if keys:
        return [panel(label_of(key, history), {"": key}) for key in keys]

    # The balances are ratios, whose parts must be in one system of units.
    code = history if run.units == "code" else Run(run.directory).history
    result = [Panel(f"{name} balance", f"{name} balance", "", [Curve("", history["time"], errors)])
              for name, errors in balances(code).items()]
    if run.units == "code":
        result += [panel("minimum", {"density": "min_density", "pressure": "min_pressure"})]
    else:
        result += [panel(f"minimum {name}", {"": f"min_{name}"})
                   for name in ("density", "pressure")]
    result += [panel("Lorentz factor", {"": "max_lorentz_factor"}), panel("time step", {"": "dt"}),
               panel("cells", {"all": "cells", "troubled": "troubled_cells",
                               "limited": "limited_cells"})]
    if "accretion_rate" in history:
        result += [panel("accretion rate", {"": "accretion_rate"})]
    return result


def overlaid(runs: list[Run], of_each: list[list[Panel]]) -> list[Panel]:
    """Joins the panels that the runs share, and names the runs in their legends."""
    joined: dict[str, Panel] = {}
    for run, own in zip(runs, of_each):
        for panel in own:
            curves = joined.setdefault(
                panel.key, Panel(panel.key, panel.label, panel.unit, [])).curves
            for curve in panel.curves:
                parts = [name_of(run, runs) if len(runs) > 1 else "", curve.label]
                curves.append(Curve(", ".join(filter(None, parts)), curve.x, curve.y))
    return list(joined.values())


def draw(figure: Figure, runs: list[Run], options: Options) -> str:
    panels.draw(figure, overlaid(runs, [panels_of(run, options.field) for run in runs]),
                runs[0].history, "time", options)
    return title(runs)
