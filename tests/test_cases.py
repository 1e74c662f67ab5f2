"""Inputs of kinds that break other solvers, and random ones, against brute force."""

from fractions import Fraction

import kmst
import pytest
from cases import CASES, solve
from oracles import exact_objective, optimum, random_call

METHODS = ["auto", "fast", "exact", "primal_dual"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, method):
    if case["optimum"] == "infeasible":
        with pytest.raises(kmst.InfeasibleError):
            solve(case, method=method)
        return
    result = solve(case, method=method, certificate=True)
    assert result.lower_bound <= case["optimum"] <= result.objective <= 2 * kmst.verify(result)
    if method in ("auto", "exact"):
        assert (result.objective, result.status) == (case["optimum"], "optimal")


def test_the_recursion_finds_the_tree_that_one_round_misses():
    result = solve(CASES[0], method="primal_dual")
    assert result.stats.rounds > 1 and result.cost == 3


def test_the_threshold_is_exact_and_in_the_callers_units():
    assert solve(CASES[3], method="primal_dual").stats.threshold == Fraction(5, 2)


@pytest.mark.parametrize("method", METHODS)
def test_random_problems(method):
    for seed in range(900):
        name, graph, arguments = random_call(seed)
        best = optimum(name, graph, arguments)
        if best is None:
            with pytest.raises(kmst.InfeasibleError):
                getattr(kmst, name)(graph, **arguments, method=method)
            continue
        result = getattr(kmst, name)(graph, **arguments, method=method, certificate=True)
        assert result.objective == exact_objective(name, graph, arguments, result), seed
        assert kmst.verify(result) <= result.lower_bound <= best, seed
        assert result.objective <= 2 * result.lower_bound, seed
        if method == "primal_dual":
            assert result.cost + 2 * result.penalty <= 2 * result.lower_bound, seed
        assert (result.status == "optimal") == (result.lower_bound == result.objective), seed
        assert result.status == "optimal" or method in ("fast", "primal_dual"), seed
