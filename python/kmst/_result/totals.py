"""The lengths of a plan, and the totals of each of its trees."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.numbers import Number
from .._maps.street_map import EdgeType
from .hierarchy import hierarchy
from .record import Record
from .shapes import edge_metres


class TreeTotals(NamedTuple):
    root: int
    # Its sites, if the graph has any, and otherwise its vertices.
    size: int
    load: Number
    # With its vertices and its opening.
    cost: Number
    # None unless the graph is a map.
    new_metres: float | None
    # The greatest distance from the root.
    reach: Number


def are_existing(result: Record) -> NDArray[np.bool_]:
    """For each edge of the answer."""
    if street_map := result._graph._map:
        return np.asarray(street_map.types[result.edge_ids] == EdgeType.EXISTING)
    return np.zeros(len(result.edge_ids), dtype=bool)


def line_metres(result: Record) -> NDArray[np.float64] | None:
    """For each edge of an answer that is a network on the ground, which parcels are not."""
    land = result._graph._land
    return None if land and land.has_parcels else edge_metres(result._graph, result.edge_ids)


def new_and_existing_metres(result: Record) -> tuple[float, float] | None:
    if (metres := line_metres(result)) is None:
        return None
    is_built = are_existing(result)
    return math.fsum(metres[~is_built]), math.fsum(metres[is_built])


def tree_totals(result: Record, load: Any, most: int) -> tuple[list[TreeTotals], str]:
    """For the opened roots with the greatest loads, and what those are loads of."""
    graph, inside, constraints = result._graph, result.vertex_ids, result._question.constraints
    trees, metres = hierarchy(result, load), line_metres(result)
    opening = constraints.opening_costs.values.tolist() if constraints.opening_costs else []
    prices = dict(zip(constraints.roots or (), opening, strict=False))
    tops = np.searchsorted(inside, result._tops).tolist()
    totals = []
    for top in sorted(tops, key=lambda top: -trees.loads[top])[:most]:
        is_held, is_used = trees.roots == top, trees.roots[trees.children] == top
        paid = graph.costs[result.edge_ids[is_used]].tolist()
        for column in constraints.costs_per_vertex():
            paid += column.values[inside[is_held]].tolist()
        root = int(inside[top])
        totals.append(
            TreeTotals(
                root,
                int((inside[is_held] < (len(graph._sites) or graph.num_vertices)).sum()),
                trees.loads[top],
                sum(paid, prices.get(root, 0)),
                None if metres is None else math.fsum(metres[is_used & ~are_existing(result)]),
                max(trees.distances[v] for v in np.flatnonzero(is_held).tolist()),
            )
        )
    return totals, trees.load_name
