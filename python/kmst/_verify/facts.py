"""The problem in whole numbers, as the checker sees it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from .._base.errors import VerificationError, shown
from .._base.numbers import exact_limit
from .._base.stored import from_json

if TYPE_CHECKING:
    from .._graph import Graph
    from .._result.question import Question


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise VerificationError(failure)


def natural(value: Any, name: str) -> int:
    number = from_json(value)
    require(isinstance(number, int) and number >= 0, f"{name} is {shown(value)}")
    return int(number)


def components(vertices: Iterable[int], edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    neighbours: dict[int, list[int]] = {v: [] for v in vertices}
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    found, seen = [], set()
    for start in neighbours:
        if start not in seen:
            seen.add(start)
            found.append([start])
            for u in found[-1]:
                fresh = set(neighbours[u]) - seen
                seen |= fresh
                found[-1] += fresh
    return found


def _whole(values: list[Any]) -> tuple[list[int], int]:
    ratios = [value.as_integer_ratio() for value in values]
    scale = math.lcm(*{denominator for _, denominator in ratios})
    return [numerator * (scale // denominator) for numerator, denominator in ratios], scale


class Facts(NamedTuple):
    """Money is multiplied by `money_scale`, and weight by `weight_scale`."""

    edges: dict[int, tuple[int, int]]
    costs: list[int]
    prizes: list[int]
    weights: list[int]
    quota: int
    required: tuple[int, ...]
    money_scale: int
    weight_scale: int

    @classmethod
    def of(cls, graph: Graph, question: Question, stated_quota: Any) -> Facts:
        n, m, absent = graph.num_vertices, graph.num_edges, set(graph._costs.infinite)
        edges = {
            e: (u, v)
            for e, (u, v) in enumerate(graph.endpoints.tolist())
            if u != v and e not in absent
        }
        prizes = question.prizes.finite().tolist() if question.prizes else [0] * n
        money, money_scale = _whole(graph._costs.finite().tolist() + prizes)
        weights, weight_scale = _whole(
            question.weights.values.tolist() if question.weights else [1] * n
        )
        require(
            len(prizes) == len(weights) == n,
            "there is not one prize and one weight for each vertex",
        )

        # The stated quota must admit the same trees as the one that was asked for.
        asked = exact_limit(question.k or question.quota or 0, question.weight_kind(), -1)
        quota = math.ceil(Fraction(from_json(stated_quota)) * weight_scale)
        grain = math.gcd(*weights) or 1
        same = math.ceil(Fraction(quota, grain)) == math.ceil(asked * weight_scale / grain)
        require(same and quota >= 0, "the certificate is for another quota")
        capped = [min(weight, quota) for weight in weights]
        required = (*question.required, *(question.prizes.infinite if question.prizes else ()))
        return cls(
            edges,
            money[:m],
            money[m:],
            capped,
            quota,
            tuple(sorted(set(required))),
            money_scale,
            weight_scale,
        )

    def feasible_components(self) -> list[list[int]]:
        parts = components(range(len(self.prizes)), self.edges.values())
        heavy = [part for part in parts if sum(self.weights[v] for v in part) >= self.quota]
        return [part for part in heavy if set(part).issuperset(self.required)]

    def prices(self, dual: dict[str, Any]) -> tuple[int, int, int]:
        """A factor for money that makes the dual's unit and multiplier whole, and those two."""
        unit = Fraction(from_json(dual["unit"])) * self.money_scale
        multiplier = Fraction(from_json(dual["multiplier"])) * self.money_scale / self.weight_scale
        require(unit >= 0 and multiplier >= 0, "a unit or a multiplier is negative")
        factor = math.lcm(unit.denominator, multiplier.denominator)
        return factor, int(unit * factor), int(multiplier * factor)
