"""From the arguments of a tree solver to its question."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from .._base.errors import InputError, shown
from .._base.numbers import whole_number
from .._base.sparse import PerVertex
from .._graph import Graph
from .._graph.vertices import per_vertex, vertex, vertices
from .._result.question import Question
from .options import Options
from .task import Task


def finite_weights(graph: Graph, weights: Any) -> PerVertex:
    checked = per_vertex(graph, weights, "weights")
    if checked.infinite:
        raise InputError(
            f"the weight of vertex {shown(graph.labels[checked.infinite[0]])} is infinite"
        )
    return checked


def ask(
    name: str,
    graph: Graph,
    root: Hashable | None,
    required: Iterable[Hashable] = (),
    prizes: PerVertex | None = None,
    **more: Any,
) -> Question:
    index = None if root is None else vertex(graph, root, "root")
    needed = {*vertices(graph, required, "required"), *(prizes.infinite if prizes else ())}
    needed |= set() if index is None else {index}
    return Question(name, root=index, required=tuple(sorted(needed)), prizes=prizes, **more)


def tree_task(
    name: str,
    graph: Graph,
    options: Options,
    root: Hashable | None = None,
    required: Iterable[Hashable] = (),
    prizes: PerVertex | None = None,
    max_vertices: int | None = None,
    **more: Any,
) -> Task:
    limit = None if max_vertices is None else whole_number(max_vertices, "max_vertices")
    return Task.of(
        graph, ask(name, graph, root, required, prizes, max_vertices=limit, **more), options
    )
