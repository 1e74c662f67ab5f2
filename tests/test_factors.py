"""Every claimed factor against brute force, with values from 1e-20 to 1e20 and beyond."""

import contextlib
import itertools
import math
import os
import random
from fractions import Fraction

import kmst
import pytest
from oracles import all_trees, exact_objective, optimum, random_call, random_graph

SEEDS = range(int(os.environ.get("KMST_SEEDS", 1)) * 300)
SLACK = 1 + Fraction(1, 10**9)


def wide(rng):
    """A few magnitudes, so that there are ties too."""
    exponents = [
        rng.choice([-20, 20, 30, 0, rng.randint(-20, 20)]) for _ in range(rng.randint(2, 5))
    ]
    return [0.0] + [rng.choice([1, 1, 2, rng.uniform(1, 9)]) * 10.0**e for e in exponents * 2]


@pytest.mark.parametrize(
    ("method", "factor"),
    [
        ("exact", 1),
        ("auto", 1),
        ("fast", 2),
        ("primal_dual", 2),
        ("lagrangian", 5),
        ("boosting", 17),
    ],
)
def test_trees(method, factor):
    names = {5: ("k_mst", "k_steiner_tree"), 17: ("k_mst",)}.get(factor)
    for seed in SEEDS:
        rng = random.Random(seed)
        name, graph, arguments = random_call(seed, wide(rng), wide(rng), most=7)
        if (names and name not in names) or (best := optimum(name, graph, arguments)) is None:
            continue
        result = getattr(kmst, name)(graph, **arguments, method=method)
        objective = exact_objective(name, graph, arguments, result)
        assert result.lower_bound <= best <= objective <= factor * SLACK * best, seed


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_size_limits(method):
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng, values := wide(rng), 7)
        prizes = rng.choices(values, k=graph.num_vertices)
        arguments = {"prizes": prizes, "max_vertices": rng.randint(1, 5)}
        result, best = (
            kmst.pcst(graph, **arguments, method=method),
            optimum("pcst", graph, arguments),
        )
        assert result.lower_bound <= best and result.status == "optimal", seed
        assert exact_objective("pcst", graph, arguments, result) <= SLACK * best, seed


@pytest.mark.parametrize(("method", "factor"), [("exact", 1), ("auto", 3), ("fast", 3)])
@pytest.mark.parametrize("values", [wide, lambda _: [0.0, 0.1, 0.1, 0.2, 0.3, 0.7, 1.1, 1e30]])
def test_budgets(values, method, factor):
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng, values(rng), 7)
        weights = rng.choices(values(rng), k=graph.num_vertices)
        trees = [(sum(Fraction(weights[v]) for v in s), float(c)) for s, c in all_trees(graph)]
        budget = round(rng.choice(trees)[1], rng.choice([1, 99]))
        best = max(weight for weight, cost in trees if cost <= budget)
        result = kmst.budget_tree(graph, budget, weights=weights, method=method)
        assert math.fsum(graph.costs[result.edge_ids]) <= budget, seed
        assert best <= result.upper_bound <= factor * SLACK * Fraction(result.weight), seed


def test_tours_and_bicriteria_trees():
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng, wide(rng), 7)
        k, alpha = rng.randint(1, graph.num_vertices), rng.choice([0.25, 0.5, 0.75])
        if (best := optimum("k_mst", graph, {"k": k})) is None:
            continue
        for method in ("auto", "fast", "primal_dual"):
            # The best walk is no longer than twice the best tree.
            walk = kmst.k_tsp(graph, k, method=method)
            assert best <= SLACK * Fraction(walk.cost), seed
            assert walk.cost <= 2 * SLACK * Fraction(walk.lower_bound) <= 4 * SLACK * best, seed
        tree = kmst.bicriteria_tree(graph, k, alpha)
        size = len(tree.vertices)
        assert tree.cost <= SLACK * 2 * size * best / (Fraction(1 - alpha) * k), seed


