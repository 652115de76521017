"""Cells of any shape and degree, in one form."""

import dataclasses
import itertools

import numpy as np

from wform import Snapshot
from wform.base import Array
from wform.interpolation import linear_weights, polynomial_weights
from wform.layout import COORDINATES


@dataclasses.dataclass
class Cells:
    """Each cell is a lattice of evenly spaced points, in a line, square or cube that may have
    collapsed to another shape.

    `lattice` has an index for the cell, one for each direction, and a last one for the three
    coordinates and then the field. The coordinates are polynomials. The field is linear between
    the points, as a polynomial through them would ring at a shock.
    """

    lattice: Array

    @staticmethod
    def of(snapshot: Snapshot, values: Array) -> "Cells":
        """`values` has the shape of the arrays in `snapshot.cells`."""
        coordinates = [snapshot.cells[name] for name in COORDINATES[snapshot.chart]]
        return Cells(np.stack([*coordinates, values], axis=-1))

    @property
    def dimension(self) -> int:
        return int(self.lattice.ndim - 2)

    @property
    def pieces(self) -> int:
        """The intervals along an edge."""
        return int(self.lattice.shape[1] - 1)

    def refined(self, budget: int) -> "Cells":
        """On a finer lattice, with up to `budget` intervals in all, so that curves look smooth."""
        count = len(self.lattice) * self.pieces ** self.dimension
        factor = min(int((budget / count) ** (1 / self.dimension)), 32)
        if factor < 2:
            return self
        places = np.linspace(0, 1, self.pieces * factor + 1)
        polynomial = polynomial_weights(places, self.pieces + 1)
        linear = linear_weights(places, self.pieces + 1)

        parts = []
        for matrix, part in ((polynomial, self.lattice[..., :3]), (linear, self.lattice[..., 3:])):
            for axis in range(1, self.dimension + 1):
                part = np.moveaxis(np.tensordot(matrix, part, (1, axis)), 0, axis)
            parts.append(part)
        return Cells(np.concatenate(parts, axis=-1))

    def linear(self) -> Array:
        """The linear cells between the points: [cell, corner, 4], with corners in binary order."""
        ends = itertools.product((slice(None, -1), slice(1, None)), repeat=self.dimension)
        return np.stack([self.lattice[(slice(None), *end)].reshape(-1, 4) for end in ends], axis=1)

    def faces(self) -> "Cells":
        return Cells(np.concatenate([self.lattice.take(end, axis) for end in (0, -1)
                                     for axis in range(1, self.dimension + 1)]))
