"""An independent check of a tree and its lower bound, in exact arithmetic and without the core."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from .._errors import InputError, VerificationError, shown
from .._numbers import Number, in_kind
from .._stored import check_format
from .ascent import ascent_bound
from .facts import Facts, components, require
from .laminar import laminar_bound

if TYPE_CHECKING:
    from .._result import Result

_FACTORS = {"lagrangian": 5, "boosting": 17}
_SEARCHES = ("auto", "exact")


def verify(result: Result) -> Number:
    """Check a tree that was solved with `certificate=True`, and return the bound proved.

    That bound is enough for the method's factor. After a branch-and-bound search it may be lower
    than `result.lower_bound`, since the certificate covers the root of the search alone.
    Raises `VerificationError` if anything fails.
    """
    if not hasattr(result, "certificate"):
        raise InputError(f"verify takes a Result, not a {type(result).__name__}")
    certificate = result.certificate
    if certificate is None:
        raise VerificationError("the result has no certificate: solve with certificate=True")
    try:
        check_format(certificate, "certificate")
        facts = Facts.of(result._graph, result._question, certificate["quota"])
        objective = _check_tree(result, facts)
        if certificate["kind"] == "ascent":
            bound = ascent_bound(facts, certificate)
        elif certificate["kind"] in ("moats", "levels"):
            bound = laminar_bound(facts, certificate["rounds"], certificate["kind"] == "levels")
        else:
            require(
                certificate["kind"] == "zero",
                f"no certificate is of kind {shown(certificate['kind'])}",
            )
            bound = Fraction(0)
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise VerificationError(
            f"the certificate is malformed: {type(error).__name__}: {error}"
        ) from None

    if (limit := result._question.max_vertices) is not None:
        bound = max(bound, Fraction(sum(sorted(facts.prizes, reverse=True)[int(limit) :])))

    # Every objective is a multiple of the greatest common divisor of the costs and prizes.
    grain = math.gcd(*facts.costs, *facts.prizes) or 1
    proved = Fraction(max(math.ceil(bound / grain), 0) * grain, facts.money_scale)
    kind = result._question.money_kind(result._graph)
    _check_claims(result, objective, proved, Fraction(1, 10**9) if kind == "float" else Fraction(0))
    return in_kind(proved, kind, -1)


def _check_tree(result: Result, facts: Facts) -> Fraction:
    """Check that the tree is feasible and its sums are true. Returns its objective."""
    question, graph = result._question, result._graph
    vertices, edges = [int(v) for v in result.vertex_ids], [int(e) for e in result.edge_ids]
    inside = set(vertices)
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


def _check_claims(
    result: Result, objective: Fraction, proved: Fraction, tolerance: Fraction
) -> None:
    factor, least = _FACTORS.get(result._method, 2), objective * (1 - tolerance)
    if result._question.max_vertices is None:
        require(
            least <= factor * proved,
            f"the bound proved, {shown(proved)}, is too low for a factor of {factor}",
        )
    claimable = objective if result._method in _SEARCHES else proved
    require(
        result.lower_bound <= claimable,
        f"the lower bound {shown(result.lower_bound)} is not proved",
    )
    require(result.status != "optimal" or result.lower_bound >= least, "the bounds do not meet")
