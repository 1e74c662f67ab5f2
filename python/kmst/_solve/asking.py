"""From the arguments of a tree solver to its question."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .._base.errors import InputError, shown
from .._base.numbers import Numbers, numbers, whole_number
from .._base.sparse import PerVertex, by_sign
from .._graph import Graph
from .._graph.vertices import by_label, per_edge, per_vertex, vertex, vertices
from .._result.question import NO_EXTRAS, Extras, Question

Vertices = Iterable[Hashable]
Roots = Vertices | Mapping[Any, Any] | None


def ask(
    name: str,
    graph: Graph,
    root: Hashable | None,
    required: Vertices = (),
    extras: Extras = NO_EXTRAS,
    prizes: PerVertex | None = None,
    max_vertices: int | None = None,
    **more: Any,
) -> Question:
    """`prizes` may be signed. `more` are other fields of the question."""
    index = None if root is None else vertex(graph, root, "root")
    if prizes is not None:
        prizes, negative = by_sign(prizes)
        extras = extras if negative is None else extras._replace(negative_prizes=negative)
    needed = vertices(graph, required, "required")
    if prizes and prizes.infinite:
        needed = sorted({*needed, *prizes.infinite})
    if index is not None:
        needed = sorted({*needed, index})
        if extras.roots is not None:
            raise InputError(
                "give root or roots, not both; put a vertex that must be held in required"
            )
        _check_no_leaf(graph, [index], extras.leaves)
    limit = None if max_vertices is None else whole_number(max_vertices, "max_vertices")
    return Question(name, index, tuple(needed), prizes, limit, extras, **more)


def extras_of(
    graph: Graph, vertex_costs: Any, roots: Roots, leaves: Vertices, edge_prizes: Any = None
) -> Extras:
    ends = tuple(vertices(graph, leaves, "leaves")) or None
    if vertex_costs is None and roots is None and ends is None and edge_prizes is None:
        return NO_EXTRAS
    extras = Extras(leaves=ends)
    if vertex_costs is not None:
        extras = extras._replace(vertex_costs=per_vertex(graph, vertex_costs, "vertex_costs"))
    if edge_prizes is not None:
        checked = per_edge(graph, edge_prizes, "edge_prizes")
        if checked.infinite:
            raise InputError(
                f"edge_prizes[{checked.infinite[0]}] is infinite; no edge can be required"
            )
        extras = extras._replace(edge_prizes=checked)
    if roots is not None:
        indices, costs = _roots(graph, roots)
        _check_no_leaf(graph, indices, ends)
        # A root that costs infinity to open is no root.
        kept = np.delete(np.arange(len(indices)), costs.infinite)
        opening = numbers(costs.values[kept], "roots")
        extras = extras._replace(roots=tuple(indices[i] for i in kept), opening_costs=opening)
    return extras


def _roots(graph: Graph, roots: Any) -> tuple[list[int], Numbers]:
    if isinstance(roots, Mapping):
        if any(isinstance(cost, bool | np.bool_) for cost in roots.values()):
            raise InputError("roots maps vertices to truth values; pass a list, or opening costs")
        indices, costs = by_label(graph, roots, "roots")
    elif hasattr(roots, "items") and getattr(roots, "ndim", 0) == 1:
        raise InputError(
            "roots is a Series, which could hold vertices or their opening costs; "
            "pass roots.tolist() or roots.to_dict()"
        )
    else:
        indices = vertices(graph, roots, "roots")
        costs = numbers([0] * len(indices), "roots")
    if not indices:
        raise InputError(
            "roots is empty, so no tree could be opened; pass None for one tree anywhere"
        )
    return indices, costs


def _check_no_leaf(graph: Graph, roots: list[int], leaves: tuple[int, ...] | None) -> None:
    if leaves and (both := set(roots).intersection(leaves)):
        raise InputError(f"the root {shown(graph.labels[min(both)])} is among the leaves")


def signed(graph: Graph, values: Any, name: str) -> PerVertex:
    return per_vertex(graph, values, name, signed=True)


def finite_weights(graph: Graph, weights: Any) -> PerVertex:
    checked = per_vertex(graph, weights, "weights")
    if checked.infinite:
        raise InputError(
            f"the weight of vertex {shown(graph.labels[checked.infinite[0]])} is infinite"
        )
    return checked
