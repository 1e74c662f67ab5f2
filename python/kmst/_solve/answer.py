"""Names for the fields of the tuple in which the core returns an answer."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# A numerator and a denominator.
Exact = tuple[int, int]


class Sums(NamedTuple):
    cost: Exact
    penalty: Exact
    weight: Exact
    lower_bound: Exact
    upper_bound: Exact


class Counts(NamedTuple):
    seconds: float
    work: int = 0
    nodes: int = 0
    phases: tuple[tuple[str, float], ...] = ()
    growths: int = 0
    rounds: int = 0
    threshold: Exact | None = None
    steps: tuple[tuple[str, int], ...] = ()


class Answer(NamedTuple):
    """`sums` and `counts` are plain tuples, in the order of `Sums` and of `Counts`."""

    vertex_ids: NDArray[np.int64]
    edge_ids: NDArray[np.int64]
    sums: tuple[Exact, ...]
    status: str
    counts: tuple[Any, ...]
    tour: tuple[int, ...] = ()
    connected: tuple[int, ...] = ()
    roots: tuple[int, ...] = ()
    certificate: dict[str, Any] | None = None
