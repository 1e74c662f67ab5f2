"""The view of the engine, and the papers to the letter."""

import math
import pickle
import random
from fractions import Fraction

import kmst
import pytest
from curve_oracle import PATH, check_tree, random_case
from forest_oracle import feasible_calls
from kmst import moats
from matplotlib.figure import Figure
from oracles import all_trees, grid


def priced_case(seed):
    (graph, weights, root), rng = random_case(seed), random.Random(seed)
    weights = [Fraction(own) for own in weights or [1] * graph.num_vertices]
    most = rng.choice([0, 0, 3])
    return graph, weights, [rng.randint(0, most) for _ in weights], root


def optimum(graph, weights, prizes, root, quota):
    heavy = [own for own in all_trees(graph, root) if sum(weights[v] for v in own[0]) >= quota]
    return min(
        (cost + sum(prizes) - sum(prizes[v] for v in own) for own, cost in heavy), default=None
    )


def check_growth(growth, graph, budgets, root):
    sets = [set(own) for own in growth.sets]
    assert len(sets) == graph.num_vertices + len(growth.edge_ids) and growth.times == sorted(
        growth.times
    )
    for row, ((u, v), cost) in enumerate(
        zip(graph.endpoints.tolist(), graph.costs.tolist(), strict=True)
    ):
        load = sum(y for own, y in zip(sets, growth.duals, strict=True) if (u in own) != (v in own))
        assert load == cost if row in growth.edge_ids else load <= cost
    for own, is_neutral in zip(sets, growth.neutral, strict=True):
        spent = sum(y for inner, y in zip(sets, growth.duals, strict=True) if inner <= own)
        budget = math.inf if root in own else sum(budgets[v] for v in own)
        assert spent == budget if is_neutral else 0 <= spent <= budget
    tops = [own for own, parent in zip(sets, growth.parents, strict=True) if parent is None]
    tight = graph.endpoints[growth.edge_ids].tolist()
    for top, kernel in zip(tops, map(set, growth.kernels), strict=True):
        inner = [ends for ends in tight if kernel.issuperset(ends)]
        assert kernel <= top and len(inner) + 1 == len(kernel) and (root in kernel) == (root in top)
        for own in (
            own for own, is_neutral in zip(sets, growth.neutral, strict=True) if is_neutral
        ):
            assert sum((u in own) != (v in own) for u, v in inner) != 1


def test_a_growth_is_a_feasible_dual_whose_bounds_hold():
    for seed in range(300):
        graph, weights, prizes, root = priced_case(seed)
        multiplier = Fraction(seed % 7, 1 + seed % 3)
        growth = moats.grow(graph, multiplier, weights=weights, prizes=prizes, root=root)
        budgets = [prize + multiplier * own for prize, own in zip(prizes, weights, strict=True)]
        check_growth(growth, graph, budgets, root)
        for quota in (0, sum(weights) / 3, sum(weights)):
            if (best := optimum(graph, weights, prizes, root, quota)) is None:
                with pytest.raises(kmst.InfeasibleError):
                    growth.lower_bound(quota)
            else:
                assert 0 <= growth.lower_bound(quota) <= best, seed


def test_the_runs_at_the_threshold_lie_on_either_side_of_the_quota():
    kinds = set()
    for seed in range(1200):
        graph, weights, prizes, root = priced_case(seed)
        quota = sum(weights[: seed % 9])
        if (best := optimum(graph, weights, prizes, root, quota)) is None:
            continue
        found = moats.threshold(graph, quota, weights=weights, prizes=prizes, root=root)
        budgets = [
            p + found.multiplier * min(w, quota) for p, w in zip(prizes, weights, strict=True)
        ]
        for growth, is_large in ((found.large, True), (found.small, False)):
            if growth is not None:
                check_growth(growth, graph, budgets, root)
                own = [kernel for kernel in growth.kernels if root in (None, *kernel)]
                assert is_large == any(sum(weights[v] for v in k) >= quota for k in own), seed
                assert max(growth.lower_bound(quota), 0) <= best, seed
        tree = found.pick()
        check_tree(graph, tree, weights, root)
        assert tree.weight >= quota and tree.lower_bound <= best, seed
        kinds.add(found.tie and found.tie.kind)
        if found.tie:
            assert found.tie.small != found.tie.large and found.tie.small in found.small.events
            assert found.tie.small.time == found.tie.large.time == found.tie.time, seed
    assert kinds == {None, "edges", "set"}


