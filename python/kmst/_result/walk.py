"""The steps and the stops of a tour."""

from __future__ import annotations

import itertools
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from .._base.numbers import Number
from .record import Record
from .shapes import edge_metres


def step_positions(result: Record) -> NDArray[np.intp]:
    """For each step of the walk, the position of its edge in `edge_ids`."""
    unused = defaultdict(list)
    for position, ends in enumerate(result._graph.endpoints[result.edge_ids].tolist()):
        unused[frozenset(ends)].append(position)
    steps = itertools.pairwise(result._tour or ())
    return np.array([unused[frozenset(step)].pop(0) for step in steps], dtype=np.intp)


def distances(result: Record) -> list[Number]:
    """For each vertex of the walk, how far it has come: in metres on a map, or else in cost."""
    graph, rows = result._graph, result.edge_ids[step_positions(result)]
    metres = edge_metres(graph, rows)
    lengths = graph.costs[rows] if metres is None else metres
    return [0, *itertools.accumulate(lengths.tolist())]
