"""Curves from the user's own files, drawn over those of a run."""

import pathlib
import re

import numpy as np
from matplotlib.axes import Axes  # type: ignore

from wform import Error
from wform.base import Array
from wform.text_files import read_text

from .options import Options
from .runs import literal

# What the tables of points call these fields of a snapshot.
SHORT_NAMES = {"density": "rho", "pressure": "p"}

DASHES = ("--", ":", "-.")


def in_short_names(formula: str) -> str:
    return re.sub(r"\w+", lambda name: SHORT_NAMES.get(name[0], name[0]), formula)


def is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def words_of(line: str) -> list[str]:
    """Without the units in square brackets, and the empty cells that a spreadsheet appends."""
    line = re.sub(r"\[.*?\]", "", line).lstrip("# \t").rstrip(",; \t")
    separator = next((mark for mark in ";," if mark in line), None)
    return [word.strip(' \t"') for word in line.split(separator)]


def read_reference(file: pathlib.Path) -> tuple[list[str], Array]:
    """The names of the columns, if it has any, and the rows.

    The names stand in the last line with letters before the numbers, which may be a comment.
    """
    heading: list[str] = []
    rows: list[list[str]] = []
    for number, line in enumerate(read_text(file).lstrip("\ufeff").splitlines(), 1):
        words, is_comment = words_of(line), line.lstrip().startswith("#")
        if not any(map(str.isalnum, "".join(words))) or (is_comment and rows):
            continue
        if not rows and (is_comment or not is_number(words[0])):
            heading = words
        elif all(map(is_number, words)) and len(words) == len(rows[0] if rows else words):
            rows.append(words)
        else:
            raise Error(f"line {number} of '{file}' is not a row of "
                        + (f"{len(rows[0])} numbers" if rows else "numbers"))
    if not rows or len(rows[0]) < 2:
        raise Error(f"'{file}' needs at least two columns of numbers")
    return heading if len(heading) == len(rows[0]) else [], np.array(rows, dtype=float)


def draw(panels: list[Axes], keys: list[str], horizontal: tuple[str, str],
         options: Options) -> None:
    """A named column goes to the panel of that field. Without names, they go in order.

    The horizontal coordinate is the column with one of those names, or else the first.
    """
    for index, file in enumerate(options.reference):
        heading, table = read_reference(file)
        names = [in_short_names(name) for name in heading]
        along = next((names.index(name) for name in horizontal if name in names), 0)
        order = [along, *(k for k in range(table.shape[1]) if k != along)]
        table = table[np.argsort(table[:, along], kind="stable")][:, order]
        names = names and [names[k] for k in order]
        columns = {panel: names.index(key, 1) for panel, key in enumerate(map(in_short_names, keys))
                   if key in names[1:]}
        if not columns and heading and not (len(heading) == 2 and len(keys) == 1):
            raise Error(f"'{file}' has the columns {', '.join(heading)}, but the figure shows "
                        f"{', '.join(keys)}")
        columns = columns or dict(enumerate(range(1, min(table.shape[1], len(keys) + 1))))

        for panel, column in columns.items():
            axes = panels[panel]
            left, right = axes.get_xlim()
            if table[0, 0] > right or table[-1, 0] < left:
                raise Error(f"'{file}' goes from {table[0, 0]:g} to {table[-1, 0]:g}, outside the "
                            f"figure's {left:g} to {right:g}; it must be in the figure's units")
            first, last = np.searchsorted(table[:, 0], [left, right])
            seen = table[max(first - 1, 0):last + 1]
            axes.plot(seen[:, 0], seen[:, column], color="k", linewidth=1, zorder=4, scalex=False,
                      linestyle=DASHES[index % len(DASHES)], label=literal(file.name),
                      gid="reference")
            axes.legend(fontsize="small")
