"""The backend that NetworkX loads for `backend="kmst"`. NetworkX dictates its names."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import networkx

from ._base.errors import InfeasibleError, InputError, shown
from ._graph import Graph
from ._solve import trees
from ._solve.options import METHODS

_HEURISTICS = (None, "kou", "mehlhorn")


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """NetworkX caches what this returns, and a copy would miss later changes to the weights."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def steiner_tree(
    G: Any,
    terminal_nodes: Iterable[Hashable],
    weight: Hashable | None = "weight",
    method: str | None = None,
    **options: Any,
) -> Any:
    """As in NetworkX, an edge without a weight has 1, and the tree is a view of `G`."""
    if method not in (*_HEURISTICS, *METHODS["steiner_tree"]):
        raise ValueError(f"{method} is not a valid choice for an algorithm.")
    if callable(weight):
        raise InputError("weight is a function; store its values in an attribute of the edges")
    terminals = list(terminal_nodes)
    for terminal in terminals:
        if terminal not in G:
            raise networkx.NodeNotFound(f"the terminal {shown(terminal)} is not in the graph")
    if len(set(terminals)) < 2:
        return networkx.subgraph_view(G.subgraph(terminals), filter_edge=lambda *_: False)
    graph = Graph.from_networkx(G, weight, default=1)
    options["method"] = "auto" if method in _HEURISTICS else method
    try:
        tree = trees.steiner_tree(graph, terminals, **options)
    except InfeasibleError as error:
        raise networkx.NetworkXNoPath(str(error)) from None
    if graph._attributes and (keys := graph._attributes.keys):
        rows = tree.edge_ids.tolist()
        return G.edge_subgraph((*e, keys[row]) for e, row in zip(tree.edges, rows, strict=True))
    return G.edge_subgraph(tree.edges)
