"""What a figure says about the runs that it shows."""

import pathlib

from wform import Run, Table

# The units of the package, as Matplotlib writes them.
SYMBOLS = {"^2": "$^2$", "^3": "$^3$", "Msun": r"$M_\odot$"}


def is_study(directory: pathlib.Path) -> bool:
    """If a study and a single run have both used the directory, the later one counts."""
    study, history = directory / "study.csv", directory / "history.csv"
    return study.exists() and (
        not history.exists() or study.stat().st_mtime >= history.stat().st_mtime)


def literal(text: str) -> str:
    """Matplotlib takes what stands between dollar signs for a formula."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def name_of(run: Run, runs: list[Run]) -> str:
    """As much of the end of its path as tells it from the others."""
    own = run.directory.resolve().parts
    others = {other.directory.resolve().parts for other in runs} - {own}
    count = next(n for n in range(1, len(own) + 1) if all(own[-n:] != path[-n:] for path in others))
    return literal("/".join(own[-count:]))


def title(runs: list[Run], *details: str) -> str:
    """Names the runs, and says so if one has failed."""
    text = ", ".join([*(name_of(run, runs) for run in runs), *details])
    for run in runs:
        if (run.directory / "summary.json").exists() and run.summary["status"] != "finished":
            who = "the run" if len(runs) == 1 else name_of(run, runs)
            text += (f"\n{who} failed at t = {run.summary['time']:.6g}"
                     + ("" if run.units == "code" else " in code units"))
    return text


def unit_of(table: Table, key: str) -> str:
    unit = table.unit(key)
    for plain, symbol in SYMBOLS.items():
        unit = unit.replace(plain, symbol)
    return unit


def labelled(label: str, table: Table, key: str) -> str:
    """A label, with the unit of a column if it has one."""
    return f"{label} [{unit}]" if (unit := unit_of(table, key)) else label


def equation(symbol: str, value: float, table: Table, key: str) -> str:
    """Such as 't = 2.5 ms'."""
    return f"{symbol} = {value:.6g} {unit_of(table, key)}".rstrip()
