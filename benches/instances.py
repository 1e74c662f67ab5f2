"""The instances of all benchmarks: public files if KMST_DATA names them, and generated ones."""

from __future__ import annotations

import csv
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import kmst
import numpy as np
from scipy import ndimage

DATA = Path(os.environ["KMST_DATA"]) if os.environ.get("KMST_DATA") else None
# Published values are rounded, by at most this share.
ROUNDING = 1e-6


class Published(NamedTuple):
    path: Path
    k: int | None
    value: float
    is_proven: bool


class Arrays(NamedTuple):
    """A prize-collecting instance as pcst_fast takes it."""

    edges: np.ndarray
    prizes: np.ndarray
    costs: np.ndarray
    root: int = -1

    def graph(self) -> kmst.Graph:
        return kmst.Graph(self.edges, self.costs, num_vertices=len(self.prizes))


def published(problem: str) -> list[Published]:
    """The rows of optima.csv for one problem; none without the public files."""
    if DATA is None:
        return []
    with open(DATA / "optima.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == problem]
    return [
        Published(
            DATA / r["file"],
            int(r["k"]) if r["k"] else None,
            float(r["value"]),
            r["status"] == "optimal",
        )
        for r in rows
    ]


def arrays(path: Path) -> Arrays:
    instance = kmst.read(path)
    graph = instance.graph
    prizes = np.array([float(instance.prizes.get(label, 0)) for label in graph.labels])
    root = -1 if instance.root is None else graph.labels.index(instance.root)
    return Arrays(graph.endpoints.copy(), prizes, graph.costs.astype(float), root)


def grid_edges(rows: int, columns: int) -> np.ndarray:
    index = np.arange(rows * columns).reshape(rows, columns)
    across = np.column_stack([index[:, :-1].ravel(), index[:, 1:].ravel()])
    down = np.column_stack([index[:-1].ravel(), index[1:].ravel()])
    return np.concatenate([across, down])


def sparse_edges(n: int, m: int, rng: np.random.Generator) -> np.ndarray:
    """A random tree, and random edges without loops on top."""
    later = np.arange(1, n)
    tails = rng.integers(0, n, m - n + 1)
    extra = np.column_stack([tails, (tails + rng.integers(1, n, len(tails))) % n])
    return np.concatenate([np.column_stack([rng.integers(0, later), later]), extra])


def random_grid(side: int) -> Arrays:
    rng, edges = np.random.default_rng(side), grid_edges(side, side)
    return Arrays(edges, rng.random(side * side), rng.random(len(edges)))


def integer_grid(side: int) -> Arrays:
    edges = grid_edges(side, side)
    return Arrays(
        edges, np.full(side * side, 15.0), np.random.default_rng(side).integers(1, 101, len(edges))
    )


def random_sparse(n: int, m: int, seed: int = 0) -> Arrays:
    rng = np.random.default_rng(seed)
    return Arrays(sparse_edges(n, m, rng), rng.random(n), rng.random(m))


def retrieval(seed: int = 0, prized: int = 10) -> Arrays:
    """1,400 vertices and 4,300 edges of equal cost, with hubs, and a few ranked prizes."""
    rng, n, m = np.random.default_rng(seed), 1400, 4300
    edges = sparse_edges(n, m, rng)
    edges[n - 1 :, 0] = (n * rng.random(m - n + 1) ** 3).astype(int)
    prizes = np.zeros(n)
    prizes[rng.choice(n, prized, replace=False)] = np.arange(prized, 0, -1)
    return Arrays(edges, prizes, np.full(m, 0.5))


def uniform(seed: int) -> Arrays:
    """Retrieval-sized, but with both ends of each edge at random, so not always connected."""
    rng, n, m = np.random.default_rng(seed), 1400, 4300
    return Arrays(rng.integers(0, n, (m, 2)), retrieval(seed).prizes, rng.random(m))


def knowledge_graph_queries(count: int = 18) -> list[tuple[Arrays, np.ndarray]]:
    """All of MetaQA with ten ranked prizes, and edge prizes that share 3 over one relation."""
    if DATA is None:
        return []
    columns, queries = dict(np.load(DATA / "field/metaqa.npz")), []
    edges, relations = columns["edges"].astype(np.int64), np.unique(columns["relation"])
    for seed in range(count):
        prizes = np.zeros(edges.max() + 1)
        prizes[np.random.default_rng(seed).choice(len(prizes), 10, replace=False)] = range(
            10, 0, -1
        )
        has_it = columns["relation"] == relations[seed % len(relations)]
        queries.append((Arrays(edges, prizes, columns["costs"]), has_it * (3 / has_it.sum())))
    return queries


def interactome() -> Arrays | None:
    """With a dummy root joined to every prize, as biologists run it."""
    if DATA is None:
        return None
    graph = kmst.read(DATA / "interactome/edges.tsv").graph
    with open(DATA / "interactome/prizes.tsv") as file:
        given = {row["name"]: float(row["prize"]) for row in csv.DictReader(file, delimiter="\t")}
    prizes = np.array([given.get(label, 0.0) for label in graph.labels] + [0.0])
    prized, root = np.flatnonzero(prizes), graph.num_vertices
    edges = np.concatenate([graph.endpoints, np.column_stack([np.full(len(prized), root), prized])])
    return Arrays(edges, prizes, np.concatenate([graph.costs, np.full(len(prized), 5.0)]), root)


FAMILIES = ("grid", "few costs", "sparse", "clustered", "clustered, complete")
PROBLEMS = ("k_mst", "k_pcst", "quota_tree", "k_steiner_tree")


def family_graph(family: str, n: int, rng: np.random.Generator) -> kmst.Graph:
    if family.startswith("clustered"):
        centres = rng.random((rng.integers(4, 21), 2)) * 10_000
        points = centres[rng.integers(0, len(centres), n)] + rng.normal(
            0, rng.uniform(80, 400), (n, 2)
        )
        graph = kmst.Graph.from_points(points, None if family.endswith("complete") else 8)
        return graph.with_costs(np.ceil(graph.costs).astype(int))
    side = round(n**0.5)
    edges = sparse_edges(n, 3 * n, rng) if family == "sparse" else grid_edges(side, side)
    costs = (
        rng.choice([1, 2, 5], len(edges))
        if family == "few costs"
        else rng.integers(1, 101, len(edges))
    )
    return kmst.Graph(edges, costs)


def hypercube(dimension: int) -> tuple[kmst.Graph, list[int]]:
    """With costs from 100 to 110, and every other corner as a terminal, which defeats presolve."""
    corners = range(2**dimension)
    edges = [(v, v | 1 << bit) for v in corners for bit in range(dimension) if not v >> bit & 1]
    costs = np.random.default_rng(dimension).integers(100, 111, len(edges))
    return kmst.Graph(edges, costs), [v for v in corners if v.bit_count() % 2 == 0]


def large_k_msts(seed: int = 0, side: int = 100) -> Iterator[tuple[str, kmst.Graph, int]]:
    """Four graphs of `side` squared vertices, each with four sizes from 10% to 75%."""
    rng, n, edges = np.random.default_rng(seed), side * side, grid_edges(side, side)
    graphs = {
        "Grid, costs from 1 to 100": family_graph("grid", n, rng),
        "Grid, float costs": kmst.Graph(edges, rng.random(len(edges))),
        "Even points": kmst.Graph.from_points(rng.random((n, 2)), 8),
        "Clustered points": family_graph("clustered", n, rng),
    }
    for name, graph in graphs.items():
        for percent in (10, 25, 50, 75):
            yield name, graph, n * percent // 100


def generated(family: str, problem: str, seed: int) -> dict[str, object]:
    """Arguments for `problem`: 100 to 300 vertices, a goal of 10% to 60%, a third rooted."""
    rng = np.random.default_rng([FAMILIES.index(family), PROBLEMS.index(problem), seed])
    graph, share = family_graph(family, int(rng.integers(100, 301)), rng), rng.uniform(0.1, 0.6)
    n = graph.num_vertices
    arguments = {"graph": graph, "root": int(rng.integers(n)) if seed % 3 == 2 else None}
    if problem == "quota_tree":
        weights = rng.integers(0, 21, n)
        return arguments | {"weights": weights, "quota": int(share * weights.sum())}
    if problem == "k_steiner_tree":
        terminals = rng.choice(n, n // 3, replace=False)
        return arguments | {"terminals": terminals, "k": max(round(share * len(terminals)), 2)}
    if problem == "k_pcst":
        most = max(2 * kmst.k_mst(graph, n, method="fast").cost // n, 2)
        arguments["prizes"] = rng.integers(0, most + 1, n) * (rng.random(n) < 0.3)
    return arguments | {"k": round(share * n)}


def landscape(side: int, is_smooth: bool, rng: np.random.Generator) -> np.ndarray:
    """A number from 1 to 100 for each parcel: at random, or varying over some ten parcels."""
    field = rng.random((side, side))
    if is_smooth:
        field = ndimage.gaussian_filter(field, side / 20)
    return np.rint(1 + 99 * (field - field.min()) / np.ptp(field)).astype(int).ravel()


def parcels(seed: int, is_smooth: bool, share: float, side: int = 100) -> dict[str, object]:
    """A budget of `share` of all parcels' cost, free borders, and three parcels that are fixed."""
    rng, edges = np.random.default_rng(seed), grid_edges(side, side)
    costs, values = (landscape(side, is_smooth, rng) for _ in range(2))
    return {
        "graph": kmst.Graph(edges, np.zeros(len(edges), dtype=int)),
        "budget": int(share * costs.sum()),
        "weights": values,
        "vertex_costs": costs,
        "required": rng.choice(side * side, 3, replace=False),
    }


SIDE_CONSTRAINTS = ("roots", "vertex_costs", "negative prizes", "leaves", "edge_prizes")


def constrained(keyword: str, family: str, seed: int) -> tuple[Callable[..., kmst.Result], dict]:
    """A solver and its arguments: 1,000 vertices, and one of the side constraints."""
    rng = np.random.default_rng([SIDE_CONSTRAINTS.index(keyword), FAMILIES.index(family), seed])
    graph = family_graph(family, 1000, rng)
    n, m = graph.num_vertices, graph.num_edges
    most = max(2 * kmst.k_mst(graph, n, method="fast").cost // n, 2)
    values, some = rng.integers(0, most + 1, n), rng.choice(n, n // 10, replace=False).tolist()
    if keyword == "roots":
        return kmst.k_mst, {
            "graph": graph,
            "k": n // 3,
            "roots": dict.fromkeys(some[:10], 5 * most),
        }
    if keyword == "vertex_costs":
        return kmst.k_mst, {"graph": graph, "k": n // 3, "vertex_costs": values}
    if keyword == "leaves":
        return kmst.steiner_tree, {"graph": graph, "terminals": some, "leaves": some}
    if keyword == "negative prizes":
        return kmst.pcst, {"graph": graph, "prizes": values * np.where(rng.random(n) < 0.3, 5, -1)}
    edge_prizes = rng.integers(0, 4 * most, m) * (rng.random(m) < 0.05)
    return kmst.pcst, {"graph": graph, "prizes": values // 2, "edge_prizes": edge_prizes}