def test_it_is_the_engine_of_the_solver():
    solved = kmst.k_mst(grid(6), 11, method="primal_dual")
    assert moats.threshold(grid(6), 11).multiplier == solved.stats.threshold
    assert solved.stats.steps.keys() & {"tie_of_edges", "tie_with_set"}


def test_the_moats_are_drawn_as_far_as_they_have_grown():
    def discs(graph, **when):
        ax = moats.grow(graph, 2).plot(Figure().add_subplot(), **when)
        return len(ax.collections[0].get_paths())

    assert discs(PATH, time=0) == 0 and discs(PATH, time=0.25) == 5 < discs(PATH)
    assert discs(kmst.Graph.from_points([(0, 0), (1, 0), (0, 3)])) > 3
    with pytest.raises(kmst.InputError, match="up to 500"):
        discs(grid(23))


def test_bad_arguments():
    for call in (
        lambda: moats.grow(PATH, -1),
        lambda: moats.grow(PATH, prizes=[-1, 0, 0, 0, 0]),
        lambda: kmst.k_mst(PATH, 2, shortcuts=False),
        lambda: kmst.k_mst(PATH, 2, method="boosting", shortcuts=False, certificate=True),
    ):
        with pytest.raises(kmst.InputError):
            call()


def borrowed(result):
    return {
        name for name in result.stats.steps if name.startswith(("borrowed", "early", "skipped"))
    }


@pytest.mark.parametrize(("method", "factor"), [("lagrangian", 5), ("boosting", 17)])
def test_a_tree_paper_to_the_letter_meets_its_theorem(method, factor):
    for seed in range(500):
        graph, _, root = random_case(seed)
        k = 1 + seed % graph.num_vertices
        best = min((cost for own, cost in all_trees(graph, root) if len(own) == k), default=None)
        if best is not None:
            found = kmst.k_mst(graph, k, root=root, method=method, shortcuts=False)
            check_tree(graph, found, None, root)
            assert found.lower_bound <= best and found.cost <= factor * best * (1 + 1e-9), seed
            assert found.weight == k and not borrowed(found), seed
            assert factor != 5 or found.cost <= 5 * found.lower_bound * (1 + 1e-9), seed


def test_the_forest_paper_to_the_letter_meets_its_theorem():
    for seed, solve, graph, arguments, best in feasible_calls(300):
        if solve is not kmst.steiner_forest:
            found = solve(graph, **arguments, method="lagrangian", shortcuts=False)
            assert found.lower_bound <= best and not borrowed(found), seed
            # The least that the factors of the paper come to.
            factor = 12 if solve is kmst.pc_steiner_forest else 44
            assert found.objective <= factor * best * (1 + 1e-9), seed


@pytest.mark.parametrize(("n", "count", "lemma"), [(12, 66, "lemma_4"), (16, 44, "lemma_10")])
def test_many_demands_reach_every_step_of_the_forest_paper(n, count, lemma):
    rng = random.Random(0)
    graph = kmst.Graph(
        [(rng.randrange(v), v) for v in range(1, n)], rng.choices([4, 5, 9], k=n - 1)
    )
    demands = rng.sample([(u, v) for v in range(n) for u in range(v)], count)
    found = kmst.k_steiner_forest(graph, demands, count // 2, method="lagrangian", shortcuts=False)
    steps = {
        "delta",
        "multiplier",
        "dense_tree",
        lemma,
        "take_tree",
        "give_up_demand",
        "combination",
    }
    assert found.stats.steps.keys() >= steps and not borrowed(found)
    assert found.lower_bound <= kmst.k_steiner_forest(graph, demands, count // 2).cost


def test_the_steps_show_what_was_borrowed_and_are_stored():
    found = kmst.k_mst(grid(6), 9, method="boosting")
    assert borrowed(found) == {"borrowed_start", "borrowed_bound", "early_stop"}
    assert kmst.Result.from_dict(found.to_dict(), grid(6)).stats == found.stats
    assert pickle.loads(pickle.dumps(found)).stats == found.stats
