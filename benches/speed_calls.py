"""Single calls beside one call of pcst_fast on the same graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import instances
import kmst
import numpy as np
from instances import Arrays
from kmst import compat
from pcst_fast import pcst_fast
from report import duration, geometric_mean, publish, repeated, spread, timed, typical

# Makes the call that is timed.
Maker = Callable[[Arrays], Callable[[], object]]
HEADINGS = ["Call", "Input", "pcst_fast", "kmst", "Speed over pcst_fast's"]
SHORT_REPEATS = 5


def rows(
    name: str, cases: Sequence[Arrays], pruning: str, makers: dict[str, Maker], repeats: int = 3
) -> list[list[str]]:
    """Times are geometric means over the cases."""
    calls = [
        [partial(pcst_fast, *a, 1, pruning, 0), *(make(a) for make in makers.values())]
        for a in cases
    ]

    def measure() -> list[float]:
        times = [timed(*own, seconds=0.02) for own in calls]
        return [geometric_mean(column) for column in zip(*times, strict=True)]

    peer, *own = repeated(measure, repeats)
    return [
        [call, name, typical(peer), typical(seconds), spread(np.divide(peer, seconds))]
        for call, seconds in zip(makers, own, strict=True)
    ]


def _files() -> tuple[str, list[Arrays]]:
    files = [instances.arrays(row.path) for row in instances.published("pcst")]
    if files:
        return f"{len(files)} PCST files", files
    return "20 generated graphs", [
        instances.random_sparse(n, 4 * n, n) for n in range(100, 4000, 200)
    ]


def _retrieval(has_equal_costs: bool) -> list[Arrays]:
    cases = [instances.retrieval(seed, 10 + 5 * (seed % 3)) for seed in range(21)]
    rng = np.random.default_rng(0)
    return [a if has_equal_costs else a._replace(costs=rng.random(len(a.costs))) for a in cases]


def _tiny() -> list[Arrays]:
    return [instances.random_sparse(20, 70, seed) for seed in range(20)]


def _drop_in_call(pruning: str, a: Arrays) -> Callable[[], object]:
    return partial(compat.pcst_fast, *a, 1, pruning, 0)


def drop_in() -> None:
    table = []
    for name, cases, pruning in (
        (*_files(), "strong"),
        ("20 vertices, 70 edges", _tiny(), "gw"),
        ("Retrieval-sized", _retrieval(True), "gw"),
        ("Interactome with a dummy root", [instances.interactome()], "strong"),
        ("1000 × 1000 grid, random costs and prizes", [instances.random_grid(1000)], "strong"),
    ):
        if cases[0] is not None:
            table += rows(name, cases, pruning, {f"`{pruning}`": partial(_drop_in_call, pruning)})
    publish("drop-in", ["Pruning", *HEADINGS[1:]], table)


def _fast(graph: kmst.Graph, a: Arrays) -> np.ndarray:
    return kmst.pcst(graph, a.prizes, root=None if a.root < 0 else a.root, method="fast").vertex_ids


def calls() -> None:
    on_graph: dict[str, Maker] = {'`pcst(method="fast")`': lambda a: partial(_fast, a.graph(), a)}
    from_arrays: dict[str, Maker] = {
        "The same, building the graph too": lambda a: lambda: _fast(a.graph(), a)
    }
    on_retrieval: dict[str, Maker] = on_graph | {
        "`pcst`": lambda a: partial(kmst.pcst, a.graph(), a.prizes),
        "`pcst(max_vertices=12)`": lambda a: partial(
            kmst.pcst, a.graph(), a.prizes, max_vertices=12
        ),
        '`k_mst(method="fast")`, k = n/4': lambda a: partial(
            kmst.k_mst, a.graph(), len(a.prizes) // 4, method="fast"
        ),
    }
    table = rows("20 vertices, 70 edges", _tiny(), "gw", on_graph, SHORT_REPEATS)
    for costs in ("equal", "random"):
        cases = _retrieval(costs == "equal")
        table += rows(f"Retrieval-sized, {costs} costs", cases, "gw", on_retrieval, SHORT_REPEATS)
    k_mst = '`k_mst(method="fast")`, k = n/4'
    uniform = [instances.uniform(seed) for seed in range(21)]
    table += rows("Uniformly random", uniform, "gw", {k_mst: on_retrieval[k_mst]}, SHORT_REPEATS)
    publish("calls", HEADINGS, table + rows(*_files(), "strong", on_graph | from_arrays))


def knowledge_graph() -> None:
    queries = instances.knowledge_graph_queries()
    if not queries:
        return
    graph, names = queries[0][0].graph(), ("Nothing else", "`max_vertices=10`", "`edge_prizes`")
    seconds = []
    for a, edge_prizes in queries:
        solve = partial(kmst.pcst, graph, a.prizes, threads=1)
        own = solve, partial(solve, max_vertices=10), partial(solve, edge_prizes=edge_prizes)
        assert all(call().status == "optimal" for call in own)
        measure = partial(timed, partial(pcst_fast, *a, 1, "gw", 0), *own, seconds=0)
        seconds.append(repeated(measure))
    # For each call, the times of each repeat and query.
    peer, *all_own = np.transpose(seconds, (1, 2, 0))
    table = []
    for name, times in zip(names, all_own, strict=True):
        means = [duration(geometric_mean(np.median(own, axis=0))) for own in (peer, times)]
        ratios = peer / times
        table.append([name, *means, spread(map(geometric_mean, ratios)), spread(ratios.min(1))])
    publish("knowledge-graph", ["With", *HEADINGS[2:], "The slowest query"], table)
