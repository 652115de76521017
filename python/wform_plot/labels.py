"""Breaks the labels beside the panels into lines, so that they do not run into one another."""

import re

from matplotlib.figure import Figure  # type: ignore
from matplotlib.text import Text  # type: ignore

# The inches of a figure's height that its title and its horizontal axis take.
MARGINS = 0.8

# A line may end after a blank or an operator, and failing that after an underscore. Mathematics
# between dollar signs, a quotient of units and the sign of an exponent stay whole.
MATHEMATICS = r"(?<!\\)\$[^$]*\$"
WORD = re.compile(rf"(?:{MATHEMATICS}|(?<=\de)[-+]|/(?=(?:cm|km|ms|s|g)\b)|[^-+*/ ])*[-+*/ ]*")
PART = re.compile(rf"(?:{MATHEMATICS}|[^_])*_*")


def wrap(label: Text, inches: float) -> None:
    """For a label that runs upward."""
    def fits(text: str) -> bool:
        label.set_text(text.rstrip())
        return bool(label.get_window_extent().height <= inches * label.figure.dpi)

    lines: list[str] = []
    for paragraph in label.get_text().split("\n"):
        lines.append("")
        for word in [paragraph] if fits(paragraph) else WORD.findall(paragraph):
            for part in [word] if fits(word) else PART.findall(word):
                if part and lines[-1] and not fits(lines[-1] + part):
                    lines.append("")
                lines[-1] += part
    label.set_text("\n".join(line.rstrip() for line in lines))


def fit(figure: Figure) -> None:
    """A colour bar is a child of its panel."""
    for panel in figure.axes:
        inches = (figure.get_figheight() - MARGINS) / panel.get_gridspec().nrows
        for axes in (panel, *panel.child_axes):
            wrap(axes.yaxis.label, 0.95 * inches)
