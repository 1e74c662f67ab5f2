"""Proven optima and certificates of forests, against brute force."""

import copy
import dataclasses
import json
import random

import kmst
import pytest
from forest_oracle import feasible_calls
from oracles import grid
from tampering import mutate, with_certificate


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
