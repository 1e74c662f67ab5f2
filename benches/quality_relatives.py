"""How good the other methods, budgets, size limits, tours and forests are."""

from __future__ import annotations

import itertools
import statistics
import time
from functools import partial

import highs_models
import instances
import kmst
import numpy as np
from quality_trees import check
from report import above, duration, geometric_mean, publish, timed
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def median_gap(results: list[kmst.Result]) -> str:
    return f"{statistics.median(result.gap for result in results):.1%}"


def methods() -> None:
    published, rows = instances.published("k_mst"), []
    graphs = [kmst.read(row.path).graph for row in published]
    factors = {"exact": 1, "auto": 2, "fast": 2, "primal_dual": 2, "lagrangian": 5, "boosting": 17}
    for method, factor in factors.items() if published else ():
        calls = [
            partial(kmst.k_mst, g, row.k, method=method)
            for g, row in zip(graphs, published, strict=True)
        ]
        results = [check(call(), row) for call, row in zip(calls, published, strict=True)]
        seconds = [timed(call)[0] for call in calls]
        g08 = max(s for s, row in zip(seconds, published, strict=True) if row.path.stem == "g08")
        excess = above([r.cost for r in results], [row.value for row in published])
        rows.append(
            [
                f"`{method}`",
                factor,
                excess,
                median_gap(results),
                duration(geometric_mean(seconds)),
                duration(g08),
            ]
        )
    if rows:
        publish(
            "methods",
            [
                "Method",
                "Proven factor",
                "Above the optimum",
                "Median proven gap",
                "Time, geometric mean",
                "Time on g08",
            ],
            rows,
        )


def budgets_and_limits() -> None:
    shares = {"fast": [], "auto": []}
    for family, seed in itertools.product(instances.FAMILIES, range(12)):
        arguments = instances.generated(family, "k_mst", seed)
        budget, k = kmst.k_mst(**arguments, method="exact", time_limit=10).cost, arguments.pop("k")
        for method, found in shares.items():
            found.append((k, kmst.budget_tree(**arguments, budget=budget, method=method)))
    limited = {"fast": [], "auto": [], "exact": []}
    for seed, limit in itertools.product(range(10), (5, 10, 20)):
        a = instances.retrieval(seed, prized=10 + 5 * (seed % 3))
        for method, found in limited.items():
            found.append(
                kmst.pcst(a.graph(), a.prizes, max_vertices=limit, method=method, time_limit=30)
            )
    rows = []
    for method, found in shares.items():
        reached = statistics.mean(min(result.weight / k, 1) for k, result in found)
        rows.append(
            summary("`budget_tree`", method, f"{reached:.1%} of k", [result for _, result in found])
        )
    for method, found in limited.items():
        excess = above([r.objective for r in found], [r.lower_bound for r in limited["exact"]])
        rows.append(
            summary("`pcst` with `max_vertices`", method, f"{excess} above the optimum", found)
        )
    publish(
        "budgets",
        ["Solver", "Method", "Answer", "Proven optimal", "Median gap", "Median time"],
        rows,
    )


def summary(name: str, method: str, quality: str, results: list[kmst.Result]) -> list[str]:
    proven = f"{sum(result.status == 'optimal' for result in results)} of {len(results)}"
    return [
        name,
        method,
        quality,
        proven,
        median_gap(results),
        duration(statistics.median(r.stats.seconds for r in results)),
    ]


def tours() -> None:
    rows, small = [], []
    for row in instances.published("tour"):
        n = kmst.read(row.path, neighbors=1).graph.num_vertices
        instance = kmst.read(row.path, neighbors=None if n <= 1002 else 10)
        result = instance.solve(tour=True)
        assert result.lower_bound <= row.value or n > 1002
        small += [(result.cost, row.value)] * (n <= 1002)
        graph = "complete" if n <= 1002 else "10 neighbours"
        rows.append(
            [
                row.path.stem,
                graph,
                f"{result.cost / row.value - 1:.2%}",
                f"{result.gap:.1%}",
                duration(result.stats.seconds),
            ]
        )
    if rows:
        rows.append(
            ["Mean, up to 1,002 points", "", f"**{above(*zip(*small, strict=True))}**", "", ""]
        )
        publish(
            "tours", ["File", "Graph", "Above the published length", "Proven gap", "Time"], rows
        )


