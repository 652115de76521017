"""Arrays by name, in the units that a run was opened with."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from .base import Array, Error, UnknownName
from .formulas import evaluate
from .units import Unit


class Table(Mapping[str, Array]):
    """A read-only dictionary of NumPy arrays. A key may also be a formula of the names.

    A vector has its three components along the last axis. They also have names of their own, as
    velocity_1 to velocity_3.
    """

    def __init__(self, names: Iterable[str], read: Callable[[str], Array],
                 unit_of: Callable[[str], Unit], lack: str, vectors: Sequence[str] = ()) -> None:
        """`read` gives a scalar in code units, and `lack` starts the message about a wrong name."""
        self._names = list(dict.fromkeys([*names, *vectors]))
        self._read, self._unit_of, self._lack, self._vectors = read, unit_of, lack, vectors

    def __getitem__(self, key: str) -> Array:
        if not isinstance(key, str):
            raise UnknownName(f"the key must be a name or a formula, and not {key!r}")
        if key in self._vectors:
            return np.stack([self._scalar(name) for name in components(key)], axis=-1)
        if key in self:
            return self._scalar(key)
        values = evaluate(key, self._scalar)
        return values if values.ndim else np.full_like(self._scalar(self._names[0]), values)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __eq__(self, other: object) -> bool:
        """A mapping would compare its values, which arrays do not allow."""
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        return f"<wform.{type(self).__name__} of {', '.join(self)}>"

    def unit(self, key: str) -> str:
        """The unit of `self[key]`, such as 'g/cm^3'.

        It is empty for a pure number, and for everything if the run was opened in code units. It
        is 'code units' for a name whose dimension is not known. For a formula, or a vector whose
        components differ, it lists the parts, as in 'pressure in erg/cm^3, density in g/cm^3'.
        """
        labels = {}

        def note(name: str) -> Array:
            self._require_scalar(name)
            labels[name] = self._unit_of(name).label
            return np.ones(())

        if key in self._vectors:
            for name in components(key):
                note(name)
        elif key in self:
            note(key)
        else:
            evaluate(key, note)
        if key in self and len(set(labels.values())) == 1:
            return labels.popitem()[1]
        return ", ".join(f"{name} in {label}" for name, label in labels.items() if label)

    def _require_scalar(self, name: str) -> None:
        if name in self._vectors:
            raise Error(f"'{name}' is a vector; use one of {', '.join(components(name))}")
        if name not in self:
            raise UnknownName(f"{self._lack} '{name}'; choose from {', '.join(self)}")

    def _scalar(self, name: str) -> Array:
        self._require_scalar(name)
        return np.asarray(self._read(name) * self._unit_of(name).factor, dtype=float)


def components(vector: str) -> list[str]:
    return [f"{vector}_{index}" for index in (1, 2, 3)]
