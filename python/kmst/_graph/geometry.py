"""Edges between points."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.arrow import plain
from .._base.errors import InputError
from .._base.numbers import frozen, refuse_masked, whole_number

MAX_COMPLETE = 5000


def checked(points: Any, name: str) -> NDArray[np.float64]:
    refuse_masked(points, name)
    points = plain(points, name)
    try:
        array = np.asarray(points)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = np.array(array, dtype=np.float64, order="C")
    except (ValueError, TypeError, OverflowError):
        raise InputError(
            f"{name} must be a table of numbers, with one row for each point"
        ) from None
    if array.ndim != 2 or array.shape[1] == 0:
        raise InputError(f"{name} must have shape (n, dimension), but its shape is {array.shape}")
    if not (fits := (np.abs(array) <= 1e300).all(axis=1)).all():
        row = int(np.argmin(fits))
        raise InputError(f"{name}[{row}] is {array[row].tolist()}, but coordinates end at 1e300")
    return array


def flat(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The first two coordinates, for plots."""
    return frozen(np.pad(points[:, :2], ((0, 0), (0, max(2 - points.shape[1], 0)))))


def all_pairs(n: int) -> NDArray[np.int64]:
    if n > MAX_COMPLETE:
        raise InputError(
            f"the complete graph on {n} points is past the limit of {MAX_COMPLETE}; join each "
            "point to its nearest alone, with neighbors=10 (--neighbors 10)"
        )
    return frozen(np.column_stack(np.triu_indices(n, 1)).astype(np.int64, copy=False))


def edges(points: NDArray[np.float64], neighbors: int | None) -> NDArray[np.int64]:
    if neighbors is None:
        return all_pairs(len(points))
    count = min(whole_number(neighbors, "neighbors"), len(points))
    if len(points) * count > _core.MAX_EDGES:
        raise InputError(
            f"neighbors is {neighbors}, which is past the limit of {_core.MAX_EDGES} edges"
        )
    _, exponent = np.frexp(np.abs(points).max(initial=0))
    ends = _core.neighbour_edges(np.ldexp(points, -exponent), count)
    return frozen(ends.reshape(-1, 2).copy())


def lengths(points: NDArray[np.float64], ends: NDArray[np.int64]) -> NDArray[np.float64]:
    total = np.zeros(len(ends))
    for axis in points.T:
        np.hypot(total, axis[ends[:, 0]] - axis[ends[:, 1]], out=total)
    return total
