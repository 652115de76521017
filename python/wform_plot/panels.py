"""Panels of curves above one another, with one horizontal axis."""

import dataclasses
from typing import Any

import matplotlib  # type: ignore
import numpy as np
from matplotlib.axes import Axes  # type: ignore
from matplotlib.figure import Figure  # type: ignore

from wform import Error, Table
from wform.base import Array

from . import references
from .options import Options
from .runs import labelled

# Matplotlib's own colours repeat after this many, and a longer legend would hide the curves.
MOST_COLOURS = 10


@dataclasses.dataclass
class Curve:
    label: str
    x: Array
    y: Array


@dataclasses.dataclass
class Panel:
    """`key` is the column or formula, by which a reference curve finds the panel."""

    key: str
    label: str
    unit: str
    curves: list[Curve]


def stacked_axes(figure: Figure, count: int, options: Options) -> list[Axes]:
    if options.window and len(options.window) != 2:
        raise Error("here --window needs LEFT RIGHT")
    if options.range and options.range[0] <= 0 and options.scale == "log":
        raise Error("a logarithmic scale needs a positive --range")
    if options.window and options.window[0] <= 0 and options.log_radius:
        raise Error("a logarithmic radius needs a positive --window")
    figure.set_size_inches(options.width, options.width * (0.48 + 0.17 * count))
    return list(figure.subplots(count, sharex=True, squeeze=False).flat)


def colour(index: int, count: int) -> Any:
    if count <= MOST_COLOURS:
        return f"C{index}"
    return matplotlib.colormaps["viridis"](0.9 * index / (count - 1))


def legend_label(label: str, index: int, count: int) -> str:
    """Of very many curves, the legend names a few, with the first and the last."""
    named = np.linspace(0, count - 1, count if count <= MOST_COLOURS else 6).round()
    return label if index in named else ""


def draw_panel(axes: Axes, panel: Panel, left: float, right: float, options: Options) -> None:
    shown, count = [], len(panel.curves)
    for index, curve in enumerate(panel.curves):
        seen = (curve.x >= left) & (curve.x <= right)
        shown.append(curve.y[seen])
        axes.plot(curve.x[seen], curve.y[seen], label=legend_label(curve.label, index, count),
                  color=colour(index, count), linewidth=1.2, marker="." if seen.sum() < 30 else "")
    values = np.concatenate(shown)
    if not len(values):
        raise Error("the window holds no row of the table")
    values = values[np.isfinite(values)]
    if len(values) and values.max() > 0 and options.allows_log:
        if options.scale == "log" or values.max() / 100 > values.min() > 0:
            axes.set_yscale("log", nonpositive="mask")
    if options.range:
        axes.set_ylim(options.range)
    axes.set_ylabel(panel.label + (f"\n[{panel.unit}]" if panel.unit else ""))
    axes.margins(x=0)


def draw(figure: Figure, panels: list[Panel], table: Table, column: str, options: Options) -> None:
    """The horizontal axis is the column `time` or `radius` of the table."""
    stack = stacked_axes(figure, len(panels), options)
    left, right = options.window or (-np.inf, np.inf)
    if options.log_radius:
        stack[0].set_xscale("log")
    explained: list[str] = []
    for axes, panel in zip(stack, panels):
        draw_panel(axes, panel, left, right, options)
        labels = [curve.label for curve in panel.curves]
        if len(labels) > 1 and labels != explained:
            axes.legend(ncol=3 if max(map(len, labels)) < 20 else 1, fontsize="small")
            explained = labels
    symbol = {"time": "t", "radius": "r"}[column]
    stack[-1].set_xlabel(labelled(f"${symbol}$", table, column))
    references.draw(stack, [panel.key for panel in panels], (column, symbol), options)


def only_label(panels: list[Panel]) -> list[str]:
    """A lone curve has no legend, so the title gives its label."""
    curves = panels[0].curves
    return [curves[0].label] if len(curves) == 1 else []
