"""Replays a directed dual ascent. `docs/certificates.md` proves the bound."""

from __future__ import annotations

import heapq
from fractions import Fraction
from typing import Any

from .facts import Facts, natural, require

# Those into each vertex, as [tail, reduced cost].
Arcs = list[list[list[int]]]

_PER_VERTEX = ("entries", "prizes")


def ascent_bound(facts: Facts, dual: dict[str, Any]) -> Fraction:
    factor, unit, multiplier = facts.scales(dual)
    n, required = len(facts.prizes), set(facts.required)
    costs, toll = dual["costs"], natural(dual.get("toll", 0), "the toll")
    require(all(type(cost) is int for cost in costs), "a rounded cost is not a whole number")
    require(len(costs) == len(facts.costs), "there is not one rounded cost for each edge")
    entries, prizes = ([natural(x, name) for x in dual.get(name, [0] * n)] for name in _PER_VERTEX)
    leaves = {natural(v, "a leaf") for v in dual.get("leaves", ())}
    require(len(entries) == n, "there is not one entry for each vertex")
    require(leaves <= facts.leaves, "a vertex without arcs need not be a leaf")
    require(not toll or facts.most_vertices is not None, "there is a toll but no size limit")

    base = (sum(facts.prizes) + sum(facts.edge_prizes)) * factor + multiplier * facts.quota
    base -= toll * unit * ((facts.most_vertices or 1) - 1)
    arcs_into: Arcs = [[] for _ in range(n)]
    for e, (u, v) in facts.edges.items():
        require(costs[e] * unit <= facts.costs[e] * factor, f"the cost of edge {e} was rounded up")
        # What the rounded cost has not taken of the edge's prize is given up.
        base -= max(costs[e] * unit - (facts.costs[e] - facts.edge_prizes[e]) * factor, 0)
        require(costs[e] + min(entries[u], entries[v]) >= 0, f"an arc of edge {e} is negative")
        for tail, head in ((v, u), (u, v)):
            if tail not in leaves:
                arcs_into[head].append([tail, costs[e] + entries[head] + toll])

    columns = facts.prizes, facts.vertex_costs, entries, prizes, facts.weights
    worth = [
        max((prize - cost) * factor + entry * unit, stated * unit) + multiplier * weight
        for prize, cost, entry, stated, weight in zip(*columns, strict=True)
    ]
    load, raised = replay(arcs_into, dual["steps"], worth, required, unit)

    # What the bound loses for the root of a tree that holds each vertex.
    as_root = [own - entry for own, entry in zip(load, entries, strict=True)]
    losses = as_root.copy()
    for e, (u, v) in facts.edges.items():
        for leaf, other in ((u, v), (v, u)):
            if leaf in leaves:
                pair = as_root[leaf] - costs[e] if other in leaves else 0
                losses[leaf] = max(losses[leaf], as_root[other] + pair)
    bounds = []
    for part in facts.feasible_components():
        total = sum(raised[v] for v in part) - _root_loss(facts, part, losses)
        bounds.append(total * unit + base - sum(worth[v] for v in part))
    return Fraction(min(bounds), factor)


def replay(
    arcs_into: Arcs, steps: Any, budgets: list[int], required: set[int], unit: int
) -> tuple[list[int], list[int]]:
    """The load of each vertex, and what it has raised. Raising by one takes `unit` of a budget."""
    n = len(budgets)
    balance, unlimited = budgets.copy(), [v in required for v in range(n)]
    load, raised = [0] * n, [0] * n
    for vertex, amount in steps:
        vertex, amount = natural(vertex, "a step's vertex"), natural(amount, "a step's amount")
        # A vertex joins the cut at its distance, and hands its balance over for all later cuts.
        joined = distances(arcs_into, vertex, amount)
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
    return load, raised


def distances(arcs_into: Arcs, target: int, radius: int) -> dict[int, int]:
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


def _root_loss(facts: Facts, part: list[int], losses: list[int]) -> int:
    """Every feasible tree in `part` has a vertex with at most this loss."""
    weight = 0
    for v in sorted(part, key=losses.__getitem__, reverse=True):
        weight += facts.weights[v]
        if weight >= facts.quota:
            break
    return min([losses[v], *(losses[r] for r in facts.required)])