def forests(graph, demands):
    """The cost of each set of edges, and which demands it serves."""
    ends, costs = graph.endpoints.tolist(), graph.costs.tolist()
    for taken in itertools.product([False, True], repeat=len(ends)):
        part = list(range(graph.num_vertices))
        for u, v in itertools.compress(ends, taken):
            part = [part[u] if p == part[v] else p for p in part]
        cost = sum(map(Fraction, itertools.compress(costs, taken)))
        yield cost, [part[u] == part[v] for u, v in demands]


def test_forests():
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng, palette := wide(rng), 5)
        n, d = graph.num_vertices, rng.randint(1, 4)
        demands = [(rng.randrange(n), rng.randrange(n)) for _ in range(d)]
        values, k = rng.choices(palette, k=d), rng.randint(1, d)
        quota, every = math.fsum(values[:k]), list(forests(graph, demands))
        rho, harmonic = min(n ** (2 / 3) + 1, d**0.5), sum(1 / i for i in range(1, d + 1))
        lost = [
            sum(Fraction(p) for p, s in zip(values, served, strict=True) if not s)
            for _, served in every
        ]
        paper, for_quota = ["auto", "fast", "lagrangian"], 36 * rho * harmonic + 8 * rho
        for solver, arguments, methods, factor, objectives in [
            (
                kmst.steiner_forest,
                [],
                ["auto", "fast", "primal_dual"],
                2,
                [c for c, s in every if all(s)],
            ),
            (kmst.k_steiner_forest, [k], paper, for_quota, [c for c, s in every if sum(s) >= k]),
            (
                kmst.quota_steiner_forest,
                [values, quota],
                paper,
                for_quota,
                [c for c, s in every if math.fsum(itertools.compress(values, s)) >= quota],
            ),
            (
                kmst.pc_steiner_forest,
                [values],
                paper,
                12 * rho * harmonic,
                [c + penalty for (c, _), penalty in zip(every, lost, strict=True)],
            ),
        ]:
            for method in methods if objectives else ():
                result, best = solver(graph, demands, *arguments, method=method), min(objectives)
                assert result.lower_bound <= best, (seed, solver, method)
                assert result.objective <= factor * SLACK * best, (seed, solver, method)


def test_a_forest_buys_no_edge_for_its_capped_cost():
    graph = kmst.Graph([(0, 1), (1, 2)], [1e30, 1.0])
    forest = kmst.pc_steiner_forest(graph, [(0, 1), (0, 2)], [1e-20, 1.0], method="lagrangian")
    assert forest.objective == 1


@pytest.mark.parametrize("options", [{"gap": 0.7}, {"gap": 0.95}, {"gap": 1}, {"time_limit": 0}])
@pytest.mark.parametrize("method", ["auto", "fast"])
def test_no_option_gives_up_a_factor(method, options):
    options = options | {"method": method}
    path = kmst.Graph([(v, v + 1) for v in range(9)], [1] * 9)
    assert kmst.budget_tree(path, 9, **options).weight >= 4
    for seed in SEEDS:
        rng, values = random.Random(seed), [0, 1, 1, 2, 5, 30]
        name, graph, arguments = random_call(seed, values, values, most=12)
        n, size = graph.num_vertices, rng.randint(1, graph.num_vertices)
        demands = [(rng.randrange(n), rng.randrange(n)) for _ in range(3)]
        for solver, factor, own in [
            (getattr(kmst, name), 2, arguments),
            (kmst.budget_tree, 3, {"budget": rng.randint(0, 40)}),
            (kmst.k_tsp, 2, {"k": size}),
            (kmst.steiner_forest, 2, {"demands": demands}),
        ]:
            with contextlib.suppress(kmst.InfeasibleError):
                result = solver(graph, **own, **options)
                assert result.upper_bound <= factor * result.lower_bound, (solver, seed)
