"""The columns that the input has for its vertices or edges."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Partial(NamedTuple):
    """A column that only some rows have. OpenStreetMap has thousands of such tags, so a full
    table of them would be far larger than its file."""

    rows: NDArray[np.int64]
    values: NDArray[Any]
    # Whether the other rows count as 0, since their whole file lacks the column.
    is_zero_elsewhere: bool = False

    def filled(self, length: int) -> NDArray[Any]:
        full = np.full(length, 0 if self.is_zero_elsewhere else None, dtype=object)
        full[self.rows] = self.values
        return full


Columns = dict[Hashable, NDArray[Any] | Partial]


def columns_of(frame: Any) -> Columns:
    """Copies of the columns of a GeoDataFrame, but for its geometry."""
    if not hasattr(frame, "columns"):
        return {}
    columns = (item for item in frame.items() if item[1].dtype.name != "geometry")
    return {heading: column.to_numpy(copy=True) for heading, column in columns}


def is_missing(value: Any) -> bool:
    """For None, NaN, and the like of pandas."""
    try:
        return value is None or bool(value != value)
    except (TypeError, ValueError):
        return not hasattr(value, "__len__")


def column_of(values: list[Any]) -> NDArray[Any]:
    """Objects, unless all are truth values, 64-bit integers, or floats and None."""
    types = set(map(type, values))
    is_short = types == {int} and max(map(abs, values)) < 2**63
    if is_short or types in ({float}, {bool}):
        return np.array(values)
    if types == {float, type(None)}:
        return np.array(values, dtype=np.float64)
    return np.fromiter(values, dtype=object, count=len(values))


def plain_columns(columns: Columns) -> dict[Hashable, Any]:
    """For a pickle, which names no private class."""
    return {name: tuple(own) if isinstance(own, Partial) else own for name, own in columns.items()}


def columns_from(stored: dict[Hashable, Any]) -> Columns:
    return {name: Partial(*own) if isinstance(own, tuple) else own for name, own in stored.items()}
