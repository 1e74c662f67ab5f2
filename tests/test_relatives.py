"""Budgets, size limits, tours, the earlier methods and point sets, as Python callers see them."""

import itertools
import math
import random
from fractions import Fraction

import kmst
import numpy as np
import pytest
from oracles import all_trees, grid, random_graph, total

LINE = kmst.Graph.from_edges([("a", "b", 4), ("b", "c", 1), ("c", "d", 2), ("x", "y", 1)])


@pytest.mark.parametrize("method", ["fast", "auto", "exact"])
def test_a_float_budget_is_met_as_fsum_meets_it(method):
    for seed in range(150):
        rng = random.Random(seed)
        graph = random_graph(rng, [0.1, 0.2, 0.3, 0.7, 1e-9, 0.0], most=7)
        weights = [rng.choice([0.0, 0.1, 0.25, 3.0]) for _ in range(graph.num_vertices)]
        trees = [(total(weights[v] for v in s), float(cost)) for s, cost in all_trees(graph)]
        budget = rng.choice(trees)[1]
        budget = rng.choice([budget, max(math.nextafter(budget, -1), 0.0)])
        best = max(weight for weight, cost in trees if cost <= budget)
        result = kmst.budget_tree(graph, budget, weights=weights, method=method)
        assert result.cost == math.fsum(graph.costs[result.edge_ids]) <= budget, seed
        assert (
            result.objective == result.weight == result.lower_bound <= best <= result.upper_bound
        ), seed
        assert result.upper_bound <= 3 * result.weight * (1 + 1e-9), seed
        assert method != "exact" or (result.status, result.weight) == (
            "optimal",
            pytest.approx(best),
        ), seed


def test_budget_trees_with_a_root_and_without_a_limit():
    assert kmst.budget_tree(LINE, 3).vertices == ["b", "c", "d"]
    assert kmst.budget_tree(LINE, Fraction(7, 2), root="a").vertices == ["a"]
    assert kmst.budget_tree(LINE, math.inf, weights={"y": 2, "a": 1}).weight == 2


def test_a_size_limit_that_leaves_no_tree_says_whether_that_is_proven():
    assert kmst.pcst(LINE, {"a": 9, "b": 1, "d": 8}, max_vertices=3).vertices == ["a"]
    with pytest.raises(kmst.InfeasibleError, match="this is proven"):
        kmst.pcst(LINE, {}, required=["a", "d"], max_vertices=3)
    with pytest.raises(kmst.InfeasibleError, match="this is proven") as proven:
        kmst.k_pcst(LINE, 3, {}, max_vertices=2)
    assert not isinstance(proven.value, kmst.UndecidedError)
    assert issubclass(kmst.UndecidedError, kmst.InfeasibleError)
    corners = [0, 7, 27, 56, 63]
    with pytest.raises(kmst.UndecidedError, match="not proven"):
        kmst.pcst(grid(8), {}, required=corners, max_vertices=21, method="fast")
    with pytest.raises(kmst.InputError, match="'auto', 'fast' and 'exact'"):
        kmst.pcst(LINE, {}, max_vertices=3, method="primal_dual")


def test_a_size_limit_has_a_certificate_for_the_bound_of_fast():
    result = kmst.pcst(
        LINE, {"a": 5, "b": 3}, root="a", max_vertices=1, method="fast", certificate=True
    )
    assert kmst.verify(result) == result.lower_bound == 3


def test_an_optimum_of_zero_is_not_lost_to_rounding():
    graph = kmst.Graph([(4, 3), (2, 4), (4, 0)], [1, 10**30, 0])
    assert kmst.bicriteria_tree(graph, 2, 0.6).cost == 0
    assert kmst.k_steiner_forest(graph, [(3, 4), (0, 4), (0, 2)], 1, method="lagrangian").cost == 0


def test_a_tour_is_a_walk_in_the_callers_graph():
    result = kmst.k_tsp(LINE, 3, root="d")
    assert (result.tour, result.cost, result.edge_ids.tolist()) == (list("dcbcd"), 6, [1, 1, 2, 2])
    assert kmst.k_tsp(LINE, 1, root="x").tour == ["x"]
    angles = np.random.default_rng(0).permutation(60) * 2 * np.pi / 60
    ring = kmst.k_tsp(kmst.Graph.from_points(np.column_stack([np.cos(angles), np.sin(angles)])), 60)
    assert ring.cost == pytest.approx(120 * math.sin(math.pi / 60)) and len(ring.tour) == 61


@pytest.mark.parametrize(("method", "factor"), [("lagrangian", 5), ("boosting", 17)])
@pytest.mark.parametrize("root", [None, 0])
def test_the_earlier_methods_have_certificates_for_their_factor(method, factor, root):
    result = kmst.k_mst(grid(12), 40, root=root, method=method, certificate=True)
    assert len(result.vertices) == 40 and result.cost <= factor * kmst.verify(result)


def test_bicriteria_trees_round_alpha_k_as_the_caller_does():
    result = kmst.bicriteria_tree(grid(8), 30, 0.1)
    assert 3 <= len(result.vertices) <= 6 and result.lower_bound == kmst.k_mst(grid(8), 3).cost


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: kmst.budget_tree(LINE, -1), kmst.InputError, "budget is -1"),
        (lambda: kmst.budget_tree(LINE, 1, certificate=True), kmst.InputError, "no certificate"),
        (lambda: kmst.budget_tree(kmst.Graph([], []), 1), kmst.InfeasibleError, "0 vertices"),
        (lambda: kmst.k_tsp(LINE, 5), kmst.InfeasibleError, "has 4 vertices"),
        (
            lambda: kmst.k_tsp(LINE, 2, method="lagrangian"),
            kmst.InputError,
            "no method 'lagrangian'",
        ),
        (lambda: kmst.bicriteria_tree(LINE, 3, 1), kmst.InputError, "alpha is 1"),
        (lambda: kmst.bicriteria_tree(LINE, 3, 0.5, root="x"), kmst.InfeasibleError, "has 2 vert"),
        (lambda: kmst.pcst(LINE, {}, max_vertices=0), kmst.InputError, "max_vertices"),
        (lambda: kmst.Graph.from_points(np.zeros((5001, 2))), kmst.InputError, "neighbors"),
        (lambda: kmst.Graph.from_points([(0, math.nan)]), kmst.InputError, r"points\[0\]"),
        (lambda: kmst.Graph.from_points([(0, 0)], 0), kmst.InputError, "neighbors"),
    ],
)
def test_errors_are_those_of_the_other_solvers(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("seed", range(24))
def test_neighbour_graphs_hold_the_nearest_points_and_a_minimum_spanning_tree(seed):
    rng = np.random.default_rng(seed)
    n, j = [1, 2, 13, 150][seed % 4], 1 + seed % 5
    points = rng.integers(0, [3, 1000][seed // 12], (n, 1 + seed % 3)) + 5000 * rng.integers(
        0, 3, (n, 1)
    )
    sparse, complete = kmst.Graph.from_points(points, j), kmst.Graph.from_points(points)
    assert complete.costs.tolist() == pytest.approx(
        [math.dist(p, q) for p, q in itertools.combinations(points, 2)]
    )
    assert sparse.num_edges <= n * (j + 1)
    assert kmst.k_mst(sparse, n).cost == pytest.approx(kmst.k_mst(complete, n).cost)
    for v in range(n):
        near = [
            np.sort(g.costs[(g.endpoints == v).any(axis=1)])[:j].tolist()
            for g in (sparse, complete)
        ]
        assert near[0] == near[1]
