"""The command line."""

import argparse
import dataclasses
import math
import pathlib
import re

from wform.units import SYSTEMS

KINDS = ("profile", "map", "slice", "history", "probes", "shells", "shell-profile", "spectrum",
         "study")
PICTURES = (".png", ".pdf", ".svg")
MOVIES = (".gif", ".mp4")


@dataclasses.dataclass
class Options:
    directories: list[pathlib.Path]
    kind: str | None
    field: list[str]
    units: str
    snapshot: list[int]
    all_snapshots: bool
    time: list[float]
    probe: list[int]
    radius: list[float]
    slice: tuple[str, float] | None
    scale: str | None
    range: list[float] | None
    window: list[float] | None
    log_radius: bool
    reference: list[pathlib.Path]
    khz: bool
    during: list[float] | None
    peaks: int | None
    mesh: bool | None
    field_lines: bool
    title: str | None
    width: float
    dpi: float
    fps: float | None
    output: pathlib.Path | None

    @property
    def is_movie(self) -> bool:
        return self.output is not None and self.output.suffix.lower() in MOVIES

    @property
    def allows_log(self) -> bool:
        """Whether curves may have a logarithmic scale, which could not reach down to 0."""
        return self.scale != "linear" and not (self.range and self.range[0] <= 0)


def number(text: str) -> float:
    """A finite number, or one such as 1/3, pi or 3*pi/4."""
    numerator, slash, denominator = text.replace(" ", "").partition("/")
    factor = re.fullmatch(r"(.*?)\*?pi", numerator)
    if factor:
        numerator = factor[1] + "1" if factor[1] in ("", "-") else factor[1]
    divisor = float(denominator) if slash else 1
    value = float(numerator) * (math.pi if factor else 1) / (divisor or math.nan)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise ValueError(text)
    return value


def numbers(text: str) -> list[float]:
    return [number(part) for part in text.split(",")]


def integers(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def snapshots(text: str) -> list[int] | str:
    return text if text == "all" else integers(text)


def formulas(text: str) -> list[str]:
    """Splits at the commas that stand outside all parentheses."""
    parts = [""]
    for letter in text:
        if letter == "," and parts[-1].count("(") == parts[-1].count(")"):
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts]


def plane(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), number(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not like z=0.5 or theta=pi/2") from None


def parse(arguments: list[str]) -> Options:
    parser = argparse.ArgumentParser(
        prog="wform-plot", description="Draws a figure or a movie from the output of wform.")
    # argparse would take -1e-3 and -pi for options.
    setattr(parser, "_negative_number_matcher", re.compile(r"-(\.?\d|pi)"))
    add = parser.add_argument
    add("directories", type=pathlib.Path, nargs="+", metavar="DIRECTORY",
        help="of a run or a study; several runs are drawn together")
    add("--kind", choices=KINDS,
        help="by default a study's convergence; or the profile, map or slice of a run in 1D, 2D or "
        "3D; or the history of one without snapshots")
    add("--field", type=formulas, default=[], metavar="NAME[,NAME]",
        help="fields such as density, pressure, vx, lorentz_factor, temperature, plasma_beta or a "
        "tracer; or columns of a table; or formulas of these")
    add("--units", choices=SYSTEMS, default="code",
        help="of the figure and of all other options; astro is cgs but for km, ms, solar masses "
        "and speeds in units of c")
    when = parser.add_mutually_exclusive_group().add_argument
    when("--snapshot", type=snapshots, default=[], metavar="N[,N]",
         help="0 is the first, and -1 the last; or all")
    when("--time", type=numbers, default=[], metavar="T[,T]",
         help="the snapshots, or rows of shells.csv, nearest to these times")
    add("--probe", type=integers, default=[], metavar="N[,N]", help="from 0; all by default")
    add("--radius", type=numbers, default=[], metavar="R[,R]",
        help="the shells nearest to these radii; all by default")
    add("--slice", type=plane, metavar="NAME=VALUE", help="in 3D, such as z=0.5 or theta=pi/2")
    add("--scale", choices=["linear", "log"], help="by default log for a wide range")
    add("--range", type=number, nargs=2, metavar=("LOW", "HIGH"), help="of the field")
    add("--window", type=number, nargs="+", metavar="EDGE",
        help="the part to show: LEFT RIGHT, and for a map or slice BOTTOM TOP")
    add("--log-radius", action="store_true", help="draws the radius on a logarithmic scale")
    add("--reference", type=pathlib.Path, action="append", default=[], metavar="FILE",
        help="a table of curves to draw over the run's; it may be given several times")
    add("--khz", action="store_true", help="a spectrum in kHz")
    add("--during", type=number, nargs=2, metavar=("START", "END"),
        help="the times of a spectrum, of a movie, or of the mean of a shell profile")
    add("--peaks", type=int, metavar="N", help="the most that a spectrum lists; 8 by default")
    add("--mesh", action=argparse.BooleanOptionalAction,
        help="by default it is drawn unless it would hide the field")
    add("--field-lines", action=argparse.BooleanOptionalAction, default=True,
        help="the lines of a magnetic field, on a map or a slice")
    add("--title", help="in place of the run's name and time")
    add("--width", type=positive, default=7, metavar="INCHES", help="7 by default")
    add("--dpi", type=positive, default=150, help="150 by default")
    add("--fps", type=positive, help="the frames in a second of a movie; 10 by default")
    add("-o", "--output", type=pathlib.Path, metavar="FILE",
        help="a .png, .pdf or .svg, or for a movie a .gif or .mp4; by default DIRECTORY/KIND.png")

    given = vars(parser.parse_args(arguments))
    is_all = given["snapshot"] == "all"
    options = Options(**{**given, "all_snapshots": is_all, **({"snapshot": []} if is_all else {})})
    for name in ("range", "window", "during"):
        edges = getattr(options, name) or []
        if len(edges) % 2 or any(low >= high for low, high in zip(edges[::2], edges[1::2])):
            parser.error(f"--{name} needs pairs of numbers, each in rising order")
    if not 0 <= (options.peaks or 0) <= 50:
        parser.error("--peaks must be from 0 to 50")
    if not 0.01 <= (options.fps or 1) <= 50:
        parser.error("--fps must be from 0.01 to 50")
    if not 50 <= options.width * options.dpi <= 10_000:
        parser.error("--width times --dpi must be from 50 to 10000 pixels")
    return options
