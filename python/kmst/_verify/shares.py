"""Checks the cost shares of a forest. `docs/certificates.md` proves the bound."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from .ascent import distances, replay
from .facts import natural, require
from .forest import Demand, Network


class _Priced(NamedTuple):
    demand: Demand
    share: Fraction
    weight: int


def share_bound(network: Network, dual: dict[str, Any]) -> Fraction:
    unit, multiplier = network.money(dual["unit"]), network.money(dual["multiplier"])
    target = natural(dual["target"], "the target")
    costs = [natural(cost, "a rounded cost") for cost in dual["costs"]]
    require(len(costs) == len(network.costs), "there is not one rounded cost for each edge")
    for e in network.edges:
        is_down = costs[e] * unit.numerator <= network.costs[e] * unit.denominator
        require(is_down, f"the cost of edge {e} was rounded up")
    priced = _priced(network, dual["demands"], unit, target)

    bound = multiplier * target
    # The ends of the needed demands so far. No later one leads a tree that holds any.
    avoided: set[int] = set()
    for rank, (own, (demand, share, weight)) in enumerate(
        zip(dual["demands"], priced, strict=True)
    ):
        claim = share - multiplier * weight
        bound += claim if demand.is_needed else min(claim, Fraction(demand.penalty))
        if "steps" in own:
            discount = network.money(own["discount"])
            require(discount <= multiplier, "a discount is above the multiplier")
            base, paid = _cover(network, costs, avoided, priced[rank:], own)
            gains = [
                later.share - discount * later.weight - amount * unit
                for later, amount in zip(priced[rank:], paid, strict=True)
                if avoided.isdisjoint(later.demand.ends)
            ]
            gain = sum(gains[:1]) + sum(gain for gain in gains[1:] if gain > 0)
            bound -= max(gain + discount * target - base * unit, Fraction(0))
        elif avoided.isdisjoint(demand.ends):
            reached = distances(network.arcs([0] * len(costs), avoided), demand.ends[0], 1)
            require(
                demand.ends[1] not in reached, f"demand {own['row']} can lead, but has no steps"
            )
        avoided.update(demand.ends if demand.is_needed else ())
    return bound


def _priced(network: Network, listed: Any, unit: Fraction, target: int) -> list[_Priced]:
    """Check that the demands of every feasible forest weigh at least the target."""
    weights = {natural(own["row"], "a row"): natural(own["weight"], "a weight") for own in listed}
    require(len(weights) == len(listed), "a demand is listed twice")
    require(all(type(own["share"]) is int for own in listed), "a share is not a whole number")
    demands = network.demands
    left = network.quota - sum(demand.profit for demand in demands.values() if demand.is_needed)
    require(left > 0 or not target, "there is a target, but the needed demands meet the quota")
    for row, demand in demands.items():
        is_up = weights.get(row, 0) * left >= min(demand.profit, left) * target
        require(demand.is_needed or not target or is_up, f"the weight of demand {row} is too low")
    return [_Priced(demands[own["row"]], own["share"] * unit, own["weight"]) for own in listed]


def _cover(
    network: Network, costs: list[int], avoided: set[int], priced: list[_Priced], own: Any
) -> tuple[int, list[int]]:
    """A tree that the first demand leads costs at least the base, plus what each in it has paid."""
    budgets, paid = [0] * network.num_vertices, []
    for later, amounts in zip(priced, own["paid"], strict=True):
        amounts = [natural(amount, "a payment") for amount in amounts]
        for v, amount in zip(later.demand.ends, amounts, strict=True):
            budgets[v] += amount
        paid.append(sum(amounts))
    root, other = priced[0].demand.ends
    load, raised = replay(network.arcs(costs, avoided), own["steps"], budgets, {other}, 1)
    return sum(raised) - load[root] - sum(paid), paid
