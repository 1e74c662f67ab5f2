"""Positions for a graph that has none."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .. import _core

# Refining needs the distance of every pair. A few dozen pivots are usual for a larger graph.
_MOST_REFINED, _PIVOTS = 400, 40
# In edge lengths.
_JITTER = 0.15
_STEPS = 80


def layout(n: int, ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """Pivot MDS (Brandes and Pich) on hop counts, refined by stress majorisation if affordable."""
    if n < 3:
        return np.column_stack([np.arange(n), np.zeros(n)]).astype(np.float64)
    pivots = n if n <= _MOST_REFINED else _PIVOTS
    hops = (
        _core.pivot_hops(n, np.ascontiguousarray(ends), pivots)
        .reshape(pivots, n)
        .T.astype(np.float64)
    )
    hops[hops < 0] = hops.max() + 1
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    points = centred @ np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    points *= hops.max() / max(np.ptp(points), 1e-12)
    # Vertices with the same distances would otherwise hide each other.
    points += np.random.default_rng(0).normal(0, _JITTER, points.shape)
    if pivots == n:
        points = spaced(points, hops[:, np.argmin(hops, axis=1)])
    return np.asarray(points, dtype=np.float64)


def spaced(points: NDArray[np.float64], apart: NDArray[np.float64]) -> NDArray[np.float64]:
    """Moves points until they lie about as far apart as the table says: stress majorisation."""
    weights = np.divide(1, apart**2, out=np.zeros_like(apart), where=apart > 0)
    spots = points[:, 0] + 1j * points[:, 1]
    for _ in range(_STEPS):
        offsets = spots[:, None] - spots
        wanted = spots + apart * offsets / np.maximum(np.abs(offsets), 1e-9)
        spots = (spots + (weights * wanted).sum(axis=1) / weights.sum(axis=1)) / 2
    return np.column_stack([spots.real, spots.imag])
