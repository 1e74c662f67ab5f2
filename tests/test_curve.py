"""The cost curve, against brute force."""

import math
import pickle
from pathlib import Path

import kmst
import numpy as np
import pytest
from constrained_oracle import constrained_call, objective, optimum
from curve_oracle import PATH, check_tree, random_case, weight_of
from kmst._cli import main
from oracles import all_trees, grid


@pytest.mark.parametrize(("method", "seeds"), [("fast", 120), ("auto", 120), ("exact", 50)])
def test_every_point_has_a_feasible_tree_and_a_true_bound(method, seeds):
    for seed in range(seeds):
        graph, weights, root = random_case(seed)
        trees = [(weight_of(own, weights), cost) for own, cost in all_trees(graph, root)]
        if not max(trees)[0]:
            with pytest.raises(kmst.InfeasibleError, match="any weight"):
                kmst.cost_curve(graph, weights=weights, root=root)
            continue
        curve = kmst.cost_curve(graph, weights=weights, root=root, method=method, threads=1)
        columns = [own.tolist() for own in (curve.weights, curve.costs, curve.lower_bounds)]
        assert all(own == sorted(own) for own in columns) and len(curve) <= 1000
        assert columns[0][-1] == max(trees)[0], seed
        assert weights or columns[0] == list(range(1, len(curve) + 1))
        for quota, cost, bound in list(zip(*columns, strict=True))[:: -1 - len(curve) // 12]:
            found = curve.at(quota)
            check_tree(graph, found, weights, root)
            assert (found.cost, found.lower_bound) == (cost, bound) and found.weight >= quota, seed
            assert bound <= min(own for weight, own in trees if weight >= quota), seed
            assert method != "exact" or found.status == "optimal", seed
            part = quota // 2 if isinstance(quota, int) else quota / 3
            between, best = curve.at(part), min(own for weight, own in trees if weight >= part)
            assert between.weight >= part and between.lower_bound <= best, seed
            for budget in (cost, cost // 2):
                heaviest = curve.within(budget)
                check_tree(graph, heaviest, weights, root)
                assert heaviest.cost <= budget and heaviest.weight <= heaviest.upper_bound, seed
                assert all(own > budget or weight <= heaviest.upper_bound for weight, own in trees)


@pytest.mark.parametrize("method", ["fast", "auto", "exact"])
def test_a_curve_with_side_constraints_against_brute_force(method):
    seen = set()
    for seed in range(6, 8 * 130, 8):
        _, graph, arguments = constrained_call(seed, 5)
        budget = arguments.pop("budget")
        if optimum("quota_tree", graph, arguments | {"quota": 1}) is None:
            with pytest.raises(kmst.InfeasibleError):
                kmst.cost_curve(graph, **arguments)
            continue
        curve = pickle.loads(pickle.dumps(kmst.cost_curve(graph, **arguments, method=method)))
        seen |= {name for name, value in arguments.items() if value}
        last = curve.weights.tolist()[-1]
        assert optimum("quota_tree", graph, arguments | {"quota": last + 1}) is None, seed
        for quota in range(last + 1):
            asked, found = arguments | {"quota": quota}, curve.at(quota)
            held, rows = set(found.vertices), set(found.edge_ids.tolist())
            cost = objective("quota_tree", graph, asked, held, rows, found.roots)
            best = optimum("quota_tree", graph, asked)
            assert cost is not None and found.cost == type(found.cost)(cost), seed
            assert found.lower_bound <= best, seed
            assert method != "exact" or not quota or found.status == "optimal", seed
        asked = arguments | {"budget": budget}
        try:
            found = curve.within(budget)
        except kmst.UndecidedError:
            assert budget < curve.costs[0], seed
            continue
        held, rows = set(found.vertices), set(found.edge_ids.tolist())
        assert objective("budget_tree", graph, asked, held, rows, found.roots) == found.weight, seed
        assert optimum("budget_tree", graph, asked) <= found.upper_bound, seed
    assert seen >= {"required", "roots", "vertex_costs", "leaves"}


def test_large_nested_trees_pay_their_vertices_and_roots():
    graph, rng = grid(45), np.random.default_rng(0)
    costs, roots = rng.integers(0, 9, graph.num_vertices), {3: 50, 2000: 7}
    curve = kmst.cost_curve(graph, vertex_costs=costs, roots=roots, required=[900], method="fast")
    for k in range(1, len(curve), 97):
        found = curve.at(k)
        opening = sum(roots[v] for v in found.roots)
        paid = graph.costs[found.edge_ids].sum() + costs[found.vertex_ids].sum() + opening
        assert found.cost == paid and 900 in found.vertices and found.weight >= k
        assert len(found.edges) + len(found.roots) == len(found.vertices)


@pytest.mark.parametrize("root", [None, 5])
def test_a_curve_is_close_to_single_solves_and_the_same_on_any_threads(root):
    graph = grid(16)
    curve, alone = (kmst.cost_curve(graph, root=root, threads=threads) for threads in (3, 1))
    assert curve.to_pandas().equals(alone.to_pandas()) and np.median(curve.gaps) <= 0.02
    for k in range(10, 256, 35):
        best = kmst.k_mst(graph, k, root=root, method="exact").cost
        assert curve.lower_bounds[k - 1] <= best <= curve.at(k).cost <= 1.03 * best


@pytest.mark.parametrize(
    "arguments", [{}, {"root": 77, "up_to": 40}, {"weights": [3, 0, 8] * 1875}]
)
def test_a_large_curve_stores_no_tree_for_each_point(arguments):
    graph = grid(75)
    curve = kmst.cost_curve(graph, method="fast", **arguments)
    assert len(pickle.dumps(curve)) < 40 * len(pickle.dumps(graph))
    for quota in curve.weights[:: len(curve) // 4].tolist():
        found = curve.at(quota)
        ends = np.searchsorted(found.vertex_ids, graph.endpoints[found.edge_ids])
        alone = kmst.Graph(ends, graph.costs[found.edge_ids], num_vertices=len(found.vertex_ids))
        assert len(ends) + 1 == alone.num_vertices and found.weight >= quota
        assert kmst.k_mst(alone, alone.num_vertices).cost == found.cost
        assert arguments.get("root") in (None, *found.vertices)


def test_the_ends_of_a_curve():
    curve = kmst.cost_curve(PATH, up_to=3)
    assert curve.weights.tolist() == [1, 2, 3] and len(kmst.cost_curve(PATH, up_to=99)) == 5
    assert (curve.at(0).cost, curve.at(2.5).weight, curve.within(math.inf).upper_bound) == (0, 3, 5)
    assert kmst.cost_curve(PATH, time_limit=0).at(4).weight >= 4
    with pytest.raises(kmst.InputError, match="the curve ends at 3"):
        curve.at(4)
    with pytest.raises(kmst.InfeasibleError, match="more than 5"):
        curve.at(6)
    for bad in ({"up_to": 0}, {"method": "boosting"}, {"certificate": True}, {"shortcuts": False}):
        with pytest.raises(kmst.InputError):
            kmst.cost_curve(PATH, **bad)


def test_a_free_last_tree_does_not_hide_the_costs_of_other_edges():
    graph = kmst.Graph([(0, 1), (0, 1), (1, 0)], [0.9, 0.3, 0.0])
    for root in (0, None):
        assert not kmst.cost_curve(graph, weights=[1, 6], root=root, method="exact").costs.any()


def test_a_stored_curve_opens_whole():
    stored = pickle.loads((Path(__file__).parent / "stored/format-3/curve.pickle").read_bytes())
    new = kmst.cost_curve(PATH, weights=[0.5, 1, 0, 2, 1], root=1)
    for curve in (stored, pickle.loads(pickle.dumps(new))):
        assert curve.costs.tolist() == [0, 0, 3, 3, 3, 3, 7, 8, 12]
        assert (curve.at(3).edges, curve.within(8).weight) == ([(1, 2), (2, 3)], 4.0)
    with pytest.raises(kmst.InputError, match="format 99"):
        kmst.Curve.__new__(kmst.Curve).__setstate__(new.__getstate__() | {"format": 99})


def test_a_stored_curve_with_roots_opens_whole():
    curve = pickle.loads((Path(__file__).parent / "stored/format-5/curve.pickle").read_bytes())
    assert curve.costs.tolist() == [3, 5, 8, 12, 18] and curve.__getstate__()["format"] == 5
    assert (curve.at(4).roots, curve.at(4).edges) == ([1, 4], [(1, 2), (2, 3)])


def test_the_command_takes_side_constraints(tmp_path):
    tables = {
        "links": "from,to,cost\na,b,4\nb,c,1\na,c,9\n",
        "roots": "root,cost\na,2\n",
        "required": "vertex\nc\n",
        "leaves": "vertex\nb\n",
        "vertex-costs": "vertex,cost\nb,10\n",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    flags = [part for name in list(tables)[1:] for part in (f"--{name}", str(tmp_path / name))]
    assert main(["curve", str(tmp_path / "links"), *flags, "-o", str(tmp_path / "c.csv")]) == 0
    rows = (tmp_path / "c.csv").read_text().split()
    assert rows[1:] == ["1,11,11,0.0", "2,11,11,0.0", "3,22,22,0.0"]


def test_the_command(tmp_path, capsys):
    links, homes, out, image = (tmp_path / n for n in ("l.csv", "w.csv", "c.csv", "c.png"))
    links.write_text("from,to,cost\na,b,4\nb,c,1\n")
    homes.write_text("vertex,weight\na,2\nc,4\n")
    flags = ["--weights", homes, "--root", "b", "-o", out, "--plot", image]
    assert main(["curve", str(links), *map(str, flags)]) == 0
    assert out.read_text() == "weight,cost,lower_bound,gap\n2,1,1,0.0\n4,1,1,0.0\n6,5,5,0.0\n"
    assert "3 points" in capsys.readouterr().out and image.stat().st_size > 1000
    assert main(["curve", str(links), "-o", str(links)]) == 2
