"""The checker refuses tampered trees and duals, and never proves too much."""

import contextlib
import dataclasses
import json
import random

import kmst
import numpy as np
import pytest
import samples
from cases import CASES, solve
from oracles import optimum, random_call
from tampering import mutate, with_certificate

RING = kmst.Graph([(v, (v + 1) % 8) for v in range(8)] + [(0, 2)], [3, 1, 4, 1, 5, 9, 2, 6, 5])


def ring(method="primal_dual"):
    return kmst.k_mst(RING, 4, method=method, certificate=True)


def test_a_result_without_a_certificate_is_refused():
    with pytest.raises(kmst.VerificationError, match="certificate=True"):
        kmst.verify(kmst.k_mst(RING, 4))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": 1}, "the cost is"),
        ({"objective": 1}, "the objective is"),
        ({"lower_bound": 6}, "not proved"),
        ({"status": "optimal"}, "do not meet"),
        ({"vertex_ids": [0, 1, 2, 3], "edge_ids": [0, 1, 8]}, "not a tree"),
        ({"vertex_ids": [0, 1, 2, 3], "edge_ids": [0, 1, 3]}, "leaves the tree"),
        ({"vertex_ids": [0, 1, 2], "edge_ids": [0, 1]}, "misses its quota"),
        (
            {
                "vertex_ids": [4, 5, 6, 7],
                "edge_ids": [4, 5, 6],
                "cost": 16,
                "objective": 16,
                "upper_bound": 16,
            },
            "factor of 2",
        ),
    ],
)
def test_a_tampered_tree_is_refused(changes, message):
    arrays = {name: np.array(value) for name, value in changes.items() if isinstance(value, list)}
    with pytest.raises(kmst.VerificationError, match=message):
        kmst.verify(dataclasses.replace(ring(), **changes | arrays))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda c: c["rounds"][0].update(duals=[3 * y for y in c["rounds"][0]["duals"]]),
            "overload",
        ),
        (lambda c: c["rounds"][0].update(multiplier="1/100"), "budget"),
        (lambda c: c["rounds"][0].update(multiplier=-1), "negative"),
        (lambda c: c["rounds"][0]["duals"].__setitem__(0, -1), "a dual is -1"),
        (lambda c: c["rounds"][0]["parents"].__setitem__(9, 8), "parent"),
        (lambda c: c.update(rounds=[]), "no round covers"),
        (lambda c: c.update(quota="5/1"), "another quota"),
        (lambda c: c.update(kind="zero"), "factor of 2"),
        (lambda c: c.update(format=99), "format 99"),
    ],
)
def test_tampered_duals_are_refused(change, message):
    with pytest.raises(kmst.VerificationError, match=message):
        kmst.verify(with_certificate(ring(), change))


def test_a_later_round_alone_does_not_cover_the_graph():
    result = solve(CASES[0], method="primal_dual", certificate=True)
    assert kmst.verify(result) == result.lower_bound
    with pytest.raises(kmst.VerificationError, match="no round covers"):
        kmst.verify(with_certificate(result, lambda c: c.update(rounds=c["rounds"][1:])))


def test_no_change_to_a_certificate_proves_more_than_the_optimum():
    rng, kinds, refused = random.Random(0), set(), 0
    for seed in range(400):
        name, graph, arguments = random_call(seed)
        if not (best := optimum(name, graph, arguments)):
            continue
        method = rng.choice(["auto", "fast", "primal_dual"])
        result = getattr(kmst, name)(graph, **arguments, method=method, certificate=True)
        kinds.add(result.certificate["kind"])
        for _ in range(20):
            try:
                assert kmst.verify(with_certificate(result, lambda c: mutate(c, rng))) <= best, seed
            except kmst.VerificationError:
                refused += 1
    assert kinds >= {"moats", "levels", "ascent"} and refused > 1000


def stored(result, **changes):
    return kmst.Result.from_dict(result.to_dict() | changes, result._graph)


