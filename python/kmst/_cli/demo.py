"""`kmst demo`: a small invented example, solved and explained."""

from __future__ import annotations

from .._graph import Graph
from .._solve.trees import k_mst
from .._verify import verify

_START, _TOWNS = "Mill", 5
_LINKS = [
    ("Mill", "Ford", 4),
    ("Ford", "Moor", 6),
    ("Moor", "Crag", 6),
    ("Crag", "Tarn", 8),
    ("Mill", "Bridge", 7),
    ("Bridge", "Market", 2),
    ("Market", "Abbey", 1),
    ("Market", "Harbour", 2),
    ("Abbey", "Harbour", 3),
    ("Tarn", "Harbour", 9),
    ("Ford", "Bridge", 9),
]


def _greedy_cost() -> int:
    reached, total = {_START}, 0
    while len(reached) < _TOWNS:
        cost, u, v = min((c, u, v) for u, v, c in _LINKS if (u in reached) != (v in reached))
        reached, total = reached | {u, v}, total + cost
    return total


def demo() -> str:
    graph = Graph.from_edges(_LINKS)
    tree = k_mst(graph, _TOWNS, root=_START, certificate=True)
    chosen = [_LINKS[row] for row in tree.edge_ids]
    return "\n".join(
        [
            f"{graph.num_vertices} towns can be joined by {graph.num_edges} links, each at a cost.",
            f"What is the cheapest network of {_TOWNS} towns that includes {_START}?",
            "",
            f'    tree = kmst.k_mst(graph, {_TOWNS}, root="{_START}", certificate=True)',
            "",
            *(f"    {u:8} -- {v:8} {cost}" for u, v, cost in chosen),
            "",
            f"This tree costs {tree.cost}.",
            f"Always adding the cheapest next link would cost {_greedy_cost()}.",
            f"The lower bound is {tree.lower_bound}: no such network costs less.",
            f"So the gap is {tree.gap:.0%}, and the status is {tree.status!r}.",
            f"kmst.verify(tree) checks the proof, and confirms a bound of {verify(tree)}.",
            "",
            "For your own table of source, target and cost:  kmst solve links.csv -k 5",
        ]
    )
