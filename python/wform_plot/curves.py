"""The figures of tables: a run's history, and a study's convergence."""

import textwrap

import numpy as np
from matplotlib.axes import Axes  # type: ignore
from matplotlib.figure import Figure  # type: ignore

from .balances import balances
from .options import Options
from .run import Array, PlotError, Run

# The letters that fit beside a panel of the history.
LABEL_WIDTH = 18


def stacked_axes(figure: Figure, count: int, options: Options) -> list[Axes]:
    """Panels above one another, with one horizontal axis."""
    if options.window and len(options.window) != 2:
        raise PlotError("here --window needs LEFT RIGHT")
    if options.range and options.range[0] <= 0 and options.scale == "log":
        raise PlotError("a logarithmic scale needs a positive --range")
    figure.set_size_inches(options.width, options.width * (0.48 + 0.17 * count))
    return list(figure.subplots(count, sharex=True, squeeze=False).flat)


def history_panels(table: dict[str, Array], names: list[str]) -> dict[str, dict[str, Array]]:
    """The curves of each panel, by their labels."""
    for name in names:
        if name not in table:
            raise PlotError(f"the history has no column '{name}'; choose from {', '.join(table)}")
    # No step ends at the first row.
    table = {**table, "dt": np.where(table["step"] > 0, table["dt"], np.nan)}
    if names:
        return {name.replace("_", " "): {name: table[name]} for name in names}

    panels = {
        **{f"{name} balance": {"": errors} for name, errors in balances(table).items()},
        "minimum": {"density": table["min_density"], "pressure": table["min_pressure"]},
        "Lorentz factor": {"": table["max_lorentz_factor"]},
        "time step": {"": table["dt"]},
        "cells": {"all": table["cells"], "troubled": table["troubled_cells"],
                  "limited": table["limited_cells"]}}
    if "accretion_rate" in table:
        panels["accretion rate"] = {"": table["accretion_rate"]}
    return panels


def draw_history(figure: Figure, run: Run, options: Options) -> str:
    table = run.table("history.csv")
    panels = history_panels(table, options.field)
    time = table["time"]
    left, right = options.window or (time[0], time[-1])
    seen = (time >= left) & (time <= right)
    if not seen.any():
        raise PlotError("the window holds no row of the history")

    for axes, (label, curves) in zip(stacked_axes(figure, len(panels), options), panels.items()):
        for name, values in curves.items():
            axes.plot(time[seen], values[seen], label=name, linewidth=1.2,
                      marker="." if seen.sum() < 30 else "")
        values = np.concatenate([values[seen] for values in curves.values()])
        values = values[np.isfinite(values)]
        if len(values) and values.max() > 0 and options.scale != "linear":
            if options.scale == "log" or values.max() / 100 > values.min() > 0:
                axes.set_yscale("log", nonpositive="mask")
        if len(curves) > 1:
            axes.legend(ncol=len(curves), fontsize="small")
        if options.range:
            axes.set_ylim(options.range)
        axes.set_ylabel(textwrap.fill(label, LABEL_WIDTH))
        axes.margins(x=0)
    axes.set_xlabel("$t$")
    return run.title()


def draw_costs(axes: Axes, table: dict[str, Array], measure: str, options: Options) -> None:
    """The error against the time, for a study of adaptivity. Each point shows its levels."""
    for adaptive, label in ((1, "adaptive"), (0, "uniform")):
        rows = (table["adaptive"] == adaptive) & (table[measure] > 0)
        axes.loglog(table["seconds"][rows], table[measure][rows], marker="o", label=label)
        for levels, *place in zip(*(table[name][rows] for name in ("levels", "seconds", measure))):
            axes.annotate(f"{levels:g}", place, xytext=(4, 4), textcoords="offset points")
    axes.set(xlabel="stepping seconds", ylabel=f"$L_1$ {measure} of the density",
             xlim=options.window, ylim=options.range, yscale=options.scale or "log")
    axes.legend()
    axes.grid(color="0.9")


def draw_study(figure: Figure, run: Run, options: Options) -> str:
    table = run.table("study.csv")
    sweep = next(iter(table))
    measure = "error" if "error" in table else "difference"
    known = table[measure] > 0
    if not known.any():
        raise PlotError(f"'{run.directory / 'study.csv'}' has no {measure} above zero to draw")

    axes, = stacked_axes(figure, 1, options)
    if "adaptive" in table:
        draw_costs(axes, table, measure, options)
        return run.title()

    x, y, orders = table[sweep][known], table[measure][known], table["order"][known]
    axes.semilogy(x, y, marker="o")
    for k in np.flatnonzero(np.isfinite(orders[1:])) + 1:
        axes.annotate(f"order {orders[k]:.2f}", ((x[k - 1] + x[k]) / 2, np.sqrt(y[k - 1] * y[k])),
                      xytext=(4, 4), textcoords="offset points")
    axes.set_xticks(x, [f"{value:g}\n{unknowns:,.0f}"
                        for value, unknowns in zip(x, table["unknowns"][known])])
    axes.set(xlabel=f"{sweep}, and unknowns", ylabel=f"$L_1$ {measure} of the density",
             xlim=options.window, ylim=options.range, yscale=options.scale or "log")
    axes.grid(axis="y", color="0.9")
    return run.title()
