"""Chooses the figure, and saves it."""

import io
import sys

from matplotlib.figure import Figure  # type: ignore

from . import curves, maps, profiles, spectra
from .options import Options, parse
from .run import PlotError, Run

KIND_BY_DIMENSION = {1: "profile", 2: "map", 3: "slice"}

# Each draws into a figure, and returns its title.
DRAW = {"profile": profiles.draw, "map": maps.draw, "slice": maps.draw,
        "history": curves.draw_history, "spectrum": spectra.draw, "study": curves.draw_study}
TABLE_KINDS = ("history", "spectrum", "study")


def chosen_kind(run: Run, options: Options) -> str:
    kind = options.kind
    if options.khz or options.during or options.peaks is not None:
        if kind not in (None, "spectrum"):
            raise PlotError(f"--khz, --during and --peaks are for a spectrum, not for a {kind}")
        kind = "spectrum"
    elif kind is None and run.is_study():
        kind = "study"
    elif kind is None and not run.snapshots():
        kind = "history"
    elif kind not in TABLE_KINDS:
        run.snapshot(options.snapshot, options.time)
        dimension = run.layout().dimension
        if kind not in (None, KIND_BY_DIMENSION[dimension]):
            raise PlotError(f"a run in {dimension}D has a {KIND_BY_DIMENSION[dimension]}, "
                            f"not a {kind}")
        kind = KIND_BY_DIMENSION[dimension]

    if options.slice and kind != "slice":
        raise PlotError(f"--slice is for the snapshots of a run in 3D, not for a {kind}")
    if kind in TABLE_KINDS and (options.snapshot != -1 or options.time is not None):
        raise PlotError(f"a {kind} shows no snapshot")
    if kind == "study" and options.field:
        raise PlotError("a study shows no field; name the folder of one of its runs")
    return str(kind)


def make_figure(options: Options) -> tuple[str, Figure]:
    """The kind, and the figure."""
    run = Run(options.directory)
    kind = chosen_kind(run, options)
    figure = Figure(dpi=options.dpi, layout="constrained")
    title = DRAW[kind](figure, run, options)
    if options.title is not None:
        title = options.title.replace("$", r"\$")
    figure.axes[0].set_title(title, fontsize="medium")
    figure.align_ylabels()
    return kind, figure


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    try:
        if options.output and options.output.suffix.lower() not in (".png", ".pdf", ".svg"):
            raise PlotError(f"'{options.output}' must end in .png, .pdf or .svg")
        kind, figure = make_figure(options)
        file = options.output or options.directory / f"{kind}.png"
        # An old picture stays until the new one is drawn.
        picture = io.BytesIO()
        figure.savefig(picture, format=file.suffix[1:].lower(), bbox_inches="tight")
        file.write_bytes(picture.getvalue())
    except (PlotError, OSError) as error:
        print(f"wform-plot: {error}", file=sys.stderr)
        return 2
    print(file)
    return 0
