"""The fields of 1D runs, with the density over the exact one."""

import numpy as np
from matplotlib.axes import Axes  # type: ignore
from matplotlib.figure import Figure  # type: ignore
from matplotlib.lines import TICKUP, Line2D  # type: ignore

from wform import Error, Snapshot
from wform.base import Array

from . import charts, references
from .fields import Scale, scale_of, style_of, values_of
from .moments import Moment, captions, time_of
from .options import Options
from .panels import MOST_COLOURS, colour, legend_label, stacked_axes
from .runs import labelled

MOST_CELLS_WITH_MESH = 100

DEFAULT_FIELDS = ["density", "vx", "pressure"]

# A field that spans more than this is drawn on a logarithmic scale.
LOG_RATIO = 1000


def in_order(snapshot: Snapshot, key: str) -> Array:
    """[cell, point, (x, value)], with the cells and the points of each from left to right."""
    cells = snapshot.cells
    lattice = np.stack([cells[snapshot.coordinates[0]], values_of(key, cells)], axis=-1)
    lattice = lattice[np.argsort(lattice[..., 0].mean(axis=1), kind="stable")]
    return np.where((lattice[:, :1, :1] <= lattice[:, -1:, :1]), lattice, lattice[:, ::-1])


def within(x: Array, options: Options) -> Array:
    """The points in the window and their neighbours, so that the scale suits what is seen."""
    first, last = np.searchsorted(x, options.window or (-np.inf, np.inf))
    seen = np.arange(max(first - 1, 0), min(last + 1, len(x)))
    return seen[x[seen] > 0] if options.log_radius else seen


def curve(snapshot: Snapshot, key: str, options: Options) -> Array:
    """The coordinate and the field, where they are seen."""
    points = in_order(snapshot, key).reshape(-1, 2)
    if options.log_radius and points[-1, 0] <= 0:
        raise Error("a logarithmic radius needs a mesh with positive coordinates")
    if options.window and (options.window[0] >= points[-1, 0] or options.window[1] <= points[0, 0]):
        raise Error("the window holds no part of the mesh")
    return np.asarray(points[within(points[:, 0], options)].T)


def shown_values(snapshot: Snapshot, key: str, options: Options) -> Array:
    return np.asarray(curve(snapshot, key, options)[1])


def draw_exact(axes: Axes, moments: list[Moment], snapshots: list[Snapshot], computed: Array,
               options: Options) -> None:
    lowest, highest, label = computed.min(), computed.max(), "exact"
    for moment, snapshot in zip(moments, snapshots):
        name = f"fields/{snapshot.file.stem.replace('fields', 'exact')}.csv"
        if not (moment.run.directory / name).exists():
            continue
        exact = moment.run.table(name)
        seen = within(exact["x"], options)
        # A true vacuum does not count for a logarithmic scale.
        if axes.get_yscale() == "log":
            highest = max(highest, np.nanmax(exact["rho"][seen]))
            axes.set_ylim(lowest / 2, 2 * highest)
        axes.plot(exact["x"][seen], exact["rho"][seen], color="0.7", linewidth=3, label=label)
        axes.legend()
        label = ""


def draw_mesh(axes: Axes, snapshot: Snapshot, options: Options) -> None:
    x = in_order(snapshot, snapshot.coordinates[0])[..., 0]
    edges = np.append(x[:, 0], x[-1, -1])
    left, right = axes.get_xlim()
    edges = edges[(edges >= left) & (edges <= right)]
    if options.mesh or len(edges) <= MOST_CELLS_WITH_MESH + 1:
        # As an artist, rather than as data, the marks do not stretch the scale.
        axes.add_artist(Line2D(edges, 0 * edges, linestyle="", marker=TICKUP, color="0.4",
                               markersize=4, markeredgewidth=0.5, gid="mesh",
                               transform=axes.get_xaxis_transform()))


def with_margins(limits: tuple[float, float], log: bool) -> Array:
    low, high = np.log10(limits).tolist() if log else limits
    margin = 0.05 * (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1)
    ends = np.array([low - margin, high + margin])
    return np.asarray(10 ** ends) if log else ends


def draw(figure: Figure, moments: list[Moment], options: Options,
         scales: dict[str, Scale] | None = None) -> str:
    keys = options.field or DEFAULT_FIELDS
    snapshots = [moment.read() for moment in moments]
    first, count = snapshots[0], len(snapshots)
    title, labels = captions(moments, [time_of(snapshot) for snapshot in snapshots])
    stack = stacked_axes(figure, len(keys), options)
    if options.log_radius:
        stack[0].set_xscale("log")

    for axes, key in zip(stack, keys):
        curves = [curve(snapshot, key, options) for snapshot in snapshots]
        for index, ((x, values), label) in enumerate(zip(curves, labels)):
            axes.plot(x, values, linewidth=1.2, zorder=3, color=colour(index, count),
                      label=legend_label(label or "computed", index, count))
        x, values = np.concatenate(curves, axis=1)
        style = style_of(key, first)
        scale = scales[key] if scales else scale_of(key, style, values, options, LOG_RATIO)
        if scale.log and options.allows_log:
            axes.set_yscale("log", nonpositive="clip")
        axes.set(xlim=options.window or (x.min(), x.max()), ylabel=style.label)

        if key == "density" and count <= MOST_COLOURS:
            draw_exact(axes, moments, snapshots, values, options)
        if options.mesh or (options.mesh is None and count == 1):
            draw_mesh(axes, first, options)
        if options.range:
            axes.set_ylim(options.range)
        elif scale.limits:
            axes.set_ylim(with_margins(scale.limits, scale.log))

    if count > 1:
        stack[0].legend(fontsize="small")
    name = first.coordinates[0]
    stack[-1].set_xlabel(labelled(charts.symbol(name), first, name))
    references.draw(stack, keys, (name, "x"), options)
    return title
