"""The Steiner tree heuristics of NetworkX and rustworkx."""

from __future__ import annotations

from collections.abc import Callable

import kmst
import networkx
import rustworkx


def steiner_peers(graph: kmst.Graph, terminals: list[int]) -> dict[str, Callable[[], float]]:
    """Calls that return the cost of each peer's tree, with their graphs built beforehand."""
    triples = [
        (u, v, c) for (u, v), c in zip(graph.endpoints.tolist(), graph.costs.tolist(), strict=True)
    ]
    whole = networkx.Graph()
    whole.add_weighted_edges_from(sorted(triples, key=lambda triple: -triple[2]))
    home = networkx.convert_node_labels_to_integers(
        whole.subgraph(networkx.node_connected_component(whole, terminals[0])),
        label_attribute="old",
    )
    wanted = set(terminals)
    inner = [v for v, old in home.nodes(data="old") if old in wanted]
    rusty = rustworkx.PyGraph()
    rusty.extend_from_weighted_edge_list(list(home.edges(data="weight")))
    return {
        "NetworkX": lambda: networkx.approximation.steiner_tree(
            home, inner, method="mehlhorn"
        ).size("weight"),
        "rustworkx": lambda: sum(rustworkx.steiner_tree(rusty, inner, float).edges()),
    }
