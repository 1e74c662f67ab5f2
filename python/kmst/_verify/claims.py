"""What a result says of its tree and its bounds, against the facts and against itself."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from .._base.errors import shown
from .._base.numbers import in_kind
from .facts import Facts, components, require
from .problem import claimed_factor

if TYPE_CHECKING:
    from .._result import Result

# Only these methods go on past their certificate.
_SEARCHES = ("auto", "exact")
# With floats, factors and "optimal" are promised to this share.
_FLOAT_TOLERANCE = Fraction(1, 10**9)
# The gap is that of the exact bounds, which then are each rounded to a float.
_GAP_ROUNDING = 2.0**-50


def check_tree(result: Result, facts: Facts) -> Fraction:
    """Check that the tree is feasible and its sums are true. Returns its objective."""
    question, graph = result._question, result._graph
    vertices, edges = [int(v) for v in result.vertex_ids], [int(e) for e in result.edge_ids]
    inside = set(vertices)
    require(result._tour is None and result._connected is None, "a tree has no tour and no demands")
    require(vertices == sorted(vertices) and edges == sorted(edges), "the indices are not sorted")
    require(all(0 <= v < len(facts.prizes) for v in inside), "the tree has an unknown vertex")
    require(all(e in facts.edges for e in edges), "the tree has an edge that the graph lacks")
    ends = [facts.edges[e] for e in edges]
    require(all(u in inside and v in inside for u, v in ends), "an edge leaves the tree's vertices")
    is_connected = len(components(vertices, ends)) == 1
    require(
        is_connected and len(edges) + 1 == len(inside) == len(vertices), "the edges are not a tree"
    )
    require(inside.issuperset(facts.required), "the tree lacks a required vertex")
    require(sum(facts.weights[v] for v in inside) >= facts.quota, "the tree misses its quota")
    require(len(inside) <= (question.max_vertices or len(inside)), "the tree has too many vertices")
    require(question.solver != "k_mst" or len(inside) == question.k, "the tree has not k vertices")

    cost = Fraction(sum(facts.costs[e] for e in edges), facts.money_scale)
    penalty = Fraction(sum(facts.prizes) - sum(facts.prizes[v] for v in inside), facts.money_scale)
    weight = (
        sum(map(Fraction, question.weights.values[vertices].tolist()))
        if question.weights
        else len(inside)
    )
    money = question.money_kind(graph)
    sums = {
        "cost": in_kind(cost, graph._costs.kind),
        "penalty": in_kind(penalty, question.prizes.kind if question.prizes else money),
        "weight": in_kind(weight, question.weight_kind()),
        "objective": in_kind(cost + penalty, money),
        "upper_bound": in_kind(cost + penalty, money),
    }
    for name, value in sums.items():
        claim = getattr(result, name)
        require(claim == value, f"the {name} is {shown(value)}, not {shown(claim)}")
    return cost + penalty


def check_bounds(result: Result, objective: Fraction, proved: Fraction, *, strict: bool) -> None:
    """Check the factor, the lower bound, the status and the gap against the bound `proved`."""
    has_floats = result._question.money_kind(result._graph) == "float"
    meeting = objective * (1 - _FLOAT_TOLERANCE * has_floats)
    factor, lower = claimed_factor(result._question, result._method), result.lower_bound
    require(
        factor is None or meeting <= factor * proved,
        f"the bound proved, {shown(proved)}, is too low for a factor of {factor}",
    )
    is_trusted = result._method in _SEARCHES and not strict
    require(
        0 <= lower <= (objective if is_trusted else proved),
        f"the lower bound {shown(lower)} is not proved: the certificate shows "
        f"{shown(in_kind(proved, result._question.money_kind(result._graph), -1))}",
    )
    if result.status == "optimal":
        require(lower >= meeting, "the status is 'optimal', but the bounds do not meet")
    else:
        is_open = result.status in ("approximate", "time_limit") and lower < objective
        require(is_open, f"the status is {shown(result.status)}, which its bounds belie")
    gap = float(1 - Fraction(lower) / objective) if objective else 0.0
    require(
        abs(result.gap - gap) <= _GAP_ROUNDING * has_floats,
        f"the gap is {shown(gap)}, not {shown(result.gap)}",
    )
