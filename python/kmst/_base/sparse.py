"""Values for a few vertices of a large graph."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .numbers import Column, Kind, Numbers, Signed, frozen


class Sparse:
    """Like `Numbers`, but a solver gets only the rows that were given. All others are zero.

    So nothing as long as the graph is made, unless a plot, a check or a file asks for `values`.
    """

    def __init__(self, length: int, rows: Sequence[int], given: Numbers) -> None:
        """`rows` must rise, and `given` has a value for each."""
        self._length, self._rows, self._given = length, list(rows), given
        self.kind: Kind = given.kind
        self.name = given.name
        self.infinite = tuple(rows[position] for position in given.infinite)

    @cached_property
    def values(self) -> NDArray[Any]:
        values = np.zeros(self._length, dtype=self._given.values.dtype)
        values[self._rows] = self._given.values
        return frozen(values)

    def finite(self) -> NDArray[Any]:
        return Numbers(self.values, self.kind, self.infinite).finite()

    def column(self) -> tuple[int, list[int], Column]:
        return self._length, self._rows, self._given.column()

    def by_sign(self) -> tuple[Sparse, Sparse | None]:
        if not isinstance(self._given, Signed):
            return self, None
        gains, losses = (Sparse(self._length, self._rows, part) for part in self._given.parts())
        return gains, losses


PerVertex = Numbers | Sparse


def by_sign(values: PerVertex) -> tuple[PerVertex, PerVertex | None]:
    """The positive values, and the sizes of the negative ones if there are any."""
    if isinstance(values, Sparse):
        return values.by_sign()
    return values.parts() if isinstance(values, Signed) else (values, None)
