"""Forests as Python callers see them. Brute force holds the algorithms in the Rust tests."""

import math
from fractions import Fraction

import kmst
import pytest

ROADS = [("a", "b", 4), ("b", "c", 1), ("c", "d", 2), ("x", "y", 5)]
GRAPH = kmst.Graph.from_edges(ROADS)
DEMANDS = [("a", "d"), ("b", "c"), ("c", "b"), ("x", "y"), ("a", "a"), ("a", "x")]
METHODS = ["auto", "fast", "exact", "lagrangian"]


@pytest.mark.parametrize("method", ["auto", "fast", "exact", "primal_dual"])
def test_a_steiner_forest_connects_every_pair(method):
    result = kmst.steiner_forest(GRAPH, DEMANDS[1:5], method=method)
    assert (result.edges, result.cost, result.connected) == (
        [("b", "c"), ("x", "y")],
        6,
        [0, 1, 2, 3],
    )
    assert kmst.steiner_forest(GRAPH, [], method=method).edges == []


@pytest.mark.parametrize("method", METHODS)
def test_repeats_count_each_time_and_equal_ends_are_free(method):
    free, cheap = (kmst.k_steiner_forest(GRAPH, DEMANDS, k, method=method) for k in (1, 3))
    assert (free.cost, free.connected, free.status) == (0, [4], "optimal")
    assert (cheap.cost, cheap.connected, cheap.weight) == (1, [1, 2, 4], 3)


@pytest.mark.parametrize("method", METHODS)
def test_profits_and_penalties(method):
    profits = [0.0, 0.1, 0.7, 0.5, 0.0, 9.0]
    assert kmst.quota_steiner_forest(GRAPH, DEMANDS, profits, 0.1 + 0.7, method=method).cost == 1
    assert kmst.quota_steiner_forest(GRAPH, DEMANDS, profits, 0.8, method=method).cost == 6
    result = kmst.pc_steiner_forest(
        GRAPH, DEMANDS, [3, 1, 1, math.inf, 9, Fraction(1, 2)], method=method
    )
    assert (result.cost, result.penalty, result.connected) == (6, Fraction(7, 2), [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: kmst.steiner_forest(GRAPH, DEMANDS),
            kmst.InfeasibleError,
            "6 demands, but only 5",
        ),
        (
            lambda: kmst.k_steiner_forest(GRAPH, DEMANDS, 6),
            kmst.InfeasibleError,
            "k is 6, but only 5",
        ),
        (
            lambda: kmst.quota_steiner_forest(GRAPH, DEMANDS, [2] * 6, 11),
            kmst.InfeasibleError,
            "only 10",
        ),
        (
            lambda: kmst.pc_steiner_forest(GRAPH, DEMANDS[5:], [math.inf]),
            kmst.InfeasibleError,
            "'a' and 'x'",
        ),
        (
            lambda: kmst.steiner_forest(GRAPH, [("a", "z")]),
            kmst.InputError,
            r"demands\[0\]\[1\] is 'z'",
        ),
        (lambda: kmst.steiner_forest(GRAPH, ["ab"]), kmst.InputError, "not a pair"),
        (
            lambda: kmst.pc_steiner_forest(GRAPH, DEMANDS, [1]),
            kmst.InputError,
            "6 demands but 1 pen",
        ),
        (lambda: kmst.steiner_forest(GRAPH, [], method="lagrangian"), kmst.InputError, "no method"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()
