"""Integers of any size, fractions and floats."""

import math
from decimal import Decimal
from fractions import Fraction

import kmst
import numpy as np
import pytest
from oracles import exact_objective, grid, optimum, random_call

PATH = [(0, 1), (1, 2), (2, 3)]
METHODS = ["auto", "fast", "exact", "primal_dual"]
KINDS = {
    "huge": ([0, 1, 10**30, 10**30 + 1, 3 * 10**200], [0, 1, 10**40, 10**40 + 1]),
    "near 64 bits": ([2**62, 2**62 - 1, 2**63 - 1, 5], [2**62, 2**63 - 1, 1]),
    "fractions": (
        [Fraction(1, 3), Fraction(2, 7), Fraction(0), Fraction(22, 21)],
        [Fraction(1, 3), Fraction(1, 2)],
    ),
    "tenths": ([0.1, 0.2, 0.3, 0.7, 0.0], [0.1, 0.2, 0.7]),
    "far apart": ([1e-6, 2e-6, 3e-6, 1e18, 1.5], [1e-9, 0.1, 1e12]),
    "extreme": ([5e-324, 1e-300, 1e300, 1.0], [1e-200, 1.0, 1e200]),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_bounds_hold_for_the_callers_numbers(kind, method):
    slack = 1 + Fraction(isinstance(KINDS[kind][0][0], float), 10**9)
    for seed in range(150):
        name, graph, arguments = random_call(seed, *KINDS[kind], most=7)
        if (best := optimum(name, graph, arguments)) is None:
            continue
        result = getattr(kmst, name)(graph, **arguments, method=method, certificate=True)
        objective = exact_objective(name, graph, arguments, result)
        assert result.objective == (objective if slack == 1 else float(objective)), seed
        assert result.lower_bound <= best and kmst.verify(result) <= best, seed
        assert objective <= 2 * slack * Fraction(result.lower_bound), seed
        assert result.status != "optimal" or objective <= slack * best, seed
        assert result.status == "optimal" or method in ("fast", "primal_dual"), seed


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ([4, 1, 2], 3),
        (np.array([4, 1, 2], dtype=np.uint8), 3),
        (np.array([2**64 - 1, 2**63, 2], dtype=np.uint64), 2**63 + 2),
        ([10**500, 10**400, 1], 10**400 + 1),
        ([math.inf, 2**60 + 1, 2], 2**60 + 3),
        ([4, Fraction(1, 3), 2], Fraction(7, 3)),
        ([Decimal("0.4"), Decimal("0.1"), Decimal("0.2")], Fraction(3, 10)),
        ([4.0, 1.0, 2.0], 3.0),
        (np.array([4, 1, 2], dtype=np.float32)[::-1], 3.0),
        (np.array([4, 1, 2], dtype=">f8"), 3.0),
        (np.array([4, 1, 2], dtype=np.longdouble), 3.0),
        ([4, Fraction(1, 2), 0.25], 0.75),
    ],
)
def test_numbers_come_back_in_their_kind(costs, expected):
    result = kmst.k_mst(kmst.Graph(PATH, costs), 3)
    for value in (result.cost, result.objective, result.lower_bound, result.upper_bound):
        assert value == expected and type(value) is type(expected)


@pytest.mark.parametrize("method", METHODS)
def test_a_float_quota_is_met_as_fsum_meets_it(method):
    line = kmst.Graph([(v, v + 1) for v in range(299)], [1] * 299)
    for k in (3, 10, 77, 200):
        result = kmst.quota_tree(line, [0.1] * 300, math.fsum([0.1] * k), method=method)
        assert len(result.vertices) == k
        above = math.nextafter(result.weight, math.inf)
        assert len(kmst.quota_tree(line, [0.1] * 300, above, method=method).vertices) == k + 1


def test_a_prize_too_small_for_64_bits_still_decides_the_optimum():
    graph = kmst.Graph([(0, 1), (0, 2), (2, 3)], [10**30, 1, 5])
    result = kmst.pcst(graph, [0, 2 * 10**30, 2, 1], root=0, method="exact")
    assert (result.objective, result.lower_bound) == (10**30 + 2, 10**30 + 2)


def test_ties_between_decimal_floats_are_proven_as_those_between_integers():
    graph = grid(10)
    for whole in (np.ones(graph.num_edges, dtype=int), 1 + 2 * (graph.costs % 2)):
        for k in (13, 50):
            result = kmst.k_mst(graph.with_costs(whole / 10), k)
            expected = kmst.k_mst(graph.with_costs(whole), k).cost / 10
            assert (result.status, result.cost) == ("optimal", pytest.approx(expected))
    assert kmst.budget_tree(graph.with_costs([0.1] * graph.num_edges), 1.2).upper_bound == 12


def test_infinity_means_no_edge_or_a_required_vertex():
    graph = kmst.Graph(PATH, [4, math.inf, 2])
    with pytest.raises(kmst.InfeasibleError, match="has 2 vertices"):
        kmst.k_mst(graph, 3)
    result = kmst.pcst(graph, [math.inf, 1, 9, 9])
    assert (result.vertices, result.objective) == ([0], 19)


@pytest.mark.parametrize("side", [7, 12])
@pytest.mark.parametrize("tenths", [7, 14, 23, 29])
def test_decimals_with_a_round_budget_or_quota_are_decided(side, tenths):
    """These end by "auto"'s count of work, so they would fail and not hang."""
    graph, limit = grid(side), tenths / 10
    m, n = graph.num_edges, graph.num_vertices
    unit = graph.with_costs([1] * m)
    most = max(k for k in range(n) if math.fsum([0.1] * k) <= limit)
    result = kmst.budget_tree(graph.with_costs([0.1] * (m - 1) + [0.3]), limit)
    assert (result.weight, result.status) == (most + 1, "optimal")

    result = kmst.budget_tree(unit, tenths, weights=[0.1] * (n - 1) + [0.3])
    assert (result.weight, result.status) == (pytest.approx(limit + 0.3), "optimal")

    quota = round(7 * limit, 1)
    result = kmst.quota_tree(unit, [0.7] * (n - 1) + [0.1], quota)
    fewest = tenths + (math.fsum([0.7] * tenths) < quota)
    assert (len(result.vertices), result.status) == (fewest, "optimal")

    result = kmst.quota_tree(
        graph.with_costs([0.3] + [0.1] * (m - 1)), [0.2] + [0.3] * (n - 1), round(3 * limit, 1)
    )
    assert result.status == "optimal"
    result = kmst.budget_tree(graph.with_costs([0.1] * (m - 1) + [2**0.5]), limit)
    assert (result.weight, result.status) == (most + 1, "optimal")


def test_small_prizes_count_once_the_huge_ones_are_collected():
    graph = grid(12)
    for seed in range(12):
        rng = np.random.default_rng(seed)
        prizes, huge = (
            rng.random(144) * 60,
            rng.choice([0, 1, 2, 3, 13, 14, 15, 25, 26, 27, 38], 4, replace=False),
        )
        prizes[huge] = 0
        expected = kmst.pcst(graph, prizes, required=huge, max_vertices=10, method="exact")
        prizes[huge] = 1e30
        result = kmst.pcst(graph, prizes, max_vertices=10)
        assert result.lower_bound == pytest.approx(expected.objective), seed
