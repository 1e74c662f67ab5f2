"""Proven optima and certificates of forests, against brute force."""

import copy
import dataclasses
import itertools
import json
import math
import random
from fractions import Fraction

import kmst
import pytest
from oracles import grid
from test_verify import mutate, with_certificate

PALETTES = [[1], [0, 1, 2], range(1, 30), [0.0, 0.1, 0.3, 1e-12, 1e9], [Fraction(1, 3), 1, 10**25]]


def random_forest_call(seed):
    """With repeated demands, shared and equal ends, absent edges and several components."""
    rng = random.Random(seed)
    n, palette = rng.randint(2, 8), list(rng.choice(PALETTES))
    ends = [(rng.randrange(v), v) for v in range(1, n) if rng.random() < 0.95]
    ends += [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(1, 3))]
    costs = [rng.choice(palette) if rng.random() < 0.97 else math.inf for _ in ends]
    demands = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(1, 8))]
    values = [rng.choice([0, *palette]) * rng.randint(1, 2) for _ in demands]
    name, arguments = [
        ("steiner_forest", {}),
        ("k_steiner_forest", {"k": rng.randint(1, len(demands))}),
        ("quota_steiner_forest", {"profits": values, "quota": sum(values) * rng.randint(0, 3) / 4}),
        ("pc_steiner_forest", {"penalties": [rng.choice([v] * 7 + [math.inf]) for v in values]}),
    ][seed % 4]
    return name, kmst.Graph(ends, costs, num_vertices=n), {"demands": demands, **arguments}


def optimum(graph, demands, k=None, profits=None, quota=None, penalties=None):
    goal = 0 if penalties else len(demands) if k is None and quota is None else k or quota
    profits, penalties = profits or [1] * len(demands), penalties or [0] * len(demands)
    edges = zip(graph.endpoints.tolist(), graph.costs.tolist(), strict=True)
    edges, found = [(u, v, Fraction(cost)) for (u, v), cost in edges if cost != math.inf], []
    for taken in itertools.product([False, True], repeat=len(edges)):
        home = list(range(graph.num_vertices))
        for u, v, _ in itertools.compress(edges, taken):
            home = [home[u] if own == home[v] else own for own in home]
        served = [home[u] == home[v] for u, v in demands]
        unpaid = [penalty for penalty, own in zip(penalties, served, strict=True) if not own]
        if (
            sum(map(Fraction, itertools.compress(profits, served))) >= goal
            and math.inf not in unpaid
        ):
            cost = sum(cost for *_, cost in itertools.compress(edges, taken))
            found.append(cost + sum(map(Fraction, unpaid)))
    return min(found, default=None)


def feasible_calls(count):
    for seed in range(count):
        name, graph, arguments = random_forest_call(seed)
        if (best := optimum(graph, **arguments)) is not None:
            yield seed, getattr(kmst, name), graph, arguments, best


def test_every_method_has_a_certificate_and_no_change_to_it_proves_more_than_the_optimum():
    rng, kinds, refused = random.Random(0), set(), 0
    for seed, solve, graph, arguments, best in feasible_calls(400):
        for method in ("exact", "auto", "fast", "lagrangian" if seed % 4 else "primal_dual"):
            result = solve(graph, **arguments, method=method, certificate=True)
            data = json.loads(json.dumps(result.to_dict()))
            proved = kmst.verify(kmst.Result.from_dict(data, graph))
            assert proved <= best and result.lower_bound <= best, (seed, method)
            assert method != "exact" or result.status == "optimal", seed
            kinds.add(result.certificate["kind"])
            for _ in range(6):
                try:
                    changed = with_certificate(result, lambda c: mutate(c, rng))
                    assert kmst.verify(changed) <= best, (seed, method)
                except kmst.VerificationError:
                    refused += 1
    assert kinds == {"zero", "farthest", "payments", "shares"} and refused > 2000


def pairs(side, count, seed=0):
    rng = random.Random(seed)
    return [tuple(rng.sample(range(side * side), 2)) for _ in range(count)]


