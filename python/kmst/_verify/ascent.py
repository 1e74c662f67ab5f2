"""Replays a directed dual ascent. `docs/certificates.md` proves the bound."""

from __future__ import annotations

import heapq
from fractions import Fraction
from typing import Any

from .facts import Facts, natural, require


def ascent_bound(facts: Facts, dual: dict[str, Any]) -> Fraction:
    factor, unit, multiplier = facts.prices(dual)
    n, required = len(facts.prizes), set(facts.required)
    costs = [natural(cost, "a rounded cost") for cost in dual["costs"]]
    require(len(costs) == len(facts.costs), "there is not one rounded cost for each edge")
    arcs_into: list[list[list[int]]] = [[] for _ in range(n)]  # Each is [tail, reduced cost].
    for e, (u, v) in facts.edges.items():
        require(costs[e] * unit <= facts.costs[e] * factor, f"the cost of edge {e} was rounded up")
        arcs_into[u].append([v, costs[e]])
        arcs_into[v].append([u, costs[e]])

    worth = [p * factor + multiplier * w for p, w in zip(facts.prizes, facts.weights, strict=True)]
    balance, unlimited = worth.copy(), [v in required for v in range(n)]
    load, raised = [0] * n, [0] * n
    for vertex, amount in dual["steps"]:
        vertex, amount = natural(vertex, "a step's vertex"), natural(amount, "a step's amount")
        # A vertex joins the cut at its distance, and hands its balance over for all later cuts.
        joined = _distances(arcs_into, vertex, amount)
        spent = 0
        for u, distance in joined.items():
            require(
                unlimited[vertex] or distance * unit - spent <= balance[vertex], "a step overspends"
            )
            balance[vertex] -= distance * unit - spent
            spent = distance * unit
            if u != vertex:
                balance[vertex], balance[u] = balance[vertex] + balance[u], 0
                unlimited[vertex] |= unlimited[u]
            load[u] += amount - distance
            for arc in arcs_into[u]:
                arc[1] -= max(joined.get(arc[0], amount) - distance, 0)
        balance[vertex] -= amount * unit - spent
        require(unlimited[vertex] or balance[vertex] >= 0, "a step overspends")
        raised[vertex] += amount

    bounds, base = [], sum(facts.prizes) * factor + multiplier * facts.quota
    for part in facts.feasible_components():
        total = sum(raised[v] for v in part) - _root_load(facts, part, load)
        bounds.append(total * unit + base - sum(worth[v] for v in part))
    return Fraction(min(bounds), factor)


def _distances(arcs_into: list[list[list[int]]], target: int, radius: int) -> dict[int, int]:
    """The vertices that reach `target` within less than `radius`, nearest first."""
    found: dict[int, int] = {}
    heap = [(0, target)]
    while heap:
        distance, v = heapq.heappop(heap)
        if v not in found and distance < radius:
            found[v] = distance
            for tail, cost in arcs_into[v]:
                if distance + cost < radius and tail not in found:
                    heapq.heappush(heap, (distance + cost, tail))
    return found


def _root_load(facts: Facts, part: list[int], load: list[int]) -> int:
    """Every feasible tree in `part` has a vertex with at most this load."""
    weight = 0
    for v in sorted(part, key=load.__getitem__, reverse=True):
        weight += facts.weights[v]
        if weight >= facts.quota:
            break
    return min([load[v], *(load[r] for r in facts.required)])
