"""The cells of a raster as the vertices of a graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .._base.numbers import frozen
from .ground import Points
from .raster import Georeference

Cell = tuple[int, int]
Indices = NDArray[np.int64]


class Grid:
    """The cells with data are the vertices, row by row."""

    def __init__(
        self,
        has_data: NDArray[np.bool_],
        place: Georeference,
        surface: NDArray[np.float32] | None,
        name: str | None,
    ) -> None:
        """`surface` has the cost of each vertex, and `name` is what the file calls that. Both are
        for pictures, and parcels have no surface."""
        self.has_data, self.place, self.surface, self.name = has_data, place, surface, name
        self.cells = np.flatnonzero(has_data)
        self.shape: tuple[int, ...] = has_data.shape

    @property
    def crs(self) -> str | None:
        return self.place.crs

    @property
    def has_parcels(self) -> bool:
        return self.surface is None

    @cached_property
    def vertex_at(self) -> NDArray[np.int32]:
        """For each cell its vertex, or -1."""
        vertices = np.full(self.shape, -1, dtype=np.int32)
        vertices[self.has_data] = np.arange(len(self.cells), dtype=np.int32)
        return vertices

    def rows_and_columns(self, vertices: Indices | slice) -> tuple[Indices, Indices]:
        return np.divmod(self.cells[vertices], self.shape[1])

    def centres(self) -> Points:
        rows, columns = self.rows_and_columns(slice(None))
        return frozen(self.place.points(rows + 0.5, columns + 0.5))

    def corners(self, vertices: Indices) -> NDArray[np.float64]:
        """Of shape (count, 4, 2)."""
        rows, columns = (own[:, None] for own in self.rows_and_columns(vertices))
        return self.place.points(rows + np.array([0, 1, 1, 0]), columns + np.array([0, 0, 1, 1]))

    def mask(self, vertices: Indices | list[int]) -> NDArray[np.bool_]:
        is_marked = np.zeros(self.shape, dtype=bool)
        is_marked.flat[self.cells[vertices]] = True
        return is_marked

    def state(self) -> tuple[Any, ...]:
        return self.has_data, tuple(self.place), self.surface, self.name

    @classmethod
    def from_state(cls, state: tuple[Any, ...]) -> Grid:
        has_data, place, surface, name = state
        return cls(has_data, Georeference(*place), surface, name)


class CellLabels(Sequence[Cell]):
    """The (row, column) of each vertex. As with a range, no label exists until it is asked for."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid

    def __len__(self) -> int:
        return len(self._grid.cells)

    @overload
    def __getitem__(self, index: int) -> Cell: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cell]: ...
    def __getitem__(self, index: int | slice) -> Cell | list[Cell]:
        if isinstance(index, slice):
            return self.at(index)
        return divmod(int(self._grid.cells[index]), self._grid.shape[1])

    def __iter__(self) -> Iterator[Cell]:
        return iter(self[:])

    def __contains__(self, label: object) -> bool:
        return self.get(label) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and self[:] == list(other)

    def __repr__(self) -> str:
        return "<{} cells of a raster of {} × {}>".format(len(self), *self._grid.shape)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self[:],)

    def at(self, vertices: Indices | slice) -> list[Cell]:
        rows, columns = self._grid.rows_and_columns(vertices)
        return list(zip(rows.tolist(), columns.tolist(), strict=True))

    def index(self, label: Any, start: int = 0, stop: int | None = None) -> int:
        if (vertex := self.get(label)) is None or vertex not in range(len(self))[start:stop]:
            raise ValueError(f"{label!r} is not a cell with data")
        return vertex

    def get(self, label: Any) -> int | None:
        """The vertex of a label, which may also be a list or an array of two integers."""
        label = label.tolist() if isinstance(label, np.ndarray) else label
        if not isinstance(label, tuple | list) or len(label) != 2:
            return None
        for part, size in zip(label, self._grid.shape, strict=True):
            is_whole = isinstance(part, int | np.integer) and not isinstance(part, bool)
            if not is_whole or not 0 <= part < size:
                return None
        vertex = int(self._grid.vertex_at[label[0], label[1]])
        return None if vertex < 0 else vertex