def certified(method="auto"):
    return kmst.k_steiner_forest(grid(7), pairs(7, 20), 8, method=method, certificate=True)


def test_the_certificate_of_a_search_is_tight():
    found, quick = certified(), certified("fast")
    assert found.status == "optimal" and kmst.verify(found) >= 0.95 * found.cost
    assert kmst.verify(quick, strict=True) == quick.lower_bound < 0.8 * found.cost


def first_leader(certificate):
    return next(own for own in certificate["demands"] if own.get("steps"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.update(quota=9), "another quota"),
        (lambda c: c.update(target=9), "weight of demand .* is too low"),
        (lambda c: c.update(costs=[2 * cost for cost in c["costs"]]), "rounded up"),
        (lambda c: c["demands"].pop(), "too low"),
        (lambda c: c["demands"].append(c["demands"][0]), "twice"),
        (lambda c: c["demands"][0].pop("steps"), "can lead"),
        (lambda c: first_leader(c).update(discount=10**9), "above the multiplier"),
        (lambda c: (own := first_leader(c)).update(paid=[[0, 0]] * len(own["paid"])), "overspends"),
    ],
)
def test_the_checker_refuses_false_shares(change, message):
    with pytest.raises(kmst.VerificationError, match=message):
        kmst.verify(with_certificate(certified(), change))


def test_the_checker_refuses_false_payments():
    result = kmst.pc_steiner_forest(
        grid(7), pairs(7, 20), [60] * 20, method="fast", certificate=True
    )
    s, row, amount = result.certificate["payments"][0]
    stranger = next(v for v in range(49) if v not in pairs(7, 20)[row])
    for payment, message in [
        ([stranger, row, 1], "does not separate"),
        ([s, row, 1000 * amount], "overload"),
    ]:
        with pytest.raises(kmst.VerificationError, match=message):
            kmst.verify(with_certificate(result, lambda c, own=payment: c["payments"].append(own)))
    data = copy.deepcopy(result.to_dict())
    data["problem"]["prizes"] = [60 if own in result.connected else 0 for own in range(20)]
    data |= {"penalty": 0, "objective": result.cost, "upper_bound": result.cost}
    with pytest.raises(kmst.VerificationError, match="overspends"):
        kmst.verify(kmst.Result.from_dict(data, grid(7)))


def test_the_checker_refuses_a_false_forest():
    result = certified()
    for changes, message in [
        ({"cost": result.cost - 1}, "the cost is"),
        ({"weight": 20}, "the weight is"),
        ({"edge_ids": result.edge_ids[1:]}, "other demands"),
        ({"vertex_ids": result.vertex_ids[1:]}, "not the forest's own"),
        ({"_question": result._question._replace(k=20)}, "misses its quota"),
    ]:
        with pytest.raises(kmst.VerificationError, match=message):
            kmst.verify(dataclasses.replace(result, **changes))


def test_exact_keeps_to_its_time_limit_and_reports_true_bounds():
    reports = []
    result = kmst.k_steiner_forest(
        grid(20), pairs(20, 200), 60, method="exact", time_limit=1, progress=reports.append
    )
    assert result.status == "time_limit" and len(result.connected) >= 60
    bounds = [report.lower_bound for report in reports]
    assert bounds == sorted(bounds) and 0 < bounds[-1] <= result.lower_bound


def test_the_answer_is_the_same_on_any_number_of_threads():
    def answer(threads):
        result = kmst.k_steiner_forest(
            grid(14), pairs(14, 60), 30, method="exact", gap=0.05, threads=threads
        )
        assert result.gap <= 0.05
        return result.edge_ids.tolist(), result.lower_bound

    assert answer(1) == answer(2) == answer(5)


def test_near_pairs_in_a_large_graph_are_solved_and_certified():
    graph, demands = grid(100), [(v, v + 202) for v in range(1010, 9000, 1717)]
    found = kmst.steiner_forest(graph, demands, method="exact", certificate=True)
    apart = [kmst.steiner_tree(graph, pair, method="exact").cost for pair in demands]
    assert found.status == "optimal" and kmst.verify(found) == found.cost == sum(apart)
