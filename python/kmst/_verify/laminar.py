"""Checks rounds of laminar duals. `docs/certificates.md` proves the bounds."""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any

from .facts import Facts, components, natural, require


def laminar_bound(facts: Facts, rounds: list[dict[str, Any]], directed: bool) -> Fraction:
    """The least bound of a feasible class that no later round covers."""
    edges_at = defaultdict(list)
    for e, (u, _) in facts.edges.items():
        edges_at[u].append(e)
    total_prize = sum(facts.prizes)
    next_round: dict[int, int] = {}
    bounds = []
    for number, dual in reversed(list(enumerate(rounds))):
        vertices = [natural(v, "a vertex") for v in dual["vertices"]]
        inside = set(vertices)
        require(len(inside) == len(vertices), "a round names a vertex twice")
        edges = [e for u in vertices for e in edges_at[u] if facts.edges[e][1] in inside]
        later = [next_round.get(v) for v in vertices]
        bounds += _check_round(facts, dual, vertices, edges, later, directed, total_prize)
        next_round.update(dict.fromkeys(vertices, number))
    for part in facts.feasible_components():
        covering = {next_round.get(v) for v in part}
        require(len(covering) == 1 and None not in covering, "no round covers a feasible component")
    return min(bounds)


def _check_round(
    facts: Facts,
    dual: dict[str, Any],
    vertices: list[int],
    edges: list[int],
    later: list[int | None],
    directed: bool,
    total_prize: int,
) -> list[Fraction]:
    factor, unit, multiplier = facts.scales(dual)
    local = {v: i for i, v in enumerate(vertices)}
    ends = [(local[facts.edges[e][0]], local[facts.edges[e][1]]) for e in edges]
    children = parts_of_sets(dual["parents"], len(vertices), ends)
    y = [natural(value, "a dual") * unit for value in dual["duals"]]
    require(len(y) == len(dual["parents"]), "there is not one dual for each set")
    y += [0] * (len(children) - len(y))

    depth = depths(children, y)
    for e, sides in zip(edges, crossed(children, depth, len(vertices), ends), strict=True):
        load = max(sides) if directed else sum(sides)
        require(load <= facts.costs[e] * factor, f"the duals overload edge {e}")

    required, root = set(facts.required), facts.required[:1]
    weight = [facts.weights[v] for v in vertices]
    worth = [facts.prizes[v] * factor + multiplier * facts.weights[v] for v in vertices]
    held = [int(v in required) for v in vertices]
    inner = [0] * len(vertices)
    # The greatest depth of a vertex at which a directed tree may have its root.
    deepest = [depth[i] if root in ((), (v,)) else 0 for i, v in enumerate(vertices)]
    bounds = []
    for s, parts in enumerate(children):
        if parts:
            for sums in (weight, worth, held):
                sums.append(sum(sums[part] for part in parts))
            inner.append(sum(inner[part] + y[part] for part in parts))
            deepest.append(max(deepest[part] for part in parts))
            later.append(later[parts[0]] if len({later[part] for part in parts}) == 1 else None)
        require(held[s] > 0 or inner[s] + y[s] <= worth[s], f"set {s} spends more than its budget")
        if weight[s] >= facts.quota and held[s] == len(required) and later[s] is None:
            bound = inner[s] + total_prize * factor - worth[s] + multiplier * facts.quota
            bounds.append(bound - (deepest[s] - depth[s] if directed else 0))
    return [Fraction(min(bounds), factor)] if bounds else []


def depths(children: list[list[int]], duals: list[int]) -> list[int]:
    """The sum of the duals of each set and of all sets around it."""
    depth = duals.copy()
    for s in reversed(range(len(children))):
        for child in children[s]:
            depth[child] += depth[s]
    return depth


def crossed(
    children: list[list[int]], depth: list[int], n: int, ends: list[tuple[int, int]]
) -> list[tuple[int, int]]:
    """For each edge, the duals that it crosses around its one end and around its other."""
    around = zip(ends, _enclosing(children, n, ends), strict=True)
    return [(depth[u] - depth[s], depth[v] - depth[s]) for (u, v), s in around]


def parts_of_sets(parents: list[int], n: int, ends: list[tuple[int, int]]) -> list[list[int]]:
    """The parts of each set. Each component that is not a set yet is added as one."""
    require(len(parents) >= n, "there are fewer sets than vertices")
    children: list[list[int]] = [[] for _ in parents]
    home = {v: number for number, part in enumerate(components(range(n), ends)) for v in part}
    tops = defaultdict(list)
    for s, parent in enumerate(parents):
        require(s < n or len(children[s]) >= 2, f"set {s} is not a union of sets before it")
        if parent == -1:
            tops[home[s]].append(s)
        else:
            require(parent > s and parent >= n, f"set {s} comes after its parent")
            children[parent].append(s)
            require(home.setdefault(parent, home[s]) == home[s], f"set {parent} spans components")
    return children + [parts for parts in tops.values() if len(parts) > 1]


def _enclosing(children: list[list[int]], n: int, ends: list[tuple[int, int]]) -> list[int]:
    """The smallest set around each edge, by a union-find whose links remember their sets."""
    link: list[tuple[float, int]] = [(math.inf, v) for v in range(n)]
    leader, size = list(range(n)), [1] * n
    for s in range(n, len(children)):
        members = [leader[part] for part in children[s]]
        leader.append(max(members, key=size.__getitem__))
        for v in members:
            if v != leader[s]:
                link[v] = (s, leader[s])
                size[leader[s]] += size[v]
    found = []
    for u, v in ends:
        last = 0.0
        while u != v:
            u, v = (u, v) if link[u] <= link[v] else (v, u)
            last, u = link[u]
        found.append(int(last))
    return found