def random_demands(n: int, d: int, seed: int) -> tuple[kmst.Graph, list[list[int]]]:
    rng = np.random.default_rng(seed)
    graph = instances.family_graph(instances.FAMILIES[seed % 4], n, rng)
    return graph, [rng.choice(graph.num_vertices, 2, replace=False).tolist() for _ in range(d)]


def small_forest(seed: int) -> tuple[kmst.Graph, list[list[int]], int]:
    """About 50 vertices and 80 edges: with more edges, HiGHS rarely finishes."""
    rng = np.random.default_rng(seed)
    if seed % 4 < 2:
        graph = instances.family_graph(instances.FAMILIES[seed % 4], 50, rng)
    elif seed % 4 == 2:
        graph = kmst.Graph(instances.sparse_edges(50, 75, rng), rng.integers(1, 101, 75))
    else:
        graph = kmst.Graph.from_points(1000 * rng.random((50, 2)), 2)
        graph = graph.with_costs(np.ceil(graph.costs).astype(int))
    demands = [rng.choice(graph.num_vertices, 2, replace=False).tolist() for _ in range(20)]
    return graph, demands, 5 + 3 * seed % 11


def forests() -> None:
    rows = []
    if published := instances.published("steiner_forest"):
        for method in ("primal_dual", "fast", "auto"):
            found = [check(kmst.read(row.path).solve(method=method), row) for row in published]
            rows.append(
                summary(
                    "Published Steiner forests",
                    method,
                    above([r.cost for r in found], [row.value for row in published]),
                    found,
                )
            )
    small = [small_forest(seed) for seed in range(12)]
    optima = [highs_models.k_steiner_forest(*p, kmst.k_steiner_forest(*p).cost) for p in small]
    small = [problem for problem, value in zip(small, optima, strict=True) if value is not None]
    optima = [value for value in optima if value is not None]
    medium = [(*random_demands(200, 100, seed), 20 + 5 * seed) for seed in range(12)]
    for name, problems, references in (
        ("50 vertices, 20 demands; against HiGHS", small, optima),
        ("200 vertices, 100 demands; against auto", medium, None),
    ):
        for method in ("auto", "fast", "lagrangian"):
            found = [kmst.k_steiner_forest(*problem, method=method) for problem in problems]
            references = references or [result.cost for result in found]
            assert all(r.lower_bound <= value for r, value in zip(found, references, strict=True))
            rows.append(summary(name, method, above([r.cost for r in found], references), found))
    publish(
        "forests",
        [
            "Problems",
            "Method",
            "Above the reference",
            "Proven optimal",
            "Median gap",
            "Median time",
        ],
        rows,
    )


def large_forests() -> None:
    rows = []
    for seed in (0, 2):
        graph, demands = random_demands(100_000, 1000, seed)
        (u, v), order = graph.endpoints.T, np.argsort(-graph.costs)
        cheapest = {(min(u[e], v[e]), max(u[e], v[e])): graph.costs[e] for e in order}
        matrix = csr_array(
            (list(cheapest.values()), tuple(np.array(list(cheapest), dtype=np.int32).T)),
            shape=(graph.num_vertices,) * 2,
        )
        matrix, paths, peer = (matrix + matrix.T).astype(float), [], 0.0
        for source, target in demands:
            start = time.perf_counter()
            distances, before = dijkstra(matrix, indices=source, return_predecessors=True)
            peer += time.perf_counter() - start
            path = [target]
            while path[-1] != source:
                path.append(before[path[-1]])
            paths.append(
                (distances[target], {tuple(sorted(pair)) for pair in itertools.pairwise(path)})
            )
        paths.sort(key=lambda path: path[0])
        for k in (100, 500, 900):
            union = sum(cheapest[pair] for pair in set().union(*(edges for _, edges in paths[:k])))
            result = kmst.k_steiner_forest(graph, demands, k, method="fast")
            seconds = result.stats.seconds
            rows.append(
                [
                    instances.FAMILIES[seed],
                    k,
                    duration(peer),
                    duration(seconds),
                    f"{seconds / peer:.2f}",
                    f"{result.cost / union:.2f}",
                    f"{result.gap:.0%}",
                ]
            )
    publish(
        "large-forests",
        [
            "Graph",
            "k",
            "SciPy's Dijkstra runs",
            "fast",
            "Time ratio",
            "Cost over the union's",
            "Proven gap",
        ],
        rows,
    )
