"""Required vertices under a budget and in k-Steiner trees, against brute force."""

import json
import math
import os
import random
from fractions import Fraction

import kmst
import pytest
from oracles import all_trees, exact_objective, grid, optimum, random_graph, spanning_cost, total

SEEDS = range(int(os.environ.get("KMST_SEEDS", 1)) * 250)
VALUES = {
    "ties": [0, 1, 1, 2, 3],
    "decimals": [0.0, 0.1, 0.1, 0.2, 0.3, 0.7, 1.1],
    "floats": [0.0, math.pi, math.pi, math.e, 1 / 3, 1e-20, 1e20],
    "huge": [0, 1, 10**30, 10**30 + 1, 2 * 10**30],
    "fractions": [Fraction(0), Fraction(1, 3), Fraction(1, 2), Fraction(5, 6)],
}
# Two towns, 0 and 1, with a hamlet between them, a village beside it, and a dear spur.
TOWNS = [(0, 2, 4), (2, 1, 4), (2, 3, 1), (0, 4, 7)]


@pytest.mark.parametrize("method", ["auto", "fast", "exact"])
@pytest.mark.parametrize("kind", VALUES)
def test_a_budget_buys_the_heaviest_tree_that_holds_them(kind, method):
    outcomes = set()
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng, VALUES[kind])
        n, is_float = graph.num_vertices, kind in ("decimals", "floats")
        weights = rng.choice([None, rng.choices(rng.choice(list(VALUES.values())), k=n)])
        required = set(rng.choices(range(n), k=rng.randint(1, 4)))
        trees = [(s, float(cost) if is_float else cost) for s, cost in all_trees(graph)]
        holding = [(s, cost) for s, cost in trees if s >= required]
        budget = rng.choice(rng.choice([trees, holding or trees]))[1]
        if is_float and rng.random() < 0.3:
            budget = math.nextafter(budget, 0)
        arguments = {"weights": weights, "required": required, "method": method}
        fitting = [s for s, cost in holding if cost <= budget]
        outcomes.add(bool(fitting))
        if not fitting:
            with pytest.raises(kmst.InfeasibleError) as refusal:
                kmst.budget_tree(graph, budget, **arguments)
            assert method != "exact" or refusal.type is kmst.InfeasibleError, seed
            continue
        result = kmst.budget_tree(graph, budget, **arguments)
        best = max(total(weights[v] if weights else 1 for v in s) for s in fitting)
        assert set(result.vertices) in fitting and result.cost <= budget, seed
        assert spanning_cost(graph, result.vertices, result.edge_ids) is not None, seed
        assert len(result.edges) == len(result.vertices) - 1, seed
        assert result.weight <= best <= result.upper_bound, seed
        if method == "exact":
            assert result.status == "optimal" and math.isclose(result.weight, best), seed
    assert outcomes == {False, True}


@pytest.mark.parametrize("method", ["auto", "fast", "exact", "primal_dual"])
def test_a_k_steiner_tree_holds_them_and_keeps_its_certificate(method):
    for seed in SEEDS:
        rng = random.Random(seed)
        graph = random_graph(rng)
        terminals, required = (set(rng.choices(range(graph.num_vertices), k=k)) for k in (5, 2))
        k = rng.randint(1, len(terminals))
        arguments = {"terminals": terminals, "k": k, "required": required}
        if (best := optimum("k_steiner_tree", graph, arguments)) is None:
            with pytest.raises(kmst.InfeasibleError):
                kmst.k_steiner_tree(graph, **arguments, method=method)
            continue
        result = kmst.k_steiner_tree(graph, **arguments, method=method, certificate=True)
        assert result.cost == exact_objective("k_steiner_tree", graph, arguments, result), seed
        reopened = kmst.Result.from_dict(json.loads(json.dumps(result.to_dict())), graph)
        assert result.lower_bound <= best <= result.cost <= 2 * kmst.verify(reopened), seed
        assert result.cost == best or method in ("fast", "primal_dual"), seed


def test_a_refusal_names_the_cause():
    graph = kmst.Graph.from_edges([*TOWNS, (5, 6, 1)])
    with pytest.raises(kmst.InfeasibleError, match=r"budget is 7, .* costs 8; it is proven"):
        kmst.budget_tree(graph, 7, root=0, required=[1])
    with pytest.raises(kmst.InfeasibleError, match="no path joins 1 and 6"):
        kmst.budget_tree(graph, 3, weights={3: 2}, required=[1, 6])
    with pytest.raises(kmst.InputError, match="a root at most"):
        kmst.k_steiner_tree(graph, [3, 4], 1, required=[0, 1], method="lagrangian")


def test_on_a_large_graph_near_places_are_joined_and_far_ones_are_priced():
    graph, near = grid(90), [4000, 4003, 4181]
    least = kmst.steiner_tree(graph, near).cost
    tight, ample = (kmst.budget_tree(graph, least + more, required=near) for more in (0, 150))
    assert tight.cost == least and tight.weight < ample.weight == ample.upper_bound
    assert set(near) <= set(tight.vertices) & set(ample.vertices)
    far = kmst.steiner_tree(graph, [5, 8000]).cost
    with pytest.raises(kmst.InfeasibleError, match=f"costs {far}; it is proven"):
        kmst.budget_tree(graph, 100, required=[5, 8000])


def test_a_budget_that_is_not_known_to_fall_short_is_undecided():
    cube = [(v, v | 1 << bit) for v in range(256) for bit in range(8) if not v >> bit & 1]
    graph, even = kmst.Graph(cube, [1] * len(cube)), [v for v in range(256) if v.bit_count() % 2]
    quick = kmst.steiner_tree(graph, even, method="fast")
    with pytest.raises(kmst.UndecidedError, match="not proven"):
        kmst.budget_tree(graph, quick.lower_bound + 2, required=even, time_limit=0)


@pytest.mark.parametrize(
    ("flags", "terminals", "solver", "vertices"),
    [
        (["--budget", 9], None, "budget_tree", "0123"),
        (["-k", 1], "3\n4\n", "k_steiner_tree", "0123"),
        ([], "4\n", "steiner_tree", "0124"),
    ],
)
def test_the_flag(cli, write, flags, terminals, solver, vertices):
    path = write("from,to,cost\n" + "".join(f"{u},{v},{c}\n" for u, v, c in TOWNS))
    flags = [*flags, "--required", write("0\n1\n", "required.txt")]
    flags += ["--terminals", write(terminals, "terminals.txt")] if terminals else []
    answer = json.loads(cli("solve", path, *flags, "--json")[1])
    assert (answer["problem"]["solver"], sorted(answer["vertices"])) == (solver, list(vertices))
    assert ("2 required" in cli("solve", path, *flags)[1]) == (solver != "steiner_tree")
