"""The checker refuses tampered trees and duals, and never proves too much."""

import copy
import dataclasses
import random

import kmst
import numpy as np
import pytest
from oracles import optimum, random_call
from test_cases import CASES, solve

RING = kmst.Graph([(v, (v + 1) % 8) for v in range(8)] + [(0, 2)], [3, 1, 4, 1, 5, 9, 2, 6, 5])


def ring(method="primal_dual"):
    return kmst.k_mst(RING, 4, method=method, certificate=True)


def with_certificate(result, change):
    certificate = copy.deepcopy(result.certificate)
    change(certificate)
    return dataclasses.replace(result, certificate=certificate)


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


def mutate(data, rng):
    """Changes one value somewhere in nested data."""
    key = rng.choice(list(data) if isinstance(data, dict) else range(len(data)))
    value = data[key]
    if isinstance(value, dict | list) and value and rng.random() < 0.9:
        return mutate(value, rng)
    numbers = (
        [value + 1, value - 1, 2 * value, value + value // 8] if isinstance(value, int) else []
    )
    data[key] = rng.choice(
        [*numbers * 4, 0, -1, 10**30, None, "1/0", "7/2", "inf", [], {}, 0.5, "levels"]
    )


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
