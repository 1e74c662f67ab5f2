"""The courses of edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Paths(NamedTuple):
    """Paths of two points or more, which follow each other in `points` and end before `stops`."""

    points: NDArray[np.float64]
    stops: NDArray[np.int64]

    @classmethod
    def straight(cls, segments: NDArray[np.float64]) -> Paths:
        return cls(segments.reshape(-1, 2), 2 * np.arange(1, len(segments) + 1))

    def then(self, other: Paths) -> Paths:
        stops = np.concatenate([self.stops, other.stops + len(self.points)])
        return Paths(np.concatenate([self.points, other.points]), stops)

    @property
    def sizes(self) -> NDArray[np.int64]:
        return np.diff(self.stops, prepend=0)

    def select(self, rows: NDArray[np.int64]) -> Paths:
        sizes = self.sizes[rows]
        stops = np.cumsum(sizes)
        shifts = np.repeat(self.stops[rows] - stops, sizes)
        return Paths(self.points[np.arange(len(shifts)) + shifts], stops)

    def reversed_where(self, is_reversed: NDArray[np.bool_]) -> Paths:
        places, sizes = np.arange(len(self.points)), self.sizes
        mirrored = np.repeat(2 * self.stops - sizes - 1, sizes) - places
        order = np.where(np.repeat(is_reversed, sizes), mirrored, places)
        return Paths(self.points[order], self.stops)

    def segments(self) -> NDArray[np.float64]:
        """Of shape (count, 2, 2)."""
        firsts = np.delete(np.arange(len(self.points)), self.stops - 1)
        return np.stack([self.points[firsts], self.points[firsts + 1]], axis=1)