@pytest.mark.parametrize(
    "problem",
    [
        {"solver": "steiner_forest", "demands": [[0, 3]]},
        {"solver": "budget_tree", "budget": 9},
        {"solver": "k_tsp", "k": 1},
        {"solver": "bicriteria_tree", "k": 1, "alpha": 0.5},
        {"solver": "k_mst", "k": 1, "demands": [[0, 3]]},
        {"solver": "k_mst", "k": 1, "budget": 9},
        {"solver": "k_mst", "k": 1, "root": 5},
        {"solver": "k_mst", "k": 1, "terminals": [5, 6]},
        {"solver": "k_mst", "k": 1.0},
        {"solver": "steiner_tree", "terminals": [5, 6]},
        {"solver": "k_steiner_tree", "k": 1, "terminals": [5], "weights": [1] * 8},
        {"solver": "quota_tree", "k": 1, "quota": 5, "weights": [1] * 8},
        {"solver": "pcst"},
        {"solver": "pcst", "prizes": [0] * 8, "max_vertices": 0},
    ],
    ids=str,
)
@pytest.mark.parametrize("quota", [0, 1])
def test_a_certificate_proves_no_problem_but_its_own(problem, quota):
    lone = kmst.k_mst(RING, 1, root=0, certificate=True)
    forged = stored(lone, problem=problem, certificate=lone.certificate | {"quota": quota})
    with pytest.raises(kmst.VerificationError):
        kmst.verify(forged)


def test_an_argument_of_a_later_release_is_not_passed_over():
    with pytest.raises(kmst.InputError, match="no problem has 'hops'"):
        stored(ring(), problem=ring().to_dict()["problem"] | {"hops": 2})


def test_strict_refuses_a_worse_tree_that_is_called_optimal(cli, write):
    path = write("from,to,cost\na,b,4\nb,c,1\nc,d,2\n")
    honest = kmst.read(path).solve(k=3, certificate=True).to_dict()
    worse = kmst.read(path).solve(k=3, root="a").to_dict()
    forged = worse | {name: honest[name] for name in ("problem", "certificate")}
    assert (forged["cost"], forged["status"], honest["cost"]) == (5, "optimal", 3)

    def check(data, *flags):
        return cli("verify", path, write(json.dumps(data), "proof.json"), "-k", 3, *flags)

    code, out, _ = check(forged)
    assert code == 0 and "better than 3" in out and "not checked" in out and "'optimal'" in out
    code, _, err = check(forged, "--strict")
    assert code == 1 and "the lower bound 5 is not proved: the certificate shows 3" in err
    assert check(forged | {"lower_bound": 3, "gap": 0.4})[0] == 1
    assert (
        check(forged | {"lower_bound": 3, "gap": 0.4, "status": "approximate"}, "--strict")[0] == 0
    )
    assert check(honest, "--strict")[0] == 0


def test_strict_accepts_just_the_results_that_their_certificate_proves():
    outcomes = set()
    for seed in range(600):
        name, graph, arguments = random_call(seed, [[0.1, 0.3, 0.7], None][seed % 2], most=12)
        try:
            result = getattr(kmst, name)(graph, **arguments, certificate=True)
        except kmst.InfeasibleError:
            continue
        is_proved = result.lower_bound <= kmst.verify(result)
        with contextlib.nullcontext() if is_proved else pytest.raises(kmst.VerificationError):
            kmst.verify(result, strict=True)
        outcomes.add(is_proved)
    assert outcomes == {True, False}


def changed(value):
    """Every way to change one field of nested data, a few values each."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield {k: v for k, v in value.items() if k != key}
            yield from (value | {key: other} for other in changed(inner))
    elif isinstance(value, list):
        yield [*value, 3]
        for index, inner in enumerate(value):
            yield value[:index] + value[index + 1 :]
            yield from ([*value[:index], other, *value[index + 1 :]] for other in changed(inner))
    elif isinstance(value, str):
        yield from {"optimal", "approximate", "k_tsp", "pcst", "boosting", "1"} - {value}
    else:
        yield from [[0], 0] if value is None else [value + 1, value - 1, value + 0.001]


@pytest.mark.parametrize("method", ["auto", "primal_dual"])
def test_a_change_to_any_field_of_a_stored_result_is_refused(cli, write, method):
    path = write(samples.STP)
    data = kmst.read(path).solve(k=2, method=method, certificate=True).to_dict()
    # The duals have a test of their own, and the statistics claim nothing.
    kept = {name: data.pop(name) for name in ("certificate", "stats")}
    for forged in [data, *changed(data)]:
        code = cli("verify", path, write(json.dumps(forged | kept), "proof.json"), "-k", 2)[0]
        assert code == (forged is not data), forged
