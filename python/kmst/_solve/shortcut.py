"""The commonest call in one step: `pcst` on a `Graph` and an array, with at most a method.

On a small graph the general checks take as long as the solve. Here the core checks the array, and
the question is only put into words when the result is asked for more than its vertices and edges.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._graph import Graph
from .._result import Result
from .._result.deferred import deferred
from .answer import Answer

_KEYWORDS = frozenset(("method", "root"))


def plain_pcst(
    prepare: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]
) -> Result | None:
    """None for any other call, and for any trouble: the general path then says what is wrong."""
    if len(arguments) != 2 or not _KEYWORDS.issuperset(keywords):
        return None
    (graph, given), method = arguments, keywords.get("method", "auto")
    if type(graph) is not Graph or keywords.get("root") is not None or graph._map:
        return None
    solved = graph._native.plain_pcst(given, method)
    if solved is None:
        return None
    prizes, answer = solved
    vertex_ids, edge_ids = answer[:2]

    def rest() -> Any:
        return prepare(graph, prizes, method=method).fields(Answer._make(answer))

    return deferred(Result, {"vertex_ids": vertex_ids, "edge_ids": edge_ids, "_graph": graph}, rest)
