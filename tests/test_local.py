"""Small questions on a large graph get the answer of the whole, at the price of a part."""

import json
import math
import pickle
import tracemalloc
from fractions import Fraction

import kmst
import numpy as np
import pytest

SIDE = 90  # Large enough to be cut, and small enough to be solved whole for comparison.
CENTRE = SIDE * (SIDE // 2) + SIDE // 2
COSTS = {
    "integers": lambda draws: draws,
    "ties": lambda draws: draws % 3,
    "floats": lambda draws: draws / 7,
    "huge": lambda draws: [int(draw) * 10**25 for draw in draws],
    "fractions": lambda draws: [Fraction(int(draw), 3) for draw in draws],
}


def grid(side, kind="integers", seed=0):
    at = np.arange(side * side).reshape(side, side)
    pairs = [(at[:, :-1], at[:, 1:]), (at[:-1], at[1:])]
    ends = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    return kmst.Graph(ends, COSTS[kind](np.random.default_rng(seed).integers(1, 60, len(ends))))


def questions(graph, side=SIDE, seed=0):
    rng, centre = np.random.default_rng(seed), side * (side // 2) + side // 2
    near = [centre + side * (i // 9 - 4) + i % 9 - 4 for i in rng.choice(81, 7, False).tolist()]
    unit = max(graph.costs[:200].tolist())
    prizes = {v: unit * int(rng.integers(1, 4)) for v in near}
    weights = {v: int(rng.integers(1, 9)) for v in near}
    return {
        "pcst": (kmst.pcst, {"prizes": prizes}),
        "rooted pcst": (kmst.pcst, {"prizes": prizes, "root": centre}),
        "limited pcst": (kmst.pcst, {"prizes": prizes, "root": centre, "max_vertices": 8}),
        "steiner": (kmst.steiner_tree, {"terminals": near}),
        "k-steiner": (kmst.k_steiner_tree, {"terminals": near, "k": 4}),
        "k-mst": (kmst.k_mst, {"k": 8, "root": centre}),
        "k-pcst": (kmst.k_pcst, {"k": 8, "prizes": prizes, "root": centre}),
        "quota": (kmst.quota_tree, {"weights": weights, "quota": sum(weights.values()) // 2}),
        "budget": (kmst.budget_tree, {"budget": 2 * unit, "weights": weights}),
        "rooted budget": (kmst.budget_tree, {"budget": unit, "root": centre, "weights": weights}),
    }


NAMES = list(questions(grid(SIDE)))


def window(graph, radius):
    """The square around the centre, which is too small to be cut."""
    span = np.arange(-radius, radius + 1)
    inside = np.add.outer(SIDE * span, span).ravel() + CENTRE
    rows = np.isin(graph.endpoints, inside).all(axis=1)
    ends = np.searchsorted(inside, graph.endpoints[rows])
    return kmst.Graph(ends, graph.costs[rows], labels=inside)


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("name", NAMES)
def test_the_optimum_is_that_of_a_wide_window(name, kind):
    seed = NAMES.index(name)
    graph = grid(SIDE, kind, seed)
    solver, arguments = questions(graph, seed=seed)[name]
    optimum = solver(window(graph, 25), **arguments, method="exact").objective
    exact, fast = (solver(graph, **arguments, method=method) for method in ("exact", "fast"))
    assert exact.status == "optimal"
    assert math.isclose(exact.objective, optimum, rel_tol=1e-9)
    for result in (exact, fast):
        assert result.lower_bound <= optimum <= result.upper_bound
        assert set(graph.endpoints[result.edge_ids].ravel()) <= set(result.vertices)
        assert math.isclose(sum(graph.costs[result.edge_ids].tolist()), result.cost, rel_tol=1e-12)


@pytest.mark.parametrize("method", ["auto", "fast"])
@pytest.mark.parametrize("name", ["pcst", "steiner", "k-steiner", "k-mst", "k-pcst", "quota"])
def test_a_certificate_proves_the_factor_on_the_whole_graph(name, method):
    graph = grid(SIDE)
    solver, arguments = questions(graph)[name]
    result = solver(graph, **arguments, method=method, certificate=True)
    reopened = kmst.Result.from_dict(json.loads(json.dumps(result.to_dict())), graph)
    for copy in (result, reopened, pickle.loads(pickle.dumps(result))):
        assert result.objective <= 2 * kmst.verify(copy) <= 2 * result.objective


def test_a_tour_and_a_bicriteria_tree_come_in_the_callers_numbering():
    graph = grid(SIDE)
    steps = set(map(frozenset, graph.endpoints.tolist()))
    tour = kmst.k_tsp(graph, 9, root=CENTRE)
    assert tour.tour[0] == tour.tour[-1] == CENTRE and len(set(tour.tour)) >= 9
    assert {frozenset(step) for step in zip(tour.tour, tour.tour[1:], strict=False)} <= steps
    assert tour.cost == graph.costs[tour.edge_ids].sum() <= 2 * tour.lower_bound
    tree = kmst.bicriteria_tree(graph, 18, 0.5, root=CENTRE)
    assert CENTRE in tree.vertices and len(tree.vertices) >= 9
    assert tree.lower_bound <= kmst.k_mst(graph, 9, root=CENTRE).cost <= tree.cost


def test_a_refusal_speaks_of_the_whole_graph():
    graph = grid(SIDE)
    island = kmst.Graph(graph.endpoints, graph.costs, num_vertices=SIDE * SIDE + 1)
    with pytest.raises(kmst.InfeasibleError, match=f"{CENTRE} and {SIDE * SIDE}"):
        kmst.steiner_tree(island, [CENTRE, SIDE * SIDE])
    with pytest.raises(kmst.InfeasibleError, match=r"\b1\b"):
        kmst.k_mst(island, 2, root=SIDE * SIDE)


@pytest.mark.parametrize("name", NAMES)
def test_python_makes_nothing_as_long_as_the_graph(name):
    side = 400
    graph = grid(side)
    solver, arguments = questions(graph, side)[name]
    solver(graph, **arguments)
    tracemalloc.start()
    result = solver(graph, **arguments)
    assert len(result.vertices) == len(result.edges) + 1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < side * side / 4
