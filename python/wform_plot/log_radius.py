"""Draws a plane so that the distance from its centre is the logarithm of the radius."""

import dataclasses

import numpy as np
from matplotlib.axes import Axes  # type: ignore
from matplotlib.ticker import Formatter, Locator  # type: ignore

from wform.base import Array


@dataclasses.dataclass(frozen=True)
class LogRadius:
    """The radius `least`, and all within it, lies at the centre. Directions are kept."""

    least: float

    @staticmethod
    def around(triangles: Array) -> "LogRadius":
        """Somewhat within the triangle that is nearest to the centre."""
        return LogRadius(np.hypot(triangles[..., 0], triangles[..., 1]).max(axis=1).min() / 2)

    def distance(self, radius: Array) -> Array:
        """In the picture. It has the sign of `radius`."""
        return np.asarray(np.sign(radius) * np.log10(np.maximum(np.abs(radius) / self.least, 1)))

    def points(self, points: Array) -> Array:
        """Moves the first two columns, and keeps the others."""
        radius = np.maximum(np.linalg.norm(points[..., :2], axis=-1, keepdims=True), self.least)
        return np.concatenate([points[..., :2] * self.distance(radius) / radius, points[..., 2:]],
                              axis=-1)

    def vectors(self, points: Array) -> Array:
        """The same for points whose other two columns are a vector, which is carried along. Its
        length is kept."""
        radius = np.maximum(np.linalg.norm(points[..., :2], axis=-1, keepdims=True), self.least)
        direction, vector = points[..., :2] / radius, points[..., 2:]
        radial = direction * (direction * vector).sum(axis=-1, keepdims=True)
        turned = radial + np.log(radius / self.least) * (vector - radial)
        old, new = (np.linalg.norm(v, axis=-1, keepdims=True) for v in (vector, turned))
        return self.points(np.concatenate(
            [points[..., :2], turned * np.divide(old, new, out=0 * old, where=new > 0)], axis=-1))

    def mark(self, axes: Axes) -> None:
        """The ticks give the radius along the lines through the centre."""
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(RoundRadii(self))
            axis.set_major_formatter(lambda distance, _: Formatter.fix_minus(
                f"{np.sign(distance) * self.least * 10 ** abs(distance):.4g}"))


class RoundRadii(Locator):  # type: ignore
    """As many as the length of the axis has room for."""

    def __init__(self, scale: LogRadius) -> None:
        self.scale = scale

    def __call__(self) -> Array:
        low, high = self.axis.get_view_interval()
        # In decades. A label such as -1e+04 is wider than Matplotlib assumes.
        gap = 1.5 * (high - low) / max(self.axis.get_tick_space(), 3)
        powers = np.floor(np.log10(self.scale.least)) + np.arange(max(-low, high) + 2)
        kept: list[float] = []
        # The roundest radii come first, and of those the largest.
        for place in self.scale.distance(np.outer([1, 3, 2, 5], 10 ** powers[::-1]).ravel()):
            if gap / 2 < place <= max(-low, high) and all(abs(place - k) > gap for k in kept):
                kept.append(place)
        places = np.sort([*kept, *np.negative(kept)])
        return np.asarray(places[(places >= low) & (places <= high)])
