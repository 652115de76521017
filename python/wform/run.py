"""An output directory."""

import functools
import math
import os
import pathlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import quantities
from .base import Array, Error
from .layout import Layout, Space, read_layout, space_of
from .series import Entry, read_series
from .snapshot import Snapshot
from .table import Table
from .text_files import read_csv, read_json, read_parameters
from .units import SYSTEMS, Quantity, Unit, Units

# What to tell a user whose run lacks a file.
HINTS = {"probes.csv": "a run writes it if Output/Probes lists points",
         "lines.csv": "a run writes it if Output/Lines lists lines",
         "shells.csv": "a run writes it if Output/Shell radii lists radii",
         "solution.csv": "a run writes it if Output/Point table is true",
         "summary.json": "a run writes it at its end"}


def pivoted(columns: dict[str, Array], across: str) -> dict[str, Array]:
    """From a row for each time and place to arrays [time, place], with NaN where one lacks."""
    times, row = np.unique(columns["time"], return_inverse=True)
    places, column = np.unique(columns[across], return_inverse=True)
    result = {name: np.full((len(times), len(places)), np.nan) for name in columns}
    for name, values in columns.items():
        result[name][row, column] = values
    result["time"][:], result[across][:] = times[:, None], places
    return result


class Run:
    """The results in an output directory. Each file is read when it is first needed.

    `units` is 'code', 'cgs', or 'astro', which is cgs but for km, ms, solar masses and speeds in
    units of c. It holds for all arrays, and for the times and points that you pass.
    """

    def __init__(self, directory: str | os.PathLike[str], units: str = "code") -> None:
        self.directory = pathlib.Path(directory)
        self.units = units
        if units not in SYSTEMS:
            raise Error(f"there are no units '{units}'; choose from {', '.join(SYSTEMS)}")
        if not self.directory.is_dir():
            raise Error(f"'{directory}' is not a directory")

    def __repr__(self) -> str:
        return f"wform.Run({str(self.directory)!r}, units={self.units!r})"

    @functools.cached_property
    def parameters(self) -> dict[str, str]:
        """The text of each parameter, by a path such as 'Mesh/box/Cells'."""
        return read_parameters(self._file("parameters.prm"))

    @functools.cached_property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json, which are always in code units."""
        return read_json(self._file("summary.json"))

    @functools.cached_property
    def history(self) -> Table:
        """The columns of history.csv."""
        return self.table("history.csv")

    @functools.cached_property
    def probes(self) -> Table:
        """The columns of probes.csv, each as an array [time, probe]."""
        return self._table("probes.csv", "probe")

    @functools.cached_property
    def shells(self) -> Table:
        """The columns of shells.csv, each as an array [time, radius]."""
        return self._table("shells.csv", "radius")

    def table(self, name: str) -> Table:
        """The columns of any CSV file of the directory, such as 'lines.csv'."""
        return self._table(name, None)

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The names of the coordinates on which the flow depends, such as ('r', 'theta')."""
        space = self._space or self._layout
        return space.coordinates[:space.dimension]

    @property
    def times(self) -> Array:
        """The times of the snapshots."""
        factor = self._units.of(Quantity("time")).factor
        return np.array([entry.time * factor for entry in self._series])

    def snapshot(self, number: int | None = None, *, time: float | None = None) -> Snapshot:
        """The snapshot of a number, which may count from the end, or the one nearest to a time.

        The default is the last.
        """
        return self._open(self._entry(number, time))

    def snapshots(self) -> Iterator[Snapshot]:
        """Reads the snapshots one after another."""
        return map(self._open, self._series)

    @functools.cached_property
    def _series(self) -> list[Entry]:
        return read_series(self.directory)

    @functools.cached_property
    def _layout(self) -> Layout:
        return read_layout(self.directory / "fields" / "layout.json")

    @property
    def _known_parameters(self) -> dict[str, str]:
        return self.parameters if (self.directory / "parameters.prm").exists() else {}

    @functools.cached_property
    def _space(self) -> Space | None:
        if (self.directory / "fields" / "layout.json").exists():
            return self._layout
        return space_of(self._known_parameters)

    @functools.cached_property
    def _units(self) -> Units:
        text = self._known_parameters.get("Units/Mass", "1")
        try:
            mass = float(text)
        except ValueError:
            mass = math.nan
        if not 0 < mass < math.inf:
            raise Error(f"Units/Mass in '{self.directory / 'parameters.prm'}' must be a positive "
                        f"number, but is '{text}'")
        return Units(self.units, mass)

    def _file(self, name: str) -> pathlib.Path:
        if not (self.directory / name).exists():
            runs = sorted(f"'{file.parent}'" for file in self.directory.glob(f"*/{name}"))
            hint = f"try {', '.join(runs[:4])}" if runs else HINTS.get(name)
            raise Error(f"'{self.directory}' has no {name}" + (f"; {hint}" if hint else ""))
        return self.directory / name

    def _table(self, name: str, across: str | None) -> Table:
        columns = read_csv(self._file(name))
        if across:
            if not {"time", across} <= set(columns):
                raise Error(f"'{self.directory / name}' needs the columns time and {across}")
            columns = pivoted(columns, across)
        tracers = [part.strip() for part in
                   self._known_parameters.get("Tracers/Names", "").split(",")]

        def unit_of(column: str) -> Unit:
            if name not in ("history.csv", "shells.csv") and column in tracers:
                return Unit()
            return self._units.of(quantities.of_column(name, column, self._space))

        return Table(columns, columns.__getitem__, unit_of, f"{name} has no column")

    def _entry(self, number: int | None, time: float | None) -> Entry:
        series = self._series
        if not series:
            raise Error(f"'{self.directory}' has no snapshots; " + (
                "a study has them in the folder of each run"
                if (self.directory / "study.csv").exists()
                else "a run writes them if Output/Fields is true"))
        if time is not None:
            if number is not None or math.isnan(time):
                raise Error("choose a snapshot either by its number or by a time")
            return series[int(np.abs(self.times - min(time, self.times[-1])).argmin())]
        if number is None:
            return series[-1]
        for entry in series:
            if number in (entry.number, entry.number - series[-1].number - 1):
                return entry
        raise Error(f"there is no snapshot {number}; they go from {series[0].number} to "
                    f"{series[-1].number}")

    def _open(self, entry: Entry) -> Snapshot:
        is_flat = self._known_parameters.get("Spacetime/Model") == "minkowski"
        return Snapshot(entry, self._layout, self._units,
                        is_flat or self._layout.chart != "cartesian")
