"""Chooses the figure, and saves it."""

import dataclasses
import io
import sys
from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure  # type: ignore

from wform import Error, Run

from . import histories, labels, maps, moments, movies, probes, profiles, shells, spectra, studies
from .kinds import chosen_kind
from .options import MOVIES, PICTURES, Options, parse
from .runs import literal
from .scales import common_scales

# Each draws into a figure, and returns its title. These take the runs, and those below snapshots.
TABLE_FIGURES = {"history": histories.draw, "spectrum": spectra.draw, "study": studies.draw,
                 "probes": probes.draw, "shells": shells.draw, "shell-profile": shells.draw}
SNAPSHOT_FIGURES: dict[str, Any] = {"profile": profiles, "map": maps, "slice": maps}


def new_figure(options: Options) -> Figure:
    return Figure(dpi=options.dpi, layout="constrained")


def finish(figure: Figure, title: str, options: Options) -> None:
    title = title if options.title is None else literal(options.title)
    # Maps of several snapshots have a caption each.
    if figure.axes[0].get_title():
        figure.suptitle(title, fontsize="medium")
    else:
        figure.axes[0].set_title(title, fontsize="medium")
    labels.fit(figure)
    figure.align_ylabels()


def open_runs(options: Options) -> tuple[list[Run], Options]:
    """The runs, and the options with the kind filled in."""
    runs = [Run(directory, options.units) for directory in options.directories]
    return runs, dataclasses.replace(options, kind=chosen_kind(runs, options))


def make_figure(options: Options) -> tuple[str, Figure]:
    """The kind, and the figure."""
    runs, options = open_runs(options)
    kind, figure = str(options.kind), new_figure(options)
    if kind in TABLE_FIGURES:
        title = TABLE_FIGURES[kind](figure, runs, options)
    else:
        title = SNAPSHOT_FIGURES[kind].draw(figure, moments.of_figure(runs, options), options)
    finish(figure, title, options)
    return kind, figure


def make_frames(options: Options) -> Iterator[Figure]:
    """The figures of a movie, which share their scales."""
    runs, options = open_runs(options)
    module = SNAPSHOT_FIGURES[str(options.kind)]
    frames = moments.of_movie(runs, options)
    scales = common_scales([moment for frame in frames for moment in frame],
                           options.field or module.DEFAULT_FIELDS, module.shown_values,
                           module.LOG_RATIO, options)
    for frame in frames:
        figure = new_figure(options)
        finish(figure, module.draw(figure, frame, options, scales), options)
        yield figure


def main(arguments: list[str] | None = None) -> int:
    options = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        if options.output and options.output.suffix.lower() not in PICTURES + MOVIES:
            raise Error(f"'{options.output}' must end in one of {', '.join(PICTURES + MOVIES)}")
        # An old file stays until the new one is drawn.
        if options.output and options.is_movie:
            file = options.output
            movies.require_encoder(file)
            if not file.parent.is_dir():
                raise Error(f"'{file.parent}' is not a directory")
            contents = movies.encode(make_frames(options), file, options.fps or 10)
        else:
            kind, figure = make_figure(options)
            file = options.output or options.directories[0] / f"{kind}.png"
            picture = io.BytesIO()
            figure.savefig(picture, format=file.suffix[1:].lower(), bbox_inches="tight")
            contents = picture.getvalue()
        file.write_bytes(contents)
    except (Error, OSError) as error:
        print(f"wform-plot: {error}", file=sys.stderr)
        return 2
    print(file)
    return 0
