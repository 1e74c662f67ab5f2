"""Checks the bound of a forest. `docs/certificates.md` proves each kind."""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction
from typing import Any

from .._base.errors import shown
from .ascent import distances
from .facts import natural, require
from .forest import Network
from .laminar import crossed, depths, parts_of_sets
from .shares import share_bound


def forest_bound(network: Network, certificate: dict[str, Any], objective: Fraction) -> Fraction:
    """`objective` is that of a feasible forest."""
    kind = certificate["kind"]
    if kind == "shares":
        bound = share_bound(network, certificate)
    elif kind == "payments":
        bound = _payment_bound(network, certificate)
    elif kind == "farthest":
        bound = _farthest_bound(network, math.ceil(objective * network.money_scale))
    else:
        require(kind == "zero", f"no certificate of a forest is of kind {shown(kind)}")
        bound = Fraction(0)
    # Every objective is a multiple of the greatest common divisor of the costs and penalties.
    grain = math.gcd(*network.costs, *network.penalties) or 1
    total = max(math.ceil(bound / grain), 0) * grain + network.unavoidable
    return Fraction(total, network.money_scale)


def _farthest_bound(network: Network, radius: int) -> Fraction:
    """Distances count up to `radius`."""
    arcs_into, demands = network.arcs(network.costs, set()), list(network.demands.values())
    lengths = [distances(arcs_into, u, radius).get(v, radius) for (u, v), *_ in demands]
    missing, needed = network.quota, sum(demand.is_needed for demand in demands)
    penalty = sum(demand.penalty for demand in demands)
    bounds = [penalty] if missing <= 0 and not needed else []
    for length, demand in sorted(zip(lengths, demands, strict=True)):
        missing, needed = missing - demand.profit, needed - demand.is_needed
        penalty -= demand.penalty
        if missing <= 0 and not needed:
            bounds.append(length + penalty)
    return Fraction(min(bounds))


def _payment_bound(network: Network, dual: dict[str, Any]) -> Fraction:
    n, ends, unit = network.num_vertices, list(network.edges.values()), network.money(dual["unit"])
    multiplier = network.money(dual["multiplier"]) / network.profit_scale
    children = parts_of_sets(dual["parents"], n, ends)
    places, duals = _places(children), [0] * len(children)
    paid: Counter[int] = Counter()
    for payment in dual["payments"]:
        s, row, amount = (natural(value, "a part of a payment") for value in payment)
        inside = [places[v].start in places[s] for v in network.demands[row].ends]
        require(sum(inside) == 1, f"demand {row} pays for a set that does not separate it")
        duals[s] += amount
        paid[row] += amount
    sides = crossed(children, depths(children, duals), n, ends)
    for e, load in zip(network.edges, map(sum, sides), strict=True):
        fits = load * unit.numerator <= network.costs[e] * unit.denominator
        require(fits, f"the duals overload edge {e}")
    for row, demand in network.demands.items():
        budget = demand.penalty + multiplier * demand.profit
        require(demand.is_needed or paid[row] * unit <= budget, f"demand {row} overspends")
    spare = sum(demand.profit for demand in network.demands.values()) - network.quota
    return sum(duals) * unit - multiplier * spare


def _places(children: list[list[int]]) -> list[range]:
    """Puts the vertices in an order in which each set is a range."""
    sizes: list[int] = []
    for parts in children:
        sizes.append(sum(sizes[part] for part in parts) or 1)
    starts: dict[int, int] = {}
    taken = 0
    for s in reversed(range(len(children))):
        if s not in starts:
            starts[s], taken = taken, taken + sizes[s]
        start = starts[s]
        for part in children[s]:
            starts[part], start = start, start + sizes[part]
    return [range(starts[s], starts[s] + size) for s, size in enumerate(sizes)]
